"""The exact part of a certificate for proofs/library/Checker.v: the scales, and Routh's ladder."""

from __future__ import annotations

from math import isqrt

from flint import fmpq, fmpq_poly

from extremal.coq.equation import ForcedEquation
from extremal.errors import InputError

_X = fmpq_poly([0, 1])
_TWO = fmpq(2)
_ROOT_BITS = 48


def log2(x: fmpq) -> int:
    """The binary logarithm of |x| to within 1; 0 for 0."""
    return x.p.bit_length() - x.q.bit_length() if x else 0


def size(polynomial: fmpq_poly) -> fmpq:
    return sum(map(abs, polynomial.coeffs()), fmpq(0))


class RouthCertificate:
    """Raises InputError unless the signal tends to 0. The names are those of the Coq record.

    The checker works with `unit` times the signal, and with its rates divided by powers of
    rho = 2^`speed`. `state` has the first of them at the start, and `bound` bounds them all.
    """

    def __init__(self, equation: ForcedEquation) -> None:
        own = equation.transform[1](_X + equation.gap)
        self.order = order = own.degree()
        if not own[0]:
            raise _unstable(equation)
        self.speed = max(log2(own[k]) // (order - k) for k in range(order) if own[k]) - 2
        while size(slow := own(_X * _TWO**self.speed)) > 2 * slow[order]:
            self.speed += 1
        rho, whole = _TWO**self.speed, fmpq_poly(slow.numer())
        self.reduced = whole / _TWO ** log2(whole[order])

        theta = rho * equation.gap / 2
        mean = 1 + theta * _X
        self.rungs = _routh(self.reduced, theta, equation)
        inverse = (mean ** (order - 1)).xgcd(self.reduced)[1] if theta and order > 1 else _X**0
        self.seed, self.gain = fmpq_poly(inverse.numer()), inverse.denom()
        squares = _ladder(self.rungs, mean, self.seed)
        self.scales = [_root_above(w / squares[0][0] / self.gain**2) for w, _ in squares]
        self.energy = [s * y for s, (_, y) in zip(self.scales, squares, strict=True)]

        self.equation = equation.den.numer().coeffs()
        self.start_unit = fmpq_poly(equation.start).denom()
        self.start = [(c * self.start_unit).p for c in equation.start]
        self.output = equation.output.numer().coeffs()
        self.output_unit = equation.output.denom() * self.start_unit
        self.divisions = len(self.output) + order
        unit = fmpq(self.equation[-1] ** self.divisions * self.output_unit)
        state = [unit * x / rho**k for k, x in enumerate(equation.rates(order))]
        self.shift = -log2(max(map(abs, state)))
        self.unit = unit * _TWO**self.shift
        self.state = [x * _TWO**self.shift for x in state]
        self.bound = sum(map(size, self.energy), fmpq(0)) * size(fmpq_poly(self.state))


def _unstable(equation: ForcedEquation) -> InputError:
    border = (
        "or right of the imaginary axis" if equation.dt is None else "or outside the unit circle"
    )
    what = "the response has no steady state" if equation.forcing else "x does not tend to 0"
    return InputError(f"not covered: {what}, as a root lies on {border}")


def _routh(polynomial: fmpq_poly, theta: fmpq, equation: ForcedEquation) -> list[fmpq]:
    """The ratios in the first column of Routh's table, last first, after the bilinear transform."""
    order = polynomial.degree()
    terms = (polynomial[k] * _X**k * (1 - theta * _X) ** (order - k) for k in range(order + 1))
    whole = sum(terms, fmpq_poly())
    high = (whole + (-1) ** order * whole(-_X)) / 2
    low, ratios = whole - high, []
    for degree in range(order, 0, -1):
        if not high[degree] * low[degree - 1] > 0:
            raise _unstable(equation)
        ratios.append(high[degree] / low[degree - 1])
        high, low = low, high - ratios[-1] * _X * low
    return ratios[::-1]


def _ladder(rungs: list[fmpq], mean: fmpq_poly, seed: fmpq_poly) -> list[tuple[fmpq, fmpq_poly]]:
    """The weights and polynomials of `ladder` in proofs/library/Flow.v."""
    low, high = fmpq_poly(), seed
    squares: list[tuple[fmpq, fmpq_poly]] = []
    for a, b in ((ratio.p, ratio.q) for ratio in rungs):
        squares = [*((b * b * w, mean * y) for w, y in squares), (fmpq(a * b), high)]
        low, high = b * mean * high, a * _X * high + b * mean * low
    return squares


def _root_above(x: fmpq) -> fmpq:
    """A short dyadic number whose square is at least x."""
    scale = _TWO ** (_ROOT_BITS - log2(x) // 2)
    return (isqrt(int((x * scale**2).ceil()) - 1) + 1) / scale
