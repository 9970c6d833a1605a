"""From a table to life records."""
