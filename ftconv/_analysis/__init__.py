"""Settings in, immutable results out. The only place that picks among methods."""
