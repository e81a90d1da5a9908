"""Event trees, and all else that a model of a whole plant has above its fault trees."""
