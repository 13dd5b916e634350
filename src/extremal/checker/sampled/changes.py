"""The samples at which a sequence changes sign, or turns."""

from collections.abc import Iterator
from itertools import count

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import floor
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.sampled.searches import SampleTime, first_reach
from extremal.checker.sampled.sequence import Sequence
from extremal.checker.signals import tail
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.times import TimePoint
from extremal.checker.signals.zeros import ZeroWithSigns


def differences(x: Sequence) -> Sequence:
    """x(k + 1) - x(k)."""
    num, den = x.transform.num, x.transform.den
    top = poly.subtract(poly.multiply(num, [-ONE, ONE]), poly.scale(den, x.exact_sample(0)))
    return Sequence(LaplaceTransform(top, den, x.transform.hints))


class LevelCrossings:
    """Each k at which x leaves one side of the level, and k = 0 if it starts on the level."""

    def __init__(self, x: Sequence, level: Number, dt: Number) -> None:
        self.x, self.level, self.dt = x, level, dt

    def _side(self, k: int) -> int:
        return self.x.sample(k).compare(self.level)

    def _next_off_level(self, start: int) -> int | None:
        """A recurrence that is 0 as often in a row as its order stays 0."""
        return next(filter(self._side, range(start, start + len(self.x.transform.den))), None)

    def _last_index(self, until: TimePoint | None) -> int | None:
        return floor(until.time * (ONE / self.dt)) if until else None

    @property
    def is_everywhere(self) -> bool:
        return self._next_off_level(0) is None

    def is_finite(self) -> bool:
        """Whether all classes are proved to end on one side of the level, or all on it."""
        signs = set()
        for f in (f.minus(self.level) for f in self.x.classes):
            lead = tail.strictly_dominant_term(f)
            signs.add(lead.sign if lead else None if f.modes else 0)
        return len(signs) == 1 and None not in signs

    def up_to(self, until: TimePoint | None = None) -> Iterator[ZeroWithSigns]:
        k, last = self._next_off_level(0), self._last_index(until)
        if k:
            yield ZeroWithSigns(SampleTime(0, self.dt), -self._side(k), self._side(k))
        while k is not None:
            before = self._side(k)
            if (
                reached := first_reach(self.x, self.level, -before, since=k + 1, last=last)
            ) is None:
                return
            k = self._next_off_level(reached)
            yield ZeroWithSigns(
                SampleTime(reached, self.dt), before, before if k is None else self._side(k)
            )


class TurningPoints(LevelCrossings):
    """The first sample of each plateau after which x moves the other way."""

    def __init__(self, x: Sequence, dt: Number) -> None:
        super().__init__(differences(x), ZERO, dt)

    def is_finite(self) -> bool:
        terms = [tail.strictly_dominant_term(f) for f in self.x.classes if f.modes]
        return len({lead and lead.sign for lead in terms}) <= 1 and all(terms)

    def up_to(self, until: TimePoint | None = None) -> Iterator[ZeroWithSigns]:
        k, last = self._next_off_level(0), self._last_index(until)
        horizon = None if last is None else last + len(self.x.transform.den)
        while k is not None:
            before = self._side(k)
            if (k := first_reach(self.x, ZERO, -before, True, k + 1, horizon)) is not None:
                turn = next(j for j in count(k, -1) if self._side(j - 1))
                if last is not None and turn > last:
                    return
                yield ZeroWithSigns(SampleTime(turn, self.dt), before, -before)
