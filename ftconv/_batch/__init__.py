"""Reports on many models: which files, where each report goes, who computes it, and the index."""
