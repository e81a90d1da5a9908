"""Stochastic expressions, and their values."""
