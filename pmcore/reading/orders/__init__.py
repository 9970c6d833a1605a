"""From a table to work orders, and from those to the lives of parts."""
