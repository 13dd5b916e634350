"""Expressions for real numbers, and their evaluation in ball arithmetic at any precision."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum
from typing import Any, TypeAlias, TypeVar

from flint import arb, fmpq

from extremal.numbers.precision import working_precision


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


class Expression:
    """A node of an expression. Its ball is found on demand, and kept."""

    __slots__ = ("_ball", "_bits", "_sign", "args", "compute", "index", "op", "resolve")

    def __init__(
        self,
        op: Op,
        args: tuple[Operand, ...] = (),
        index: int = 0,
        compute: Callable[[int], arb] | None = None,
        resolve: Callable[[], Operand | None] | None = None,
    ) -> None:
        self.op = op
        self.args = args
        self.index = index
        self.compute = compute
        self.resolve = resolve
        self._bits = 0
        self._ball = _UNKNOWN
        self._sign: int | None = None

    def _evaluate(self, bits: int) -> arb:
        if self.compute is not None:
            return self.compute(bits)
        values = [x._ball if isinstance(x, Expression) else arb(x) for x in self.args]
        if self.op is Op.POWER:
            return _integer_power(values[0], self.index)
        if self.op is Op.ROOT:
            return values[0].root(self.index)
        return _BALL_FUNCTIONS[self.op](*values)


Operand: TypeAlias = fmpq | Expression
_Node = TypeVar("_Node", bound=Expression)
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


def _integer_power(base: arb, exponent: int) -> arb:
    # arb's own power is NaN on a ball that holds zero.
    result = arb(1)
    for bit in bin(exponent)[2:]:
        result = result * result * base if bit == "1" else result * result
    return result


def post_order(top: _Node, children: Callable[[_Node], tuple[Operand, ...]]) -> Iterator[_Node]:
    """Each node under `top` once, after its children. No recursion: expressions can be deep."""
    seen: set[Expression] = set()
    stack: list[tuple[Any, bool]] = [(top, False)]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend((x, False) for x in children(node) if isinstance(x, Expression))


def ball(x: Operand, bits: int) -> arb:
    """A ball that holds `x`, computed at `bits` of working precision or more."""
    if isinstance(x, Expression) and x._bits >= bits:
        return x._ball
    with working_precision(bits):
        if isinstance(x, fmpq):
            return arb(x)
        stack = [x]
        while stack:
            node = stack[-1]
            if node._bits < bits:
                if node.compute is None:
                    waiting = [a for a in node.args if isinstance(a, Expression) and a._bits < bits]
                    if waiting:
                        stack += waiting
                        continue
                node._ball = node._evaluate(bits)
                node._bits = bits
            stack.pop()
        return x._ball
