"""Ways to the probability of a top: exact ones, those on cut sets, and bounds."""
