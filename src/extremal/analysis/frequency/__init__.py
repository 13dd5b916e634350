"""The extrema of a frequency response. proofs/frequency.md gives the arguments."""
