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
        lasting = [(side, count) for side, count in poles if side >= 0]
        if any(side > 0 or count > 1 for side, count in lasting):
            return Stability.UNSTABLE
        return Stability.MARGINAL if lasting else Stability.STABLE
