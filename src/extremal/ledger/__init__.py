"""The ledger: what is true of each statement of the four papers, and the evidence for it."""

from extremal.ledger.audit import claims
from extremal.ledger.results import Claim, Ledger

__all__ = ["Claim", "Ledger", "claims"]
