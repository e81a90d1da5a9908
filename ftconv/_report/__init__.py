"""Results as text, JSON, CSV, XML and PDF. Nothing here computes a probability."""
