"""Exact algebra in several variables, shared by the optimiser and the ledger."""
