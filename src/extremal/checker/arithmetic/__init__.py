"""Balls, exact numbers and polynomials, on Python integers alone."""
