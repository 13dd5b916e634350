"""Whether a response decays, stays bounded or grows."""

from __future__ import annotations

from collections.abc import Iterable
from enum import StrEnum


class Stability(StrEnum):
    STABLE = "stable"  # tends to 0
    MARGINAL = "marginal"  # bounded
    UNSTABLE = "unstable"

    @staticmethod
    def of(poles: Iterable[tuple[int, int]]) -> Stability:
        """From each pole's side of the border, which is negative inside, and its multiplicity."""
        # Theorem 11: no pole is cancelled, so each shows with its full power of t.
        found = Stability.STABLE
        for side, count in poles:
            if side >= 0:
                if side > 0 or count > 1:
                    return Stability.UNSTABLE
                found = Stability.MARGINAL
        return found
