"""The grammar of numbers and expressions. Text becomes a tree; nothing is executed."""

from __future__ import annotations

import re
from bisect import bisect_right
from itertools import islice
from typing import NamedTuple, TypeAlias

from flint import fmpq, fmpz

from extremal import limits
from extremal.errors import InputError, quoted

FUNCTIONS = frozenset({"sqrt", "cbrt", "exp", "log", "ln", "sin", "cos", "tan", "atan"})


class Name(NamedTuple):
    text: str


class Call(NamedTuple):
    function: str
    argument: Node


class Power(NamedTuple):
    base: Node
    exponent: Node


class Chain(NamedTuple):
    """`first`, then each (operator, operand) from left to right: all + and -, or all * and /."""

    first: Node
    rest: tuple[tuple[str, Node], ...]


Node: TypeAlias = fmpq | Name | Call | Power | Chain

_SPELLINGS = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011", "-")
    | dict.fromkeys("\u00d7\u00b7\u22c5\u2217", "*")
    | dict.fromkeys("\u200b\ufeff", "")
    | {"\u03c0": " pi", "\u221a": " sqrt"}
)
_SUPERSCRIPTS = "\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
_FROM_SUPERSCRIPT = str.maketrans(_SUPERSCRIPTS, "0123456789-")
_LITERAL = r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?"
TOKEN = rf"{_LITERAL}|[^\W\d]\w*|\*\*|\S"
_NUMBER = re.compile(_LITERAL)
CLOSERS = {"(": ")", "[": "]", "{": "}"}


def normalise(text: str) -> str:
    """ASCII for the minus signs, products and powers that come with pasted text."""
    if len(text) > limits.MAX_TEXT:
        raise InputError(f"the text is longer than the limit of {limits.MAX_TEXT:,} characters")
    if text.isascii():
        return text
    text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda m: f"^({m[0].translate(_FROM_SUPERSCRIPT)})", text)
    return text.translate(_SPELLINGS)


def parse(text: str) -> Node:
    """The tree of an expression. Raises InputError, naming the cause."""
    return Parser(text).whole()


def place(text: str, offset: int) -> str:
    """Words that point at an offset of the normalised text."""
    plain = normalise(text)
    if not plain[offset:].strip():
        return "at the end"
    typed = bisect_right(range(len(text)), offset, key=lambda k: len(normalise(text[:k])))
    typed -= len(text) - len(text.lstrip())
    return f"at character {typed} ({quoted(text.lstrip()[typed - 1 :], 20)})"


def names_in(node: Node) -> set[str]:
    match node:
        case Name(text):
            return {text}
        case Call(_, argument):
            return names_in(argument)
        case Power(base, exponent):
            return names_in(base) | names_in(exponent)
        case Chain(first, rest):
            return names_in(first).union(*(names_in(operand) for _, operand in rest))
    return set()


def _literal(mantissa: str, exponent_text: str | None) -> fmpq:
    whole, _, fraction = mantissa.partition(".")
    magnitude = (exponent_text or "0").lstrip("+-").lstrip("0") or "0"
    if len(magnitude) > 9 or int(magnitude) > limits.MAX_EXPONENT:
        raise InputError(f"an exponent is past the limit of {limits.MAX_EXPONENT:,}")
    if len(mantissa) > limits.MAX_DIGITS + 10:
        raise InputError(f"a number is past the limit of {limits.MAX_DIGITS:,} digits")
    exponent = -int(magnitude) if exponent_text and exponent_text[0] == "-" else int(magnitude)
    return fmpz(whole + fraction) * fmpq(10) ** (exponent - len(fraction))


class Parser:
    """Recursive descent over sums, products and powers."""

    _pattern = re.compile(TOKEN)
    _most_tokens = limits.MAX_TOKENS

    def __init__(self, text: str) -> None:
        self._text, self._plain = text, normalise(text)
        found = list(islice(self._pattern.finditer(self._plain), self._most_tokens + 1))
        if len(found) > self._most_tokens:
            raise InputError(f"an expression is past the limit of {self._most_tokens:,} symbols")
        if not found:
            raise InputError("a number is missing")
        self._tokens = [*(match[0] for match in found), ""]
        self._offsets = [*(match.start() for match in found), len(self._plain)]
        self._position = 0
        self._depth = 0

    def whole(self) -> Node:
        node = self._sum()
        if self._next:
            raise self._unexpected()
        return node

    @property
    def _next(self) -> str:
        return self._tokens[self._position]

    def _take(self) -> str:
        token = self._next
        self._position += bool(token)
        return token

    def _error(self, cause: str, position: int | None = None) -> InputError:
        where = place(self._text, self._offsets[self._position if position is None else position])
        return InputError(f"cannot read {quoted(self._text.strip())} {where}: {cause}")

    def _unexpected(self) -> InputError:
        return self._error(
            f"unexpected {quoted(self._next)}" if self._next else "it ends too early"
        )

    def _close(self, opened: int) -> None:
        """Take the bracket that closes the one at that position."""
        bracket = self._tokens[opened]
        if not self._next:
            raise self._error(f"{bracket!r} is never closed", opened)
        if self._next != CLOSERS[bracket]:
            raise self._unexpected()
        self._take()

    def _continues(self) -> bool:
        """Whether the next token may go on with the expression before it."""
        return True

    def _sum(self) -> Node:
        first, rest = self._product(), []
        while self._next in ("+", "-") and self._continues():
            rest.append((self._take(), self._product()))
        return Chain(first, tuple(rest)) if rest else first

    def _product(self) -> Node:
        first = self._signed()
        rest: list[tuple[str, Node]] = []
        while True:
            if self._next in ("*", "/"):
                rest.append((self._take(), self._signed()))
            elif (self._next in CLOSERS or self._next.isidentifier()) and self._continues():
                if rest and rest[-1][0] == "/":
                    raise self._error(
                        "a/b c is ambiguous; write a/(b c) for a longer divisor, or a/b*c"
                    )
                rest.append(("*", self._signed()))
            else:
                return Chain(first, tuple(rest)) if rest else first

    def _signed(self) -> Node:
        self._depth += 1
        if self._depth > limits.MAX_NESTING:
            raise InputError(f"an expression is nested past the limit of {limits.MAX_NESTING}")
        if self._next in ("+", "-"):
            node: Node = Chain(fmpq(0), ((self._take(), self._signed()),))
        else:
            node = self._atom()
            if self._next in ("^", "**"):
                self._take()
                node = Power(node, self._signed())
        self._depth -= 1
        return node

    def _atom(self) -> Node:
        start, token = self._position, self._take()
        if number := _NUMBER.fullmatch(token):
            is_e = self._next in ("e", "E") and self._continues()
            if is_e and self._tokens[self._position + 1] != "^":
                raise self._error("an exponent is incomplete")
            return _literal(number[1], number[2])
        if token in CLOSERS:
            inner = self._sum()
            self._close(start)
            return inner
        if token in FUNCTIONS:
            if self._next not in CLOSERS:
                raise self._error(f"{token} needs its argument in parentheses")
            return Call(token, self._atom())
        if token.isidentifier():
            return Name(token)
        self._position = start
        raise self._unexpected()
