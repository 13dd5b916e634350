"""Enclosures of a response over a box of parameters."""
