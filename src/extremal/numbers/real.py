"""Exact real numbers: rationals, and expressions whose signs are proved."""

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
        return _combine(Op.ADD, self, other)

    __radd__ = __add__

    def __sub__(self, other: Exact | int) -> Exact:
        return _combine(Op.SUB, self, other)

    def __rsub__(self, other: fmpq | int) -> Exact:
        return _combine(Op.SUB, other, self)

    def __mul__(self, other: Exact | int) -> Exact:
        return _combine(Op.MUL, self, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Exact | int) -> Exact:
        return _combine(Op.DIV, self, other)

    def __rtruediv__(self, other: fmpq | int) -> Exact:
        return _combine(Op.DIV, other, self)

    def __neg__(self) -> Exact:
        if self.op is Op.SUB and self.args[0] is ZERO:
            return self.args[1]
        return Real(Op.SUB, (ZERO, self))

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
_EXACT = (fmpq, Real)


def _combine(op: Op, left: Exact | int, right: Exact | int) -> Exact:
    if not (isinstance(left, _EXACT) and isinstance(right, _EXACT)):
        if not (isinstance(left, (int, *_EXACT)) and isinstance(right, (int, *_EXACT))):
            return NotImplemented
        left = fmpq(left) if isinstance(left, int) else left
        right = fmpq(right) if isinstance(right, int) else right
    if op is Op.DIV and is_zero(right):
        raise ZeroDivisionError("division by zero")
    if isinstance(right, fmpq):
        if right == (ZERO if op is Op.ADD or op is Op.SUB else ONE):
            return left
        if right == ZERO:
            return ZERO
    elif isinstance(left, fmpq) and left == ZERO and op in (Op.DIV, Op.SUB):
        return ZERO if op is Op.DIV else -right
    if left is right and op in (Op.SUB, Op.DIV):
        return ZERO if op is Op.SUB else ONE
    return Real(op, (left, right))


def deferred(
    compute: Callable[[int], arb], resolve: Callable[[], Exact | None] | None = None
) -> Real:
    """The number that `compute(bits)` encloses, ever more tightly as `bits` grows.

    `compute` runs at that working precision. `resolve` is asked for a closed form of the same
    number only when balls fail to decide a sign.
    """
    return Real(Op.DEFERRED, compute=compute, resolve=resolve)


def accurate_ball(x: Exact, accuracy: int, ceiling: int = SIGN_BITS) -> arb:
    """A ball of that relative accuracy, or the best one found by `ceiling` extra bits."""
    for bits in precision_schedule(accuracy + 32, accuracy + ceiling):
        value = ball(x, bits)
        if value.rel_accuracy_bits() >= accuracy:
            break
    return value


def ball_sign(x: arb) -> int:
    """The sign of every number in the ball, or 0 if it holds zero."""
    return 1 if x > 0 else -1 if x < 0 else 0


def sign(x: Exact, ceiling: int = SIGN_BITS) -> int:
    """The proved sign of `x`: -1, 0 or 1. Raises UndecidedError if there is no proof."""
    if isinstance(x, fmpq):
        return 0 if not x else 1 if x > ZERO else -1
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
        return 0 if a == b else 1 if a > b else -1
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
