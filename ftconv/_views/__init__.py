"""Results as typed tables and as words, which every output renders. Nothing here computes a probability."""
