"""Proofs that no point of a box of parameters meets a set of requirements."""
