"""The methods that `--method` names: a function each, and a line in `table.py`."""
