"""Loops with dead time: stability, the response on each interval, and its tail.

Time is counted in delays here, so the delay is 1. proofs/delay.md has the proofs.
"""
