"""Failure laws: the probability that a component is down at a time."""
