"""The samples at which a sequence leaves a sign: the discrete counterpart of its zeros."""

from __future__ import annotations

from typing import NamedTuple

from extremal.budget import Budget
from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.signals.sampled.signs import SignRuns
from extremal.signals.sampled.tail import last_change_bound


class SignChange(NamedTuple):
    """The sign is `before` at the sample before `sample`, and is not that at `sample`.

    `after` is the first sign from there on that is not 0, or 0 if there is none. A sequence that
    begins with 0 has a change at its start, with `before` 0.
    """

    sample: int
    before: int
    after: int


class SignChanges:
    """`found` holds all changes before the sample `reached`; or all, once `is_complete`.

    With `reversals_only`, only those to the opposite sign are listed.
    """

    def __init__(self, scan: SignRuns, budget: Budget, reversals_only: bool) -> None:
        self._scan, self._budget, self._reversals_only = scan, budget, reversals_only
        self.found: list[SignChange] = []
        self.reached, self.is_complete = 0, False
        self._runs_taken = 0

    @cached_property
    def last_bound(self) -> int | None:
        """A sample after which there is no change, if one is known."""
        return last_change_bound(self._scan.sequence, self._budget, not self._reversals_only)

    def advance(self) -> None:
        """May raise UndecidedError, and what is listed then stays true."""
        scan, runs = self._scan, self._scan.runs
        if self._runs_taken >= len(runs) - 1 and self.reached >= self._settled():
            if self.reached and self.last_bound is not None and self.reached > self.last_bound:
                self.is_complete = True
                return
            if not scan.is_finished:
                scan.advance(self._budget)
        for place in range(self._runs_taken, len(runs)):
            first, sign = runs[place]
            before = runs[place - 1].sign if place else 0
            self.reached, after = first, sign
            if sign == 0 and place + 1 < len(runs):
                after = runs[place + 1].sign
            elif sign == 0 and not scan.is_finished:
                return  # what follows these zeros is not known yet
            if after is None or before is None:
                raise UndecidedError("two values could not be told apart")
            is_change = before != 0 or (place == 0 and sign == 0)
            if is_change and (before * after < 0 or not self._reversals_only):
                self.found.append(SignChange(first, before, after))
            self._runs_taken = place + 1
        self.reached, self.is_complete = scan.position, scan.is_finished

    def _settled(self) -> int:
        runs = self._scan.runs
        return runs[-1].first if runs and runs[-1].sign == 0 else self._scan.position
