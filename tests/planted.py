"""Functions whose zeros and extremes are known exactly, and whose bounds have no slack."""

from itertools import pairwise
from math import comb, factorial, prod

from flint import acb, arb, fmpq, fmpq_poly
from hypothesis import strategies as st

from extremal.isolation.function import TaylorFunction
from extremal.numbers.precision import working_precision
from extremal.readers.system import read_system
from extremal.signals.expansion import Expansion
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.response import Breakpoint
from extremal.signals.terms import Term

PRECISE = 400
bits = st.integers(2, 50)


def dyadics(low, high, scale=16):
    return st.integers(int(low * scale), int(high * scale)).map(lambda k: fmpq(k, scale))


def exact(fraction):
    """A dyadic fraction as a ball of radius zero."""
    with working_precision(PRECISE):
        value = arb(fmpq(fraction))
    assert value.is_exact()
    return value


def contains(ball, value):
    """Whether the ball holds all of a much more precise one."""
    with working_precision(PRECISE):
        return (
            not ball.is_finite() or ball.contains(value) or (ball - value).abs_upper() < 2.0**-300
        )


def signal_of(text):
    return ExponentialPolynomial.of(read_system(text).transform())


class PlantedZeros(TaylorFunction):
    """The monic polynomial with these zeros."""

    def __init__(self, zeros, length):
        self.zeros = sorted(zeros)
        self.polynomial = prod((fmpq_poly([-zero, 1]) for zero in zeros), start=fmpq_poly([1]))
        self.taylor_length = self.newton_length = length

    def _about(self, t):
        return self.polynomial(fmpq_poly([t.mid().fmpq(), 1]))

    def taylor(self, t, length):
        about = self._about(t)
        return [self._enclosed(about, k, t.rad().fmpq()) for k in range(length)]

    def remainder(self, start, end, length):
        return abs(self._enclosed(self._about(start), length, end.fmpq() - start.fmpq()))

    @staticmethod
    def _enclosed(about, order, reach):
        later = range(order + 1, about.degree() + 1)
        change = sum((abs(about[k]) * comb(k, order) * reach ** (k - order) for k in later), fmpq())
        return arb(about[order]) + arb(0, arb(change).upper())


@st.composite
def sums_of_terms(draw, most_decay=0.5, most_terms=3):
    """A list of (decay, frequency, weights); a weight is a pair (real, imaginary)."""
    rate = st.tuples(dyadics(-3, most_decay, 8), st.one_of(st.just(fmpq(0)), dyadics(0, 6, 4)))
    weight = st.tuples(dyadics(-2, 2).filter(lambda w: w != 0), dyadics(-2, 2))
    rates = draw(st.lists(rate, min_size=1, max_size=most_terms, unique=True))
    return [(*rate, draw(st.lists(weight, min_size=1, max_size=3))) for rate in rates]


def expansion_of(terms, precision):
    """The terms in balls of that precision."""
    with working_precision(precision):
        made = [
            Term(acb(arb(decay), arb(omega)), [acb(arb(a), arb(b)) for a, b in weights])
            if omega
            else Term(arb(decay), [arb(a) for a, _ in weights])
            for decay, omega, weights in terms
        ]
    return Expansion(made, precision)


def coefficient(terms, t, order=0):
    """The sum's derivative of that order over order!, by Leibniz's rule at a high precision."""
    with working_precision(PRECISE):
        total, t = arb(0), arb(t)
        for decay, omega, weights in terms:
            s = acb(arb(decay), arb(omega))
            for power, (a, b) in enumerate(weights):
                for j in range(min(power, order) + 1):
                    share = comb(power, j) * t ** (power - j) * s ** (order - j)
                    share *= acb(arb(a), arb(b) if omega else 0) / factorial(order - j)
                    total += (share * (s * t).exp()).real
        return total


class BrokenLine:
    """The `Response` that joins `values` at t = 0, 1, ... by straight lines, and then is 0.

    `slack` is added to every bound that reaches a value.
    """

    def __init__(self, values, slack=0):
        self.values, self.slack = [*map(fmpq, values), fmpq(0)], fmpq(slack)
        self._from_start = _Pieces(self, arb(0))

    def at(self, t):
        k = int(t.floor())
        if k >= len(self.values) - 1:
            return fmpq(0)
        return self.values[k] + (self.values[k + 1] - self.values[k]) * (t - k)

    def partition(self, start):
        return self._from_start if start.is_zero() else _Pieces(self, start)

    def bound(self, direction, start, end, budget):
        budget.spend(200)
        start, end = start.fmpq(), fmpq(len(self.values)) if end is None else end.fmpq()
        inner = self.values[int(start.ceil()) : int(end.floor()) + 1]
        top = max(value * direction for value in [self.at(start), self.at(end), *inner])
        return arb(top + (self.slack if start < len(self.values) else 0)).upper()

    def horizon(self, direction, level, budget):
        return None

    def crossing(self, left, right, level, strict):
        end = fmpq(len(self.values)) if right.time is None else right.time
        times = [left.time, *map(fmpq, range(int(left.time.floor()) + 1, int(end.ceil()))), end]
        rising = 1 if right.value > left.value else -1
        for a, b in pairwise(times):
            if (beyond := (self.at(b) - level) * rising) > 0 or (beyond == 0 and not strict):
                time = a + (b - a) * (level - self.at(a)) / (self.at(b) - self.at(a))
                return Breakpoint(time, level, (left.start, right.end), 0)
        raise AssertionError("the piece does not reach the level")

    def time_scale(self, t):
        return arb(1)


class _Pieces:
    def __init__(self, line, start):
        self._line = line
        self.points = [Breakpoint(start.fmpq(), line.at(start.fmpq()), (start, start))]

    def extend(self, budget):
        budget.spend(100)
        k = int(self.points[-1].time.floor()) + 1
        if k >= len(self._line.values):
            self.points.append(Breakpoint(None, fmpq(0), (arb.pos_inf(), arb.pos_inf())))
            return
        before, value, after = (self._line.at(fmpq(k + j)) for j in (-1, 0, 1))
        turn = ((value > before) - (value < before) + (value > after) - (value < after)) // 2
        is_flat = value in (before, after)
        self.points.append(Breakpoint(fmpq(k), value, (arb(k), arb(k)), None if is_flat else turn))
