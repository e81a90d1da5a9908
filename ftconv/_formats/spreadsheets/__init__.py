"""The files that hold tables: CSV, TSV and Excel. `event_table` and `tree_table` give the rows a meaning."""
