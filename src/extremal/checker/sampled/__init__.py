"""Discrete time: sequences with a rational z-transform, and searches over their samples."""
