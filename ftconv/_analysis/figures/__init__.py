"""Each kind of figure that a result has, summed over the terms of a weighted sum."""
