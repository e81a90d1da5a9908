"""Bounds on a probability that no exact engine reaches. docs/bounds.md has the proofs."""
