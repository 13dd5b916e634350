"""Frequency responses: peaks, crossovers and margins."""
