"""Sums of polynomials times exponentials: their zeros, tails and extremes."""
