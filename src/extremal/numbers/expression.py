"""Expressions for real numbers, and their evaluation in ball arithmetic at any precision.

See proofs/engine.md, Theorem 13.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import StrEnum
from typing import Any, TypeAlias, TypeVar

from flint import arb, ctx, fmpq

from extremal.numbers.precision import working_precision


class Op(StrEnum):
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


def _integer_power(base: arb, exponent: int) -> arb:
    # arb's own power is NaN on a ball that holds zero.
    result = arb(1)
    for bit in bin(exponent)[2:]:
        result = result * result * base if bit == "1" else result * result
    return result


Operand: TypeAlias = fmpq | Expression
_Node = TypeVar("_Node", bound=Expression)
_UNKNOWN = arb.nan()
_BALL_FUNCTIONS: dict[Op, Callable[..., arb]] = {
    Op.ADD: arb.__add__,
    Op.SUB: arb.__sub__,
    Op.MUL: arb.__mul__,
    Op.DIV: arb.__truediv__,
    Op.POWER: _integer_power,
    Op.ROOT: arb.root,
    Op.PI: arb.pi,
    Op.EXP: arb.exp,
    Op.LOG: arb.log,
    Op.COS: arb.cos,
    Op.SIN: arb.sin,
    Op.ATAN: arb.atan,
}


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
    if isinstance(x, fmpq):
        if ctx.prec == bits:
            return arb(x)
    elif x._bits >= bits:
        return x._ball
    elif ctx.prec == bits:
        if x.compute is None:
            return _evaluate(x, bits)
        x._ball, x._bits = x.compute(bits), bits
        return x._ball
    with working_precision(bits):
        return ball(x, bits)


def _evaluate(top: Expression, bits: int) -> arb:
    stack = [top]  # no recursion: expressions can be deep
    while stack:
        node = stack[-1]
        values: list[arb | int] = []
        for x in () if node.compute else node.args:
            if isinstance(x, fmpq):
                values.append(arb(x))
            elif x._bits >= bits:
                values.append(x._ball)
            else:
                stack.append(x)
                break
        else:
            if node.index:
                values.append(node.index)
            node._ball = node.compute(bits) if node.compute else _BALL_FUNCTIONS[node.op](*values)
            stack.pop()._bits = bits
    return top._ball
