"""The algorithms that give a probability, a bound or the minimal sets of one Boolean function."""
