"""The exact texts of a record's `problem`, read by recursive descent."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic.field import Number, is_constant, power
from extremal.checker.arithmetic.lazy import sign
from extremal.checker.arithmetic.polynomials import ONE
from extremal.checker.workspace import BadRecordError

_MAX_EXPONENT = 300_000
_MAX_ROOT_INDEX = 1_000
_LITERAL = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?")
_TOKEN = re.compile(rf"{_LITERAL.pattern}|[^\W\d]\w*|\*\*|\S")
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
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
_SPELLINGS = str.maketrans(
    dict(zip(_SUPERSCRIPTS, "0123456789-", strict=True))
    | dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("\u00d7\u00b7\u22c5\u2217", "*")
    | {"\u200b": "", "\ufeff": "", "\u03c0": " pi", "\u221a": " sqrt"}
)


def parse(text: object, names: Mapping[str, Number] | None = None) -> Number:
    """The value of a text such as `1/3`, `1e-30`, `-1+sqrt(3)*j` or, with names, `K/(2s+1)`."""
    if not isinstance(text, str | int | Decimal) or isinstance(text, bool):
        raise BadRecordError(f"{str(text)[:40]!r} is not the text of a number")
    plain = re.sub(f"[{_SUPERSCRIPTS}]+", r"^(\g<0>)", str(text)).translate(_SPELLINGS)
    parser = _Parser(plain, names or {})
    try:
        number = parser.sum()
        parser.expect("")
    except ZeroDivisionError:
        raise BadRecordError(f"{str(text)[:40]!r} divides by zero") from None
    except RecursionError:
        raise BadRecordError(f"{str(text)[:40]!r} is nested too deeply") from None
    except ValueError as error:
        raise BadRecordError(f"{str(text)[:40]!r} is not a number: {error}") from None
    return number


def _constant(x: Number) -> Number:
    if not is_constant(x):
        raise ValueError("it must be rational in its unknowns")
    return x


class _Parser:
    def __init__(self, text: str, names: Mapping[str, Number]) -> None:
        self.tokens = ["", *reversed([match[0] for match in _TOKEN.finditer(text)])]
        self.names = names

    def expect(self, *wanted: str) -> str:
        if (token := self.tokens.pop()) not in wanted:
            raise ValueError(f"unexpected {token[:20]!r}" if token else "it ends too soon")
        return token

    def sum(self) -> Number:
        result = self.product()
        while self.tokens[-1] in ("+", "-"):
            result = result + self.product()  # the sign stays with the term
        return result

    def product(self) -> Number:
        result, tokens = self.signed(), self.tokens
        while tokens[-1] in ("*", "/") or (
            self.names and (tokens[-1] in _CLOSERS or tokens[-1].isidentifier())
        ):
            is_divisor = tokens[-1] in ("*", "/") and tokens.pop() == "/"
            result = result / self.signed() if is_divisor else result * self.signed()
        return result

    def signed(self) -> Number:
        if self.tokens[-1] in ("+", "-"):
            return self.signed() if self.tokens.pop() == "+" else -self.signed()
        base = self.atom()
        if self.tokens[-1] not in ("^", "**"):
            return base
        self.tokens.pop()
        exponent = _constant(self.signed())
        if isinstance(exponent, Fraction) and exponent.denominator == 1:
            return power(base, exponent.numerator)
        _constant(base)
        if not isinstance(exponent, Fraction) or exponent.denominator > _MAX_ROOT_INDEX:
            return functions.exp(exponent * functions.log(base))
        if not functions.is_real(base) or sign(base) < 0:
            raise ValueError("a fractional power needs a base that is not negative")
        return power(functions.root(base, exponent.denominator), exponent.numerator)

    def atom(self) -> Number:
        tokens = self.tokens
        if literal := _LITERAL.fullmatch(tokens[-1]):
            if abs(int(literal[1] or 0)) > _MAX_EXPONENT:
                raise ValueError("its exponent is too large")
            number = Fraction(Decimal(tokens.pop()))
            return number * self.atom() if tokens[-1] in ("i", "j") and not self.names else number
        if tokens[-1] in self.names:
            return self.names[tokens.pop()]
        if tokens[-1] in _CONSTANTS:
            return _CONSTANTS[tokens.pop()]()
        function = _FUNCTIONS[tokens.pop()] if tokens[-1] in _FUNCTIONS else None
        closer = _CLOSERS[self.expect(*_CLOSERS)]
        inner = self.sum()
        self.expect(closer)
        return function(_constant(inner)) if function else inner
