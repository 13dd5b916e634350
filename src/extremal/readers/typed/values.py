"""The values of the typed grammar (numbers, arrays, strings and models), and their arithmetic."""

from __future__ import annotations

from typing import TypeAlias

from flint import fmpq

from extremal import limits
from extremal.errors import InputError, quoted
from extremal.notation.evaluate import apply
from extremal.numbers.complex import Complex
from extremal.numbers.real import ZERO, Exact, is_zero
from extremal.systems import interconnection
from extremal.systems.transfer import Model, TransferFunction

Array: TypeAlias = list[list[Complex]]
Value: TypeAlias = Complex | Array | str | float | Model
INFINITY = float("inf")  # only pidstd takes it

_MAX_PRODUCTS = 1_000_000


def _kind(value: Value) -> str:
    if isinstance(value, str):
        return f"the string {quoted(value)}"
    if isinstance(value, float):
        return "infinity"
    return "an array" if isinstance(value, list) else "a system"


def _unwrapped(value: Value) -> Value:
    if isinstance(value, list) and len(value) == 1 == len(value[0]):
        return value[0][0]
    return value


def as_number(value: Value) -> Complex:
    if not isinstance(number := _unwrapped(value), Complex):
        raise InputError(f"a finite number is needed, not {_kind(value)}")
    return number


def as_real(value: Value) -> Exact:
    if not is_zero((number := as_number(value)).imag):
        raise InputError("coefficients must be real; give complex roots as zeros and poles")
    return number.real


def as_array(value: Value) -> Array:
    return value if isinstance(value, list) else [[as_number(value)]]


def as_model(value: Value) -> Model:
    if isinstance(value := _unwrapped(value), Complex):
        return TransferFunction.constant(as_real(value))
    if isinstance(value, list | str | float):
        raise InputError(f"a system is needed, not {_kind(value)}")
    return value


def as_function(value: Value) -> TransferFunction:
    if (model := as_model(value)).shape != (1, 1):
        raise InputError("systems can be joined only if each has one input and one output")
    return model.channel(0, 0)


def combine(symbol: str, left: Value, right: Value) -> Value:
    """left + right, and likewise for -, * and /."""
    left, right = _unwrapped(left), _unwrapped(right)
    if isinstance(left, Complex) and isinstance(right, Complex):
        return apply(symbol, left, right)
    if isinstance(left, list) or isinstance(right, list):
        return _combine_arrays(symbol, as_array(left), as_array(right))
    return interconnection.combined(symbol, as_function(left), as_function(right))


def power(base: Value, exponent: Value) -> Value:
    if not isinstance(_unwrapped(exponent), Complex):
        raise InputError("an exponent must be a number; a delay is written exp(-T*s)")
    if isinstance(base := _unwrapped(base), Complex):
        return apply("^", base, as_number(exponent))
    function, whole = as_function(base), as_real(exponent)
    if not isinstance(whole, fmpq) or whole.q != 1:
        raise InputError("s has a fractional power; fractional orders are not supported")
    return interconnection.power(function, int(whole.p))


def elementary(name: str, argument: Value) -> Value:
    """sqrt, exp and the others. Of a system there is only exp(a - T s), the delay."""
    if isinstance(argument := _unwrapped(argument), Complex):
        return apply(name, argument)
    rate = as_function(argument)
    top, bottom = rate.numerator, rate.denominator
    if (
        name != "exp"
        or rate.dt is not None
        or rate.has_dead_time
        or top.degree > 1
        or bottom.degree
    ):
        raise InputError("this is not a rational function of s, nor a delay exp(-T*s)")
    gain = as_function(elementary("exp", Complex(top[0] / bottom[0])))
    return gain.delayed(-top[1] / bottom[0])


def transposed(value: Value) -> Array:
    return [[z.conjugate() for z in column] for column in zip(*as_array(value), strict=True)]


def concatenated(rows: list[list[Value]]) -> Array:
    """Blocks side by side, and those rows below each other."""
    lines: Array = []
    for row in rows:
        parts = [block for block in map(as_array, row) if block]
        if len({len(block) for block in parts}) > 1:
            raise InputError("the blocks of a row differ in height")
        _check_entries(sum(len(block) * len(block[0]) for block in parts) + _count(lines))
        lines += [[z for piece in pieces for z in piece] for pieces in zip(*parts, strict=True)]
    if len({len(line) for line in lines}) > 1:
        raise InputError("the rows differ in length")
    return lines


def _count(array: Array) -> int:
    return len(array) * len(array[0]) if array else 0


def _check_entries(count: int) -> None:
    if count > limits.MAX_ORDER**2:
        raise InputError(f"an array is past the limit of {limits.MAX_ORDER**2:,} entries")


def _combine_arrays(symbol: str, left: Array, right: Array) -> Array:
    if _count(right) == 1:
        return [[apply(symbol, x, right[0][0]) for x in row] for row in left]
    if _count(left) == 1 and symbol != "/":
        return [[apply(symbol, left[0][0], y) for y in row] for row in right]
    if symbol in "+-" and len(left) == len(right) and _count(left) == _count(right):
        pairs = (zip(a, b, strict=True) for a, b in zip(left, right, strict=True))
        return [[apply(symbol, x, y) for x, y in row] for row in pairs]
    if symbol != "*" or not left or len(left[0]) != len(right):
        hint = "; conv multiplies polynomials" if symbol == "*" else ""
        raise InputError(f"the arrays' shapes do not fit {symbol!r}{hint}")
    _check_entries(len(left) * len(right[0]))
    if len(left) * _count(right) > _MAX_PRODUCTS:
        raise InputError(f"a product of matrices is past the limit of {_MAX_PRODUCTS:,} terms")

    def dot(row: list[Complex], column: tuple[Complex, ...]) -> Complex:
        total = sum((x * y for x, y in zip(row, column, strict=True)), Complex(ZERO))
        return apply("+", total, Complex(ZERO))  # checks its size

    return [[dot(row, column) for column in zip(*right, strict=True)] for row in left]
