"""Exact real numbers: rationals, and expressions whose signs are proved.

See proofs/engine.md, Theorem 13.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

from flint import arb, fmpq

from extremal.errors import UndecidedError
from extremal.numbers.expression import Expression, post_order
from extremal.numbers.expression import Op as Op
from extremal.numbers.expression import ball as ball
from extremal.numbers.identity import zero_test
from extremal.numbers.precision import BASE_BITS, precision_schedule

SIGN_BITS = 1 << 15
_BITS_BEFORE_ALGEBRA = 256


class Real(Expression):
    """An expression with arithmetic. A divisor is always proved not to be zero."""

    __slots__ = ()
    args: tuple[Exact, ...]

    def __add__(self, other: Exact | int) -> Exact:
        if (term := _operand(other)) is None:
            return NotImplemented
        return Real(_ADD, (self, term)) if term else self

    __radd__ = __add__

    def __sub__(self, other: Exact | int) -> Exact:
        if (term := _operand(other)) is None:
            return NotImplemented
        return ZERO if term is self else Real(_SUB, (self, term)) if term else self

    def __rsub__(self, other: fmpq | int) -> Exact:
        if (term := _operand(other)) is None:
            return NotImplemented
        return Real(_SUB, (term, self)) if term else -self

    def __mul__(self, other: Exact | int) -> Exact:
        if (factor := _operand(other)) is None:
            return NotImplemented
        if isinstance(factor, fmpq) and (not factor or factor == ONE):
            return self if factor else ZERO
        return Real(_MUL, (self, factor))

    __rmul__ = __mul__

    def __truediv__(self, other: Exact | int) -> Exact:
        return _quotient(self, _operand(other))

    def __rtruediv__(self, other: fmpq | int) -> Exact:
        return _quotient(_operand(other), self)

    def __neg__(self) -> Exact:
        if self.op is _SUB and self.args[0] is ZERO:
            return self.args[1]
        return Real(_SUB, (ZERO, self))

    def __pow__(self, exponent: int) -> Exact:
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent < 2:
            return self if exponent else ONE
        return Real(Op.POWER, (self,), exponent)

    def __repr__(self) -> str:
        return f"Real({ball(self, 64)})"


Exact: TypeAlias = fmpq | Real
ZERO = fmpq(0)
ONE = fmpq(1)
_ADD, _SUB, _MUL, _DEFERRED = Op.ADD, Op.SUB, Op.MUL, Op.DEFERRED
_ZERO_BALL = arb(0)


def _operand(x: object) -> Exact | None:
    """`x` as an exact number, or None for another type. Only the fraction 0 tests as false."""
    return x if isinstance(x, (fmpq, Real)) else fmpq(x) if isinstance(x, int) else None


def _quotient(top: Exact | None, bottom: Exact | None) -> Exact:
    if top is None or bottom is None:
        return NotImplemented  # type: ignore[no-any-return]
    if is_zero(bottom):
        raise ZeroDivisionError("division by zero")
    if not top or (isinstance(bottom, fmpq) and bottom == ONE):
        return top
    return ONE if top is bottom else Real(Op.DIV, (top, bottom))


def deferred(
    compute: Callable[[int], arb], resolve: Callable[[], Exact | None] | None = None
) -> Real:
    """The number that `compute(bits)` encloses, ever more tightly as `bits` grows.

    `compute` runs at that working precision. `resolve` is asked for a closed form of the same
    number only when balls fail to decide a sign.
    """
    return Real(_DEFERRED, (), 0, compute, resolve)


def accurate_ball(x: Exact, accuracy: int, ceiling: int = SIGN_BITS) -> arb:
    """A ball of that relative accuracy, or the best one found by `ceiling` extra bits."""
    for bits in precision_schedule(accuracy + 32, accuracy + ceiling):
        value = ball(x, bits)
        if value.rel_accuracy_bits() >= accuracy:
            break
    return value


def ball_sign(x: arb) -> int:
    """The sign of every number in the ball, or 0 if it holds zero."""
    return 1 if x > _ZERO_BALL else -1 if x < _ZERO_BALL else 0


def sign(x: Exact, ceiling: int = SIGN_BITS) -> int:
    """The proved sign of `x`: -1, 0 or 1. Raises UndecidedError if there is no proof."""
    if isinstance(x, fmpq):
        return 0 if not x else 1 if x.p > 0 else -1
    if x._sign is None:
        x._sign = _find_sign(x, ceiling)
        if x._sign == 0:
            x._ball, x._bits = arb(0), 1 << 62
    return x._sign


def _find_sign(x: Real, ceiling: int) -> int:
    proves_zero: Callable[[int], bool] | None = None
    for bits in precision_schedule(BASE_BITS, ceiling):
        value = ball(x, bits)
        if value > 0:
            return 1
        if value < 0:
            return -1
        if value.is_zero():
            return 0
        if proves_zero is None and bits >= min(_BITS_BEFORE_ALGEBRA, ceiling):
            proves_zero = zero_test(x)
        if proves_zero is not None and proves_zero(bits):
            return 0
    raise UndecidedError(f"two numbers agree to {ceiling} bits but could not be proved equal")


def compare(a: Exact, b: Exact, ceiling: int = SIGN_BITS) -> int:
    """The proved sign of a - b."""
    if isinstance(a, fmpq) and isinstance(b, fmpq):
        return sign(a - b)
    left, right = ball(a, BASE_BITS), ball(b, BASE_BITS)
    return 1 if left > right else -1 if left < right else sign(a - b, ceiling)


def is_zero(x: Exact) -> bool:
    return not x if isinstance(x, fmpq) else sign(x) == 0


def is_proved_nonzero(x: Exact) -> bool:
    """Whether that is already known."""
    return x != 0 if isinstance(x, fmpq) else bool(x._sign)


def height_bits(x: Exact) -> int:
    """About how many bits it takes to write `x` down, exponents included."""
    if isinstance(x, fmpq):
        return x.height_bits()
    sizes = [0]
    for node in post_order(x, lambda node: node.args):
        sizes += [arg.height_bits() for arg in node.args if isinstance(arg, fmpq)]
        if node.op is not Op.DEFERRED and (size := ball(node, BASE_BITS).abs_lower()) > 0:
            sizes.append(abs(int(size.man_exp()[1]) + size.bits()))
    return max(sizes)


def absolute(x: Exact) -> Exact:
    return -x if sign(x) < 0 else x
