"""Seeded random systems, from which each task poses its problems."""
