"""The definitions of the golden corpus, and its builder: `python -m extremal.reference.golden`."""
