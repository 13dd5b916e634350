"""Proofs for Coq, written for one system, and the running of `coqc`."""

from extremal.coq.export import prove, prove_step
from extremal.coq.results import Proof, StepProof

__all__ = ["Proof", "StepProof", "prove", "prove_step"]
