"""Fault trees: formulas, common causes and dependencies."""
