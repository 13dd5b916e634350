"""Floating-point guesses at good points, times and weights. No bound rests on them."""
