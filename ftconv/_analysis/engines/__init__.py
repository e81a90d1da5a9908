"""The exact engines: a module each, and the pool in which they work side by side."""
