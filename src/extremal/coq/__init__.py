"""Proofs for Coq, written for one transient, and the running of `coqc`."""

from extremal.coq.export import Proof, prove

__all__ = ["Proof", "prove"]
