"""Guesses that `numbers` makes: at roots, at fractions and at costs. Any choice is sound."""
