"""Exact probabilities: decision diagrams, knowledge compilation and decomposition."""
