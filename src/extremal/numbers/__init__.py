"""Exact numbers, their text, polynomials over them, and enclosures."""
