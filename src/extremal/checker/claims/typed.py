"""A sampled system that a problem gives as text: tf, c2d and feedback, joined by arithmetic.

Python's parser only finds the structure. Nothing is executed.
"""

from __future__ import annotations

import ast
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import mul

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import sign
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.claims.entry import StoredValue
from extremal.checker.sampled.hold import zero_order_hold
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.workspace import BadRecordError, InconclusiveError, spend


@dataclass(frozen=True)
class DiscreteFraction:
    """num/den in z. `hints` may be roots of den, and `dt` is None where any sample time fits."""

    num: Polynomial
    den: Polynomial
    dt: Number | None = None
    hints: tuple[Number, ...] = ()

    def _joined(
        self, other: DiscreteFraction, num: Polynomial, den: Polynomial
    ) -> DiscreteFraction:
        if self.dt and other.dt and self.dt - other.dt:
            raise BadRecordError("the system joins two sample times")
        return DiscreteFraction(num, den, self.dt or other.dt, self.hints + other.hints)

    def __mul__(self, other: DiscreteFraction) -> DiscreteFraction:
        return self._joined(
            other, poly.multiply(self.num, other.num), poly.multiply(self.den, other.den)
        )

    def __add__(self, other: DiscreteFraction) -> DiscreteFraction:
        top = poly.add(poly.multiply(self.num, other.den), poly.multiply(other.num, self.den))
        return self._joined(other, top, poly.multiply(self.den, other.den))

    def inverse(self) -> DiscreteFraction:
        return DiscreteFraction(self.den, self.num, self.dt, self.hints)

    def feedback(self, path: DiscreteFraction) -> DiscreteFraction:
        around = self * path
        return self._joined(
            path, poly.multiply(self.num, path.den), poly.add(around.den, around.num)
        )


UNIT = DiscreteFraction([ONE], [ONE])


def held(num: Polynomial, den: Polynomial, delay: Number, dt: Number) -> DiscreteFraction:
    plant = LaplaceTransform(num, den)
    if len(plant.num) > len(plant.den) or sign(delay) < 0 or sign(dt) <= 0:
        raise BadRecordError("a hold needs a proper system, and times that are not negative")
    top, bottom, hints = zero_order_hold(plant, dt, delay)
    return DiscreteFraction(top, bottom, dt, tuple(hints))


def read(entry: StoredValue) -> DiscreteFraction:
    text = str(entry.value).replace("^", "**").strip()
    spend(len(text))
    try:
        return _ModelParser(text, entry.path).block(ast.parse(text, mode="eval").body)
    except (SyntaxError, MemoryError):
        raise entry.malformed("is not the text of a system") from None


class _ModelParser:
    def __init__(self, text: str, path: str) -> None:
        self.text, self.path = text, path

    def number(self, node: ast.expr) -> Number:
        spend(len(self.text) // 64)
        return StoredValue(ast.get_source_segment(self.text, node), self.path).real()

    def coefficients(self, node: ast.List) -> Polynomial:
        return [self.number(item) for item in reversed(node.elts)]

    def block(self, node: ast.expr) -> DiscreteFraction:
        match node:
            case ast.Call(ast.Name("tf"), [ast.List() as num, ast.List() as den, dt], []):
                time = self.number(dt)
                return DiscreteFraction(
                    self.coefficients(num), self.coefficients(den), time if sign(time) > 0 else None
                )
            case ast.Call(ast.Name("tf"), [ast.List([_]) as num, ast.List([_]) as den], []):
                return DiscreteFraction(self.coefficients(num), self.coefficients(den))
            case ast.Call(ast.Name("c2d"), [ast.Call(ast.Name("tf"), plant, []), dt], []):
                match plant:
                    case [ast.List() as num, ast.List() as den]:
                        delay: Number = ZERO
                    case [
                        ast.List() as num,
                        ast.List() as den,
                        ast.Constant("InputDelay"),
                        time_node,
                    ]:
                        delay = self.number(time_node)
                    case _:
                        raise InconclusiveError("the checker doesn't know this form of a plant")
                return held(self.coefficients(num), self.coefficients(den), delay, self.number(dt))
            case ast.Call(ast.Name("feedback"), [forward, back], []):
                return self.block(forward).feedback(self.block(back))
            case ast.BinOp(left, ast.Mult(), right):
                return self.block(left) * self.block(right)
            case ast.BinOp(left, ast.Div(), right):
                return self.block(left) * self.block(right).inverse()
            case ast.BinOp(left, ast.Add(), right):
                return self.block(left) + self.block(right)
            case ast.BinOp(left, ast.Sub(), right):
                return self.block(left) + self.block(right) * DiscreteFraction([-ONE], [ONE])
            case ast.UnaryOp(ast.USub(), operand):
                return self.block(operand) * DiscreteFraction([-ONE], [ONE])
            case ast.BinOp(left, ast.Pow(), right):
                base, exponent = self.block(left), self.number(right)
                if isinstance(exponent, Fraction) and exponent.denominator == 1:
                    spend(abs(exponent.numerator))
                    factors = [base if exponent > 0 else base.inverse()] * abs(exponent.numerator)
                    return reduce(mul, factors, UNIT)
            case ast.Call(ast.Name("minreal"), [system], []):
                whole = self.block(system)
                reduced = LaplaceTransform(whole.num, whole.den, whole.hints)
                return DiscreteFraction(reduced.num, reduced.den, whole.dt, whole.hints)
            case ast.Name("z"):
                return DiscreteFraction([ZERO, ONE], [ONE])
            case ast.Constant():
                return DiscreteFraction([self.number(node)], [ONE])
        raise InconclusiveError(f"the checker doesn't know {ast.unparse(node)[:40]!r} in a system")
