"""The positive roots of a polynomial as exact numbers, by Descartes' rule of signs.

Unlike `roots`, this never looks for the complex roots, so a high degree stays cheap.
"""

from collections.abc import Iterator
from itertools import pairwise

from flint import arb, arb_poly

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, round_to_limbs, working_precision
from extremal.numbers.real import Exact, deferred
from extremal.numbers.roots import root_near

_ZERO, _ONE, _INFINITY = arb(0), arb(1), arb.pos_inf()
_PLUS_ONE = arb_poly([1, 1])
_BITS_BEFORE_ALGEBRA = 512
_SHARES = (0.5078125, 0.4453125, 0.5546875)  # off centre, so that a simple root is seldom hit


def positive_roots(
    polynomial: Polynomial, budget: Budget, low: arb = _ZERO, high: arb = _INFINITY
) -> Iterator[Exact]:
    """The distinct roots in (low, high) of a non-zero polynomial, in ascending order.

    The ends are balls of radius zero, and no roots unless they are 0.
    """
    p = polynomial.times_power(-polynomial.valuation())
    bits = round_to_limbs(BASE_BITS - 63 + 2 * p.degree)
    ceiling, is_square_free = bits + budget.bits, False
    pending = [(low, high)] if p.degree > 0 else []
    balls = None
    while pending:
        # A multiple root is never isolated. Irrational coefficients make its removal costly.
        if not is_square_free and (p.rational is not None or bits > _BITS_BEFORE_ALGEBRA):
            p, is_square_free, balls = p // p.gcd(p.derivative()), True, None
        balls = p.balls(bits) if balls is None else balls
        a, b = pending.pop()
        budget.spend(25 + p.degree**2 / 25, bits)
        with working_precision(bits):
            count = sign_variations(balls, a, b)
            middle = None if count in (0, 1) else _split_off_roots(balls, a, b)
        if count == 1:
            yield _SimpleRoot(p, a, b, bits).exact()
        elif count != 0:
            pending += [(a, b)] if middle is None else [(middle, b), (a, middle)]
            if count is None or middle is None:
                if bits > ceiling:
                    raise UndecidedError("the roots are too close together to be separated")
                bits, balls = 2 * bits, None


def sign_variations(p: arb_poly, a: arb, b: arb) -> int | None:
    """The number of roots in (a, b) plus an even number; None if a sign is not known.

    It counts the changes of sign in the polynomial whose positive roots are their images.
    """
    if b.is_finite():
        p = arb_poly(p(arb_poly([a, b - a])).coeffs()[::-1])(_PLUS_ONE)
    elif not a.is_zero():
        p = p(arb_poly([a, a]))
    signs = [_sign(c) for c in p.coeffs() if not c.is_zero()]
    return None if 0 in signs else sum(left != right for left, right in pairwise(signs))


def _sign(x: arb) -> int:
    return 1 if x > _ZERO else -1 if x < _ZERO else 0


def between(a: arb, b: arb, share: float = _SHARES[0]) -> arb:
    """A point to divide (a, b) at: by ratio if the ends differ much. Rounding may spoil it."""
    if not b.is_finite():
        point = _ONE if a.is_zero() else a * (4 + a)
    elif a.is_zero():
        point = b / (4 + 1 / b)
    elif b > 8 * a:
        point = (a * b).sqrt()
    else:
        return (a + (b - a) * share).mid()
    return (point * (2 * share)).mid()


def _split_off_roots(p: arb_poly, a: arb, b: arb) -> arb | None:
    for share in _SHARES:
        middle = between(a, b, share)
        with working_precision(24):  # short ends make the count cheaper
            short = (+middle).mid()
        if abs(short - middle) * 16 < b - a:
            middle = short
        if a < middle < b and _sign(p(middle)):
            return middle
    return None


class _SimpleRoot:
    """The one root between two points. Newton's method guesses, and only signs move the ends."""

    def __init__(self, p: Polynomial, a: arb, b: arb, bits: int) -> None:
        self._p, self._a, self._b = p, a, b
        self._lost = max(64, bits - BASE_BITS)  # what evaluation near the root costs
        with working_precision(bits):
            self._before = _sign(p.balls(bits)(a))

    def exact(self) -> Exact:
        if self._p.degree == 1:
            return -self._p[0] / self._p[1]
        return deferred(self._ball, lambda: root_near(self._p.monic(), self._ball))

    def _ball(self, accuracy: int) -> arb:
        wanted = max(accuracy, BASE_BITS)
        for _ in range(12):
            with working_precision(wanted + self._lost):
                if self._narrow(self._p.balls(wanted + self._lost), arb((1, -wanted))):
                    break
            self._lost *= 2
        with working_precision(wanted + 8):
            return self._a.union(self._b)

    def _narrow(self, p: arb_poly, tolerance: arb) -> bool:
        """Whether this precision brought the ends within the relative tolerance."""
        self._before = self._before or _sign(p(self._a))
        if self._b - self._a < self._a * tolerance * 4:
            return True
        slope, x, last = p.derivative(), between(self._a, self._b), _INFINITY
        while self._before and self._a < x < self._b:
            value = p(x)
            step = (value.mid() / slope(x).mid()).mid()
            size = abs(step)
            if not self._move_end(x, value) or size < x * tolerance:
                x -= step
                for y in ((x - x * tolerance).mid(), (x + x * tolerance).mid()):
                    if self._a < y < self._b:
                        self._move_end(y, p(y))
                return self._b - self._a < self._a * tolerance * 4
            x = (x - step).mid()
            if not (self._a < x < self._b and size < last and self._b < 8 * self._a):
                x, size = between(self._a, self._b), _INFINITY
            last = size / 2
        return False

    def _move_end(self, x: arb, value: arb) -> bool:
        side = _sign(value)
        if side == self._before:
            self._a = x
        elif side == -self._before:
            self._b = x
        return side != 0
