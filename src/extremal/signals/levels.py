"""The first and the last time at which a signal that tends to zero is at a level."""

from flint import arb

from extremal.numbers.budget import Budget
from extremal.numbers.precision import BASE_BITS, round_to_limbs, working_precision
from extremal.numbers.real import Exact, accurate_ball
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.isolator import RootIsolator
from extremal.signals.tail import time_below
from extremal.signals.terms import upper_bound
from extremal.signals.zeros import Zero


def first_at(
    signal: ExponentialPolynomial, level: Exact, budget: Budget, start: arb | None = None
) -> list[Zero]:
    """The first zero of signal - level, which must have one, after any gaps that may hide one."""
    scanner = RootIsolator(signal.minus(level), start)
    while not (scanner.zeros and _is_certain(scanner.zeros[-1])):
        scanner.advance(budget)
    return scanner.zeros[: next(k for k, z in enumerate(scanner.zeros) if _is_certain(z)) + 1]


def _is_certain(zero: Zero) -> bool:
    return zero.multiplicity is not None or zero.before != zero.after


class BackwardSearch:
    """Looks for the last t with direction * signal = size > 0, from where the envelope allows.

    No such t lies after `clear_from`. `found` holds the last certain zero and any gaps after it.
    """

    def __init__(self, signal: ExponentialPolynomial, direction: int, size: Exact) -> None:
        self.found: list[Zero] = []
        self._signal, self._level = signal, size * direction
        self._bits = BASE_BITS
        expansion, least = signal.expansion(BASE_BITS), accurate_ball(size, 64).lower()
        late = time_below(expansion.monomials, direction, least)
        # A guess at the first window, from the fastest mode that still shows beside the level.
        alive = (
            term.rate.abs_upper()
            for term in expansion.terms
            if any(upper_bound(term.monomials(), d, late, None) > least * 1e-5 for d in (1, -1))
        )
        self._width = (3 / max(alive, default=3 / late.max(arb(2.0**-1000)).mid())).mid()
        self.clear_from = self._tightened(late, direction, size)

    @property
    def is_done(self) -> bool:
        return self.clear_from.is_zero() or bool(self.found and _is_certain(self.found[0]))

    def _tightened(self, late: arb, direction: int, size: Exact) -> arb:
        """Bisect on the envelope, so that the search starts within a swing of where it may end."""
        if not late > self._width:
            return late
        self._bits += round_to_limbs(int(float((late / self._width).log())) * 3 // 2 - 32)
        monomials, early = self._signal.expansion(self._bits).monomials, arb(0)
        with working_precision(self._bits):
            level = accurate_ball(size, self._bits - 32)
            middle = (late - self._width).mid()  # often the guess was tight already
            for _ in range(self._bits):
                if upper_bound(monomials, direction, middle, None) < level:
                    late = middle
                else:
                    early = middle
                if not late - early > self._width * 1.5:
                    break
                middle = ((early + late) / 2).mid()
        return late

    def look_further(self, budget: Budget) -> None:
        """Search the next window, twice as long as the one before."""
        with working_precision(self._bits):
            start = (self.clear_from - self._width).mid()
            start = start if start > self._width / 4 else arb(0)
        scanner = RootIsolator(self._signal.minus(self._level), start)
        scanner.run_to(self.clear_from, budget)
        certain = [k for k, zero in enumerate(scanner.zeros) if _is_certain(zero)]
        self.found = scanner.zeros[certain[-1] if certain else 0 :] + self.found
        self.clear_from, self._width = start, self._width * 2
