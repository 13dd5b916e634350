"""The exact texts of a record's `problem`, read by recursive descent."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic.field import Number, power
from extremal.checker.arithmetic.lazy import sign
from extremal.checker.arithmetic.polynomials import ONE
from extremal.checker.workspace import BadRecordError

_MAX_EXPONENT = 300_000
_MAX_ROOT_INDEX = 1_000
_LITERAL = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_TOKEN = re.compile(rf"{_LITERAL.pattern}|[a-z]+|\*\*|\S")
_CONSTANTS: dict[str, Callable[[], Number]] = {
    "pi": functions.pi,
    "e": lambda: functions.exp(ONE),
    "i": functions.unit,
    "j": functions.unit,
}
_FUNCTIONS: dict[str, Callable[[Number], Number]] = {
    "sqrt": lambda x: functions.root(x, 2),
    "cbrt": lambda x: functions.root(x, 3),
    "exp": functions.exp,
    "log": functions.log,
    "ln": functions.log,
    "sin": functions.sin,
    "cos": functions.cos,
    "tan": lambda x: functions.sin(x) / functions.cos(x),
    "atan": functions.atan,
}


def parse(text: object) -> Number:
    """The number that a text such as `1/3`, `1e-30` or `-1+sqrt(3)*j` stands for."""
    if not isinstance(text, str | int | Decimal) or isinstance(text, bool):
        raise BadRecordError(f"{str(text)[:40]!r} is not the text of a number")
    tokens = ["", *reversed([match[0] for match in _TOKEN.finditer(str(text))])]
    try:
        number = _sum(tokens)
        _expect(tokens, "")
    except ZeroDivisionError:
        raise BadRecordError(f"{str(text)[:40]!r} divides by zero") from None
    except RecursionError:
        raise BadRecordError(f"{str(text)[:40]!r} is nested too deeply") from None
    except ValueError as error:
        raise BadRecordError(f"{str(text)[:40]!r} is not a number: {error}") from None
    return number


def _expect(tokens: list[str], wanted: str) -> None:
    if (token := tokens.pop()) != wanted:
        raise ValueError(f"unexpected {token[:20]!r}" if token else "it ends too soon")


def _sum(tokens: list[str]) -> Number:
    result = _product(tokens)
    while tokens[-1] in ("+", "-"):
        result = result + _product(tokens)  # the sign stays with the term
    return result


def _product(tokens: list[str]) -> Number:
    result = _signed(tokens)
    while tokens[-1] in ("*", "/"):
        result = result * _signed(tokens) if tokens.pop() == "*" else result / _signed(tokens)
    return result


def _signed(tokens: list[str]) -> Number:
    if tokens[-1] in ("+", "-"):
        return _signed(tokens) if tokens.pop() == "+" else -_signed(tokens)
    base = _atom(tokens)
    if tokens[-1] not in ("^", "**"):
        return base
    tokens.pop()
    exponent = _signed(tokens)
    if not isinstance(exponent, Fraction) or exponent.denominator > _MAX_ROOT_INDEX:
        return functions.exp(exponent * functions.log(base))
    if exponent.denominator > 1 and (not functions.is_real(base) or sign(base) < 0):
        raise ValueError("a fractional power needs a base that is not negative")
    return power(functions.root(base, exponent.denominator), exponent.numerator)


def _atom(tokens: list[str]) -> Number:
    if literal := _LITERAL.fullmatch(tokens[-1]):
        if abs(int(literal[1] or 0)) > _MAX_EXPONENT:
            raise ValueError("its exponent is too large")
        number = Fraction(Decimal(tokens.pop()))
        return number * _atom(tokens) if tokens[-1] in ("i", "j") else number
    if tokens[-1] in _CONSTANTS:
        return _CONSTANTS[tokens.pop()]()
    function = _FUNCTIONS[tokens.pop()] if tokens[-1] in _FUNCTIONS else None
    _expect(tokens, "(")
    inner = _sum(tokens)
    _expect(tokens, ")")
    return function(inner) if function else inner
