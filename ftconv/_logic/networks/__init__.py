"""Block diagrams that are not series-parallel, as links between points."""
