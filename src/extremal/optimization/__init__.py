"""Certified global optimisation over boxes of parameters; see proofs/optimization.md."""
