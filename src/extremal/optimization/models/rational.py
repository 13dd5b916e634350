"""Exact rational functions of s and the parameters, from expression trees."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from extremal.algebra.rational import MultivariateRational
from extremal.errors import InputError, quoted
from extremal.notation.evaluate import evaluate
from extremal.notation.syntax import Call, Chain, Name, Node, Power, names_in
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.real import ZERO, Exact, is_zero
from extremal.optimization.models.box import Point

MAX_DEGREE = 100
MAX_TERMS = 20_000
MAX_CONSTANTS = 30
_MAX_PRODUCT_TERMS = 2_000_000
_MAX_COEFFICIENT_BITS = 100_000
_TOO_LARGE = (
    f"multiplied out, an expression is past the limit of degree {MAX_DEGREE}, "
    f"{MAX_TERMS:,} terms or {_MAX_COEFFICIENT_BITS:,} bits a number"
)
_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def checked_product(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    if len(a) * len(b) > _MAX_PRODUCT_TERMS:
        raise InputError(_TOO_LARGE)
    return a * b


class Ratio(MultivariateRational):
    """A rational function of s, the parameters and the irrational constants, in that order."""

    __slots__ = ()
    _product = staticmethod(checked_product)

    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        if bottom is not None and bottom.is_zero():
            raise InputError("division by zero")
        super().__init__(top, bottom)

    def _quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Ratio:
        return Ratio(top, bottom)

    def _coerce(self, other: Ratio | fmpq | int) -> Ratio:
        return other if isinstance(other, Ratio) else Ratio(self.top.context().constant(other))

    @property
    def variables(self) -> set[int]:
        """The indexes of the parameters and constants that it depends on."""
        degrees = zip(self.top.degrees()[1:], self.bottom.degrees()[1:], strict=True)
        return {index for index, pair in enumerate(degrees) if max(pair) > 0}

    def fixing(self, index: int, value: fmpq) -> Ratio:
        return Ratio(self.top.subs({index + 1: value}), self.bottom.subs({index + 1: value}))

    def at(self, values: Sequence[Exact]) -> Exact:
        """The value, given those of the parameters and constants. May raise ZeroDivisionError."""
        return _value(self.top, values) / _value(self.bottom, values)

    def in_floats(self, values: Point) -> float:
        """The same at rational values, rounded. May raise ArithmeticError."""
        return float(self.top(ZERO, *values) / self.bottom(ZERO, *values))

    def within_limits(self) -> Ratio:
        for part in (self.top, self.bottom):
            if len(part) > MAX_TERMS or part.total_degree() > MAX_DEGREE:
                raise InputError(_TOO_LARGE)
            if any(c.height_bits() > _MAX_COEFFICIENT_BITS for c in part.coeffs()):
                raise InputError(_TOO_LARGE)
        return self


def _value(polynomial: fmpq_mpoly, values: Sequence[Exact]) -> Exact:
    rational: dict[str | int, fmpq] = {
        k + 1: x for k, x in enumerate(values) if isinstance(x, fmpq)
    }
    total: Exact = ZERO
    for exponents, coefficient in polynomial.subs(rational).terms():
        term: Exact = coefficient
        for value, power in zip(values, exponents[1:], strict=True):
            term = term * value ** int(power) if power else term
        total = total + term
    return total


def powers_of_s(polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
    """The coefficients of 1, s, s^2, ..."""
    s, coefficients = polynomial.context().gen(0), []
    while not polynomial.is_zero():
        polynomial, rest = divmod(polynomial, s)
        coefficients.append(rest)
    return coefficients


def bilinear(polynomial: fmpq_mpoly, degree: int) -> fmpq_mpoly:
    """(1 - s)^degree p((1 + s)/(1 - s)), which turns the unit circle into the imaginary axis."""
    s, terms = polynomial.context().gen(0), enumerate(powers_of_s(polynomial))
    return sum((c * (1 + s) ** k * (1 - s) ** (degree - k) for k, c in terms), s * 0)


class Algebra:
    """Turns trees into ratios. Each irrational constant in them becomes one more variable.

    So does each irrational one of `numbers`. The first of `names` is s or z, and the others are
    the parameters that have a range.
    """

    def __init__(
        self,
        names: Sequence[str],
        fixed: Mapping[str, Exact],
        trees: Iterable[Node],
        numbers: Iterable[Exact] = (),
    ) -> None:
        self._names = list(names)
        self._fixed = {name: Complex(value) for name, value in fixed.items()}
        self._constants: dict[str | Exact, Exact] = {
            x: x for x in numbers if not isinstance(x, fmpq)
        }
        for node in (part for tree in trees for part in self._constant_parts(tree)):
            if not isinstance(value := self.number(node), fmpq):
                self._constants[exact_text(value)] = value
        if len(self._constants) > MAX_CONSTANTS:
            raise InputError(f"past the limit of {MAX_CONSTANTS} different irrational numbers")
        self._context = fmpq_mpoly_ctx.get(("x", len(self._names) + len(self._constants)), "lex")
        self.s = Ratio(self._context.gen(0))

    @property
    def constants(self) -> tuple[Exact, ...]:
        return tuple(self._constants.values())

    def values(self, point: Point) -> tuple[Exact, ...]:
        return (*point, *self._constants.values())

    def is_constant(self, node: Node) -> bool:
        return names_in(node).isdisjoint(self._names)

    def _constant_parts(self, node: Node) -> Iterator[Node]:
        if self.is_constant(node):
            yield node
        elif isinstance(node, Power):
            yield from self._constant_parts(node.base)
        elif isinstance(node, Chain):
            for operand in (node.first, *(operand for _, operand in node.rest)):
                yield from self._constant_parts(operand)

    def number(self, node: Node) -> Exact:
        value = evaluate(node, self._fixed)
        if not is_zero(value.imag):
            raise InputError("coefficients must be real")
        return simplified(value.real)

    def coefficient(self, number: Exact) -> Ratio:
        """A rational number, or one of `numbers`."""
        if isinstance(number, fmpq):
            return Ratio(self._context.constant(number)).within_limits()
        return Ratio(self._context.gen(len(self._names) + list(self._constants).index(number)))

    def ratio(self, node: Node) -> Ratio:
        if self.is_constant(node):
            if isinstance(value := self.number(node), fmpq):
                return self.coefficient(value)
            index = len(self._names) + list(self._constants).index(exact_text(value))
            return Ratio(self._context.gen(index))
        match node:
            case Name(text):
                return Ratio(self._context.gen(self._names.index(text)))
            case Power(base, exponent) if self.is_constant(exponent):
                power = self.number(exponent)
                if isinstance(power, fmpq) and power.q == 1:
                    return self._power(self.ratio(base), int(power.p))
            case Chain(first, rest):
                total = self.ratio(first)
                for symbol, operand in rest:
                    total = _OPERATORS[symbol](total, self.ratio(operand)).within_limits()
                return total
        inside = quoted(min(names_in(node) & set(self._names)))
        place = node.function if isinstance(node, Call) else "a power that is not whole"
        raise InputError(f"{inside} is inside {place}; the expression must be rational in it")

    @staticmethod
    def _power(base: Ratio, exponent: int) -> Ratio:
        if abs(exponent) > MAX_DEGREE:
            raise InputError(_TOO_LARGE)
        total = base**0
        for _ in range(abs(exponent)):
            total = (total * base if exponent > 0 else total / base).within_limits()
        return total
