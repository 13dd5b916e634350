"""Responses as functions of time: their modes, tails, monotone pieces and extremes."""
