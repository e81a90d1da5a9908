"""Meshed networks, solved link by link along a frontier."""
