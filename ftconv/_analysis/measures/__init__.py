"""The measure that a requirement is about, and each result's answer in it."""
