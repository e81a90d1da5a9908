"""Fitting a model to what a format holds, with an account of all that is lost. Logic never changes."""
