"""Sequences that solve a linear recurrence (proofs/discrete-time.md). Time counts samples."""
