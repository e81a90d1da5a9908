"""Comparing two models: their logic, their data and their figures."""
