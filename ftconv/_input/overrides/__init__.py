"""The names and values of `--set` and `--sweep`, and an account of what they replace."""
