"""Whole plants: sequences, totals and phases, solved in pieces that can run on other cores."""
