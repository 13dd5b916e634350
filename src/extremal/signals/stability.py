"""Whether a response decays, stays bounded or grows."""

from __future__ import annotations

from enum import StrEnum


class Stability(StrEnum):
    STABLE = "stable"  # tends to 0
    MARGINAL = "marginal"  # bounded
    UNSTABLE = "unstable"
