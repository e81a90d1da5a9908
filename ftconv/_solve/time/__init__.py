"""A top over time: curves, averages, the long run and the life."""
