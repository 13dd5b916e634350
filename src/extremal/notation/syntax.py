"""The grammar of numbers and expressions. Text becomes a tree; nothing is executed."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TypeAlias

from flint import fmpq, fmpz

from extremal import limits
from extremal.errors import InputError, quoted

FUNCTIONS = frozenset({"sqrt", "cbrt", "exp", "log", "ln", "sin", "cos", "tan", "atan"})


@dataclass(frozen=True, slots=True)
class Name:
    text: str


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    argument: Node


@dataclass(frozen=True, slots=True)
class Power:
    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Chain:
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
_TOKEN = re.compile(rf"{_LITERAL}|[^\W\d]\w*|\*\*|\S")
_NUMBER = re.compile(_LITERAL)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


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
    tokens = []
    for match in _TOKEN.finditer(normalise(text)):
        tokens.append(match[0])
        if len(tokens) > limits.MAX_TOKENS:
            raise InputError(f"an expression is past the limit of {limits.MAX_TOKENS:,} symbols")
    if not tokens:
        raise InputError("a number is missing")
    return _Parser(text, tokens).whole()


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


class _Parser:
    def __init__(self, text: str, tokens: list[str]) -> None:
        self._text = text
        self._tokens = [*tokens, ""]
        self._position = 0
        self._depth = 0

    def whole(self) -> Node:
        node = self._sum()
        if self._next:
            raise self._error(f"unexpected {quoted(self._next)}")
        return node

    @property
    def _next(self) -> str:
        return self._tokens[self._position]

    def _take(self) -> str:
        token = self._next
        self._position += bool(token)
        return token

    def _error(self, cause: str) -> InputError:
        return InputError(f"cannot read {quoted(self._text.strip())}: {cause}")

    def _sum(self) -> Node:
        first, rest = self._product(), []
        while self._next in ("+", "-"):
            rest.append((self._take(), self._product()))
        return Chain(first, tuple(rest)) if rest else first

    def _product(self) -> Node:
        first = self._signed()
        rest: list[tuple[str, Node]] = []
        while True:
            if self._next in ("*", "/"):
                rest.append((self._take(), self._signed()))
            elif self._next in _CLOSERS or self._next.isidentifier():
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
        token = self._take()
        if number := _NUMBER.fullmatch(token):
            if self._next in ("e", "E") and self._tokens[self._position + 1] != "^":
                raise self._error("an exponent is incomplete")
            return _literal(number[1], number[2])
        if token in _CLOSERS:
            inner = self._sum()
            if (closer := self._take()) != _CLOSERS[token]:
                found = f"unexpected {quoted(closer)}" if closer else f"{token!r} is never closed"
                raise self._error(found)
            return inner
        if token in FUNCTIONS:
            if self._next not in _CLOSERS:
                raise self._error(f"{token} needs its argument in parentheses")
            return Call(token, self._atom())
        if token.isidentifier():
            return Name(token)
        raise self._error(f"unexpected {quoted(token)}" if token else "it ends too early")
