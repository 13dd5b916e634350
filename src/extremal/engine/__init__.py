"""Zeros, tails and suprema of exponential polynomials. Knows no papers, files or metrics."""
