"""The papers' formulas as text, read into symbols or into exact numbers."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from functools import reduce
from importlib import import_module
from typing import Any

from flint import acb, arb, fmpq

from extremal.ledger.symbolic import Field, Symbolic
from extremal.notation.evaluate import evaluate
from extremal.notation.syntax import Call, Chain, Name, Node, Power, parse
from extremal.numbers.complex import Complex
from extremal.theory.scalars import real_if_proved

# The formulas also take symbols, which their published types leave out.
theory: Any = import_module("extremal.theory")

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_SAMPLES = {"alpha": -1, "omega": 2, "s": -1, "z": -1, "t": 1, "tau": 1, "c1": 1, "c2": -7}
_SAMPLES |= {f"{letter}{k}": -k for letter in "sz" for k in range(1, 6)}


class Symbols:
    """Reads formulas. A name that isn't bound is a variable, and j is the imaginary unit.

    >>> from extremal.numbers.precision import working_precision
    >>> f = Symbols()
    >>> with working_precision(64):
    ...     f("cos(omega t)^2 + sin(omega t)^2 - 1").is_zero()
    ...     f.let(x="y + 1")("x - y - 2").is_zero()
    True
    False
    """

    def __init__(self) -> None:
        self.field = Field()
        self.point: dict[str, fmpq] = {}
        self._bound: Mapping[str, Any] = {}

    def __call__(self, text: str) -> Any:
        """The value of a formula, or a list of those that commas separate."""
        values = [self._value(parse(part)) for part in text.split(",")]
        return values if len(values) > 1 else values[0]

    def let(self, **values: Any) -> Symbols:
        """The same symbols with more names bound, in turn, to formulas or values."""
        view = Symbols()
        view.field, view.point, view._bound = self.field, self.point, (bound := dict(self._bound))
        for name, value in values.items():
            bound[name] = view(value) if isinstance(value, str) else self.field.lift(value)
        return view

    def near(self, **samples: int | str) -> None:
        """Set the sample point, for variables that are not in use yet."""
        if used := samples.keys() & self.point.keys():
            raise ValueError(f"{', '.join(used)} is in use already")
        for name, sample in samples.items():
            self._variable(name, fmpq(sample))

    def numbered(self, letter: str, count: int) -> list[Any]:
        return [self(f"{letter}{k}") for k in range(1, count + 1)]

    def _variable(self, name: str, sample: fmpq) -> Symbolic:
        return self.field.indeterminate(name, acb(arb(self.point.setdefault(name, sample))))

    def _value(self, node: Node) -> Any:
        match node:
            case Name(name) if name in self._bound:
                return self._bound[name]
            case Name("j" | "pi" as name):
                return getattr(self.field, name)()
            case Name(name):
                return self._variable(name, fmpq(_SAMPLES.get(name, 2 * len(self.point) + 3)))
            case Call(function, argument):
                return getattr(self._value(argument), function.replace("ln", "log"))()
            case Power(base, fmpq() as exponent) if exponent.q == 1:
                return self._value(base) ** int(exponent)
            case Chain(first, rest):
                return reduce(
                    lambda total, step: _OPERATORS[step[0]](total, self._value(step[1])),
                    rest,
                    self._value(first),
                )
        return self.field.lift(node)


def exact(text: str, **names: Any) -> Any:
    """The exact number that a formula gives, or a list of those that commas separate."""
    bound = {name: Complex.of(value) for name, value in names.items()}
    values = [real_if_proved(evaluate(parse(part), bound)) for part in text.split(",")]
    return values if len(values) > 1 else values[0]
