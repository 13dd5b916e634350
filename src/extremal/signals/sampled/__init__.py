"""Sequences that solve a linear recurrence (proofs/discrete.md). Time counts samples."""
