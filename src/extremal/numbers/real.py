"""Exact real numbers: rationals, and expressions that can be refined to any precision."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum
from typing import TypeAlias

from flint import arb, fmpq

from extremal.errors import UndecidedError
from extremal.numbers.precision import precision_schedule, working_precision

SIGN_BITS = 1 << 15
_BITS_BEFORE_ALGEBRA = 256


class Op(Enum):
    ADD = "+"
    SUB = "-"
    MUL = "*"
    DIV = "/"
    POWER = "^"  # an integer power, in `index`
    ROOT = "root"  # the positive `index`-th root of a positive number
    PI = "pi"
    EXP = "exp"
    LOG = "log"
    COS = "cos"
    SIN = "sin"
    ATAN = "atan"
    ALGEBRAIC = "algebraic"  # a root of the monic polynomial whose lower coefficients are `args`
    DEFERRED = "deferred"  # known by its balls; `resolve` may find a closed form


class Real:
    """A node of an exact expression. Balls and signs are found on demand, and kept."""

    __slots__ = ("_ball", "_bits", "_sign", "args", "compute", "index", "op", "resolve")

    def __init__(
        self,
        op: Op,
        args: tuple[Exact, ...] = (),
        index: int = 0,
        compute: Callable[[int], arb] | None = None,
        resolve: Callable[[], Exact | None] | None = None,
    ) -> None:
        self.op = op
        self.args = args
        self.index = index
        self.compute = compute
        self.resolve = resolve
        self._bits = 0
        self._ball = _UNKNOWN
        self._sign: int | None = None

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

    def _evaluate(self, bits: int) -> arb:
        if self.compute is not None:
            return self.compute(bits)
        values = [x._ball if isinstance(x, Real) else arb(x) for x in self.args]
        if self.op is Op.POWER:
            return _integer_power(values[0], self.index)
        if self.op is Op.ROOT:
            return values[0].root(self.index)
        return _BALL_FUNCTIONS[self.op](*values)


Exact: TypeAlias = fmpq | Real
ZERO = fmpq(0)
ONE = fmpq(1)
_UNKNOWN = arb.nan()
_BALL_FUNCTIONS: dict[Op, Callable[..., arb]] = {
    Op.ADD: arb.__add__,
    Op.SUB: arb.__sub__,
    Op.MUL: arb.__mul__,
    Op.DIV: arb.__truediv__,
    Op.PI: arb.pi,
    Op.EXP: arb.exp,
    Op.LOG: arb.log,
    Op.COS: arb.cos,
    Op.SIN: arb.sin,
    Op.ATAN: arb.atan,
}


def _combine(op: Op, left: Exact | int, right: Exact | int) -> Exact:
    left = fmpq(left) if isinstance(left, int) else left
    right = fmpq(right) if isinstance(right, int) else right
    if not (isinstance(left, (fmpq, Real)) and isinstance(right, (fmpq, Real))):
        return NotImplemented
    if op is Op.DIV and is_zero(right):
        raise ZeroDivisionError("division by zero")
    if isinstance(right, fmpq):
        if right == (0 if op in (Op.ADD, Op.SUB) else 1):
            return left
        if right == 0:
            return ZERO
    elif op in (Op.DIV, Op.SUB) and isinstance(left, fmpq) and left == 0:
        return ZERO if op is Op.DIV else -right
    if left is right and op in (Op.SUB, Op.DIV):
        return ZERO if op is Op.SUB else ONE
    return Real(op, (left, right))


def _integer_power(base: arb, exponent: int) -> arb:
    # arb's own power is NaN on a ball that holds zero.
    result = arb(1)
    for bit in bin(exponent)[2:]:
        result = result * result * base if bit == "1" else result * result
    return result


def deferred(
    compute: Callable[[int], arb], resolve: Callable[[], Exact | None] | None = None
) -> Real:
    """The number that `compute(bits)` encloses, ever more tightly as `bits` grows.

    `compute` runs at that working precision. `resolve` is asked for a closed form of the same
    number only when balls fail to decide a sign.
    """
    return Real(Op.DEFERRED, compute=compute, resolve=resolve)


def post_order(top: Real, children: Callable[[Real], tuple[Exact, ...]]) -> Iterator[Real]:
    """Each node under `top` once, after its children. No recursion: expressions can be deep."""
    seen: set[Real] = set()
    stack = [(top, False)]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend((x, False) for x in children(node) if isinstance(x, Real))


def ball(x: Exact, bits: int) -> arb:
    """A ball that holds `x`, computed at `bits` of working precision or more."""
    if isinstance(x, Real) and x._bits >= bits:
        return x._ball
    with working_precision(bits):
        if isinstance(x, fmpq):
            return arb(x)
        stack = [x]
        while stack:
            node = stack[-1]
            if node._bits < bits:
                if node.compute is None:
                    waiting = [a for a in node.args if isinstance(a, Real) and a._bits < bits]
                    if waiting:
                        stack += waiting
                        continue
                node._ball = node._evaluate(bits)
                node._bits = bits
            stack.pop()
        return x._ball


def accurate_ball(x: Exact, accuracy: int, ceiling: int = SIGN_BITS) -> arb:
    """A ball of that relative accuracy, or the best one found by `ceiling` extra bits."""
    for bits in precision_schedule(accuracy + 32, accuracy + ceiling):
        value = ball(x, bits)
        if value.rel_accuracy_bits() >= accuracy:
            break
    return value


def sign(x: Exact, ceiling: int = SIGN_BITS) -> int:
    """The proved sign of `x`: -1, 0 or 1. Raises UndecidedError if there is no proof."""
    if isinstance(x, fmpq):
        return 1 if x > 0 else -1 if x < 0 else 0
    if x._sign is None:
        x._sign = _find_sign(x, ceiling)
        if x._sign == 0:
            x._ball, x._bits = arb(0), 1 << 62
    return x._sign


def _find_sign(x: Real, ceiling: int) -> int:
    proves_zero: Callable[[int], bool] | None = None
    for bits in precision_schedule(64, ceiling):
        value = ball(x, bits)
        if value > 0:
            return 1
        if value < 0:
            return -1
        if value.is_zero():
            return 0
        if proves_zero is None and bits >= min(_BITS_BEFORE_ALGEBRA, ceiling):
            from extremal.numbers.identity import zero_test

            proves_zero = zero_test(x)
        if proves_zero is not None and proves_zero(bits):
            return 0
    raise UndecidedError(f"two numbers agree to {ceiling} bits but could not be proved equal")


def is_zero(x: Exact) -> bool:
    return sign(x) == 0


def absolute(x: Exact) -> Exact:
    return -x if sign(x) < 0 else x
