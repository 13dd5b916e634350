"""The value of a typed model, as in a textbook or in MATLAB. Nothing is executed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from flint import fmpq

from extremal.errors import InputError, quoted
from extremal.notation.evaluate import CONSTANTS, constant, evaluate
from extremal.notation.reading import PlusMinus
from extremal.notation.syntax import Call, Chain, Name, Power, place
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial, S
from extremal.numbers.real import Exact
from extremal.readers.typed import values
from extremal.readers.typed.constructors import ARRAY_FUNCTIONS, FUNCTIONS, Constructors
from extremal.readers.typed.syntax import (
    Apply,
    Located,
    ModelParser,
    Rows,
    Transposed,
    TypedPlusMinus,
)
from extremal.readers.typed.values import Array, Value
from extremal.systems.transfer import UNSPECIFIED, Model, TransferFunction


def read_expression(
    text: str, names: Mapping[str, Value] | None = None, dt: Exact | None = None
) -> Model:
    """The model of a text. `dt` is the sample time of z, and of each call that names none."""
    evaluator = _Evaluator(text, names or {}, dt)
    for name, tree in evaluator.parser.statements():
        value = evaluator.value(tree)
        if name is not None:
            evaluator.names[name] = value
    return values.as_model(value)


def read_array(text: str, names: Mapping[str, Value]) -> Array:
    """A list or a matrix whose entries may use named constants, conv and poly."""
    evaluator = _Evaluator(text, names, None)
    return values.as_array(evaluator.value(evaluator.parser.array()))


class _PlacedError(InputError):
    """It points at its place in the text already."""


class _Evaluator:
    def __init__(self, text: str, names: Mapping[str, Value], dt: Exact | None) -> None:
        self.parser = ModelParser(text, FUNCTIONS - names.keys(), ARRAY_FUNCTIONS)
        self.names: dict[str, Value] = {
            "s": TransferFunction(S, Polynomial([1])),
            "z": TransferFunction(S, Polynomial([1]), dt=UNSPECIFIED if dt is None else dt),
            **names,
        }
        self._text = text
        self._constructors = Constructors(dt)

    def value(self, node: Any) -> Value:
        match node:
            case Located(inner, offset):
                try:
                    return self.value(inner)
                except InputError as error:
                    raise self._placed(error, offset) from None
            case fmpq():
                return evaluate(node)
            case Name(text):
                return self.names[text] if text in self.names else _constant(text)
            case Chain():
                return self._chain(node)
            case Power(Name("e"), exponent) if "e" not in self.names:
                return values.elementary("exp", self.value(exponent))
            case Power(base, exponent):
                return values.power(self.value(base), self.value(exponent))
            case Call(function, argument):
                return values.elementary(function, self.value(argument))
            case Apply():
                return self._apply(node)
            case Rows(rows):
                return values.concatenated([[self.value(x) for x in row] for row in rows])
            case Transposed(operand):
                return values.transposed(self.value(operand))
            case TypedPlusMinus(operand):
                value = self.value(operand)
                return PlusMinus(value.real, value.imag) if isinstance(value, Complex) else value
        return str(node)

    def _placed(self, error: InputError, offset: int) -> InputError:
        if isinstance(error, _PlacedError):
            return error
        return _PlacedError(f"{place(self._text, offset)}: {error.cause}")

    def _chain(self, chain: Any) -> Value:
        total = self.value(chain.first)
        for symbol, operand in chain.rest:
            value = self.value(operand)
            try:
                total = values.combine(symbol, total, value)
            except InputError as error:
                while isinstance(operand, Chain):
                    operand = operand.first
                raise self._placed(error, operand.offset) from None
        return total

    def _apply(self, call: Apply) -> Value:
        outer = self._constructors
        if call.function == "c2d":  # its argument is in continuous time, whatever the result is
            self._constructors = Constructors()
        arguments = [self.value(argument) for argument in call.arguments]
        self._constructors = outer
        return outer.call(call.function, arguments)


def _constant(name: str) -> Value:
    if name in CONSTANTS or name.lower() == "nan":
        return constant(name)
    if name.lower() == "inf":
        return values.INFINITY
    if name in FUNCTIONS - {"c"}:
        raise InputError(f"{name} needs its arguments in parentheses")
    raise InputError(
        f"{quoted(name)} is unknown; the variable is s or z, and a constant needs a value"
    )
