"""Certified global optimisation over boxes of parameters. docs/optimize.md has the proofs."""
