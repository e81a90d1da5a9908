"""Minimal cut sets and, by duality, minimal path sets: finding, truncating and ranking them."""
