"""Tops as normalised Boolean graphs: built from a model, simplified and split into modules."""
