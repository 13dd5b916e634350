"""The number of zeros on a step, from a Taylor polynomial, its remainder and Descartes' rule."""

from __future__ import annotations

from enum import Enum, auto

from flint import arb, arb_poly

from extremal.numbers.real import ball_sign

_ZERO = arb(0)
_ONE = arb(1)


class ZeroCount(Enum):
    NONE = auto()
    ONE = auto()  # exactly one, and it is simple
    REMAINDER_TOO_LARGE = auto()
    SIGNS_UNCLEAR = auto()


class TaylorModel:
    """g(centre + u) = a_0 + a_1 u + ... + a_(K-1) u^(K-1) + u^K rho(u).

    The first `vanishing_order` coefficients are known to be zero. `sign` is that of the next one,
    or 0 if its ball holds zero.
    """

    __slots__ = ("_reversed", "coefficients", "leading", "margin", "sign", "vanishing_order")

    def __init__(self, coefficients: list[arb], vanishing_order: int = 0) -> None:
        self.coefficients = [_ZERO] * vanishing_order + coefficients[vanishing_order:]
        self.vanishing_order = vanishing_order
        self.leading = coefficients[vanishing_order]
        self.sign = ball_sign(self.leading)
        self._reversed = arb_poly([_ZERO, *reversed(self.coefficients)])
        if self.sign < 0:
            self._reversed = -self._reversed
        self.margin = _ZERO  # by what factor the last count outweighed its remainder

    def mirrored(self) -> TaylorModel:
        """The model of g(centre - u)."""
        alternating = [-c if k % 2 else c for k, c in enumerate(self.coefficients)]
        return TaylorModel(alternating, self.vanishing_order)

    def count_zeros(self, width: arb, remainder: arb) -> ZeroCount:
        """The zeros of g for 0 < u <= width, given |g^(K)| / K! <= remainder there.

        With y = 1/u - 1/width, g/u^K is a polynomial q(y) plus rho. If q(0) outweighs the
        remainder, Descartes' rule of signs holds for the sum (proofs/engine.md, Theorem 2).
        """
        if not self.sign:
            return ZeroCount.SIGNS_UNCLEAR
        q = self._reversed(arb_poly([_ONE / width, _ONE])).coeffs()
        size = abs(q[0])
        self.margin = size / remainder
        if not size > remainder:
            return ZeroCount.REMAINDER_TOO_LARGE
        change = len(q) - 1
        while change >= 0 and q[change] > _ZERO:
            change -= 1
        if change < 0:
            return ZeroCount.NONE
        for k in range(change):
            if not q[k] < _ZERO:
                return ZeroCount.SIGNS_UNCLEAR
        return ZeroCount.ONE
