"""Judges other implementations against certified values. docs/validate.md describes it."""
