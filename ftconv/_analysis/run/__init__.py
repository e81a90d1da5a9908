"""One run: its study, the order of its work, and the way from findings to results."""
