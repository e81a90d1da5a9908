"""The uncertainty of a top, by sampling its data."""
