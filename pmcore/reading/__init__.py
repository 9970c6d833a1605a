"""From a file's bytes to a table, to column roles, to records or a log."""
