"""`python -m extremal.ledger` runs all the evidence, and writes the record anew."""

from extremal.ledger.record import rewrite

if __name__ == "__main__":
    rewrite()
