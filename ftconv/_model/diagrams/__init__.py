"""Reliability block diagrams, with their composite and standby blocks."""
