"""What a sequence does in the long run."""

from __future__ import annotations

from contextlib import suppress

from flint import arb

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.real import ZERO, Exact
from extremal.signals import tail
from extremal.signals.response import Horizon
from extremal.signals.sampled.sequence import LinearSequence
from extremal.signals.sampled.signs import ceiling


def horizon(
    sequence: LinearSequence, direction: int, level: Exact, budget: Budget
) -> Horizon | None:
    """A sample after which direction * x stays below `level`, or at most at it; if one is known.

    The interpolant may rise above a level that no sample does, so each subsequence has its own.
    """
    with suppress(UndecidedError):
        if not (parts := sequence.subsequences):
            found = tail.horizon(sequence.interpolant.minus(level * direction), direction, budget)
            return found and Horizon(arb(max(sequence.start, ceiling(found.time))), found.strict)
        last, strict = 0, True
        for index, part in enumerate(parts):
            if (found := horizon(part, direction, level, budget)) is None:
                return None
            last = max(last, sequence.start + index + len(parts) * ceiling(found.time))
            strict = strict and found.strict
        return Horizon(arb(last), strict)
    return None


def last_change_bound(sequence: LinearSequence, budget: Budget, strict: bool) -> int | None:
    """A sample from which on all have one sign; or, unless `strict`, that sign or none."""
    for direction in (1, -1):
        found = horizon(sequence, direction, ZERO, budget)
        if found is not None and (found.strict or not strict):
            return ceiling(found.time) + 1
    return None
