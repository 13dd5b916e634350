"""The grammar of typed models: expressions, with calls, arrays and assignments as in MATLAB."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from flint import fmpq

from extremal import limits
from extremal.errors import InputError
from extremal.notation.syntax import CLOSERS, TOKEN, Chain, Parser


class Located(NamedTuple):
    """A factor, and the offset in the normalised text at which it starts."""

    node: Any
    offset: int


class Apply(NamedTuple):
    """A call of a model function. `name=value` among the arguments is `'name', value`."""

    function: str
    arguments: tuple[Any, ...]


class Rows(NamedTuple):
    """An array: the blocks of each row stand side by side, and the rows below each other."""

    rows: tuple[tuple[Any, ...], ...]


class Transposed(NamedTuple):
    operand: Any


class TypedPlusMinus(NamedTuple):
    """An entry of an array that was typed as a+-b."""

    operand: Any


_LEFT_SIDE = (["="], ["(", "s", ")", "="], ["(", "z", ")", "="])
_SEPARATORS = ("", ",", ";", *CLOSERS.values())


class ModelParser(Parser):
    """Square brackets make an array where one is expected, and elsewhere group, as in 1/[s(s+1)].

    Arrays are expected in the arguments of `array_functions`, and as the whole of a definition.
    """

    # A quote straight after an operand transposes it. Any other begins a string.
    _pattern = re.compile(rf"""(?<![\w.)\]}}'])'[^'\n]*'|"[^"\n]*"|\+/-|{TOKEN}""")
    _most_tokens = limits.MAX_MODEL_TOKENS

    def __init__(
        self, text: str, functions: Collection[str], array_functions: Collection[str]
    ) -> None:
        super().__init__(text)
        self._functions, self._array_functions = set(functions), array_functions
        self._expects_arrays = False
        self._spaces_separate = False
        self._counted = 0
        self._closers: dict[int, int] = {}
        opened = []
        for position, token in enumerate(self._tokens):
            if token in CLOSERS:
                opened.append(position)
            elif token in CLOSERS.values() and opened:
                self._closers[opened.pop()] = position

    def statements(self) -> list[tuple[str | None, Any]]:
        """Each expression, with the name that it defines. The last one is the model."""
        found: list[tuple[str | None, Any]] = []
        while self._next or not found:
            name, start = None, self._position + 1
            for side in _LEFT_SIDE:
                if self._next.isidentifier() and self._tokens[start : start + len(side)] == side:
                    name, self._position = self._next, start + len(side)
            end = self._closers.get(self._position, -1) + 1
            is_followed = end and self._tokens[end] in (";", "'") and end + 2 < len(self._tokens)
            self._expects_arrays = bool(name and is_followed and self._next == "[")
            found.append((name, self._sum()))
            self._functions.discard(name or "")
            if self._next not in ("", ";") or (name is None and self._tokens[self._position :][2:]):
                raise self._unexpected()
            self._take()
        return found

    def array(self) -> Any:
        """The whole text as the inside of an array."""
        self._expects_arrays = True
        rows = self._rows()
        if self._next:
            raise self._unexpected()
        return Located(rows, 0)

    def _take(self) -> str:
        self._counted += 1
        if self._counted > limits.MAX_TOKENS:
            raise InputError(f"an expression is past the limit of {limits.MAX_TOKENS:,} symbols")
        return super()._take()

    def _space_before(self, position: int) -> str:
        end = self._offsets[position - 1] + len(self._tokens[position - 1])
        return self._plain[end : self._offsets[position]]

    def _continues(self) -> bool:
        # In an array, `1 -2` is two entries and `1 - 2` is one.
        if not self._spaces_separate or not self._space_before(self._position):
            return True
        is_sign = self._next in ("+", "-", "±", "+/-")
        return is_sign and bool(self._space_before(self._position + 1))

    def _signed(self) -> Any:
        offset = self._offsets[self._position]
        return Located(super()._signed(), offset)

    def _atom(self) -> Any:
        node: Any
        token = self._next
        outer = self._expects_arrays, self._spaces_separate
        if len(token) > 1 and token[0] in "'\"":
            return self._take()[1:-1]
        if token in self._functions and self._tokens[self._position + 1] == "(":
            node = self._call()
        elif token in CLOSERS and self._expects_arrays and self._opens_array():
            opened, _ = self._position, self._take()
            node = self._rows()
            self._close(opened)
        else:
            self._spaces_separate &= token not in CLOSERS
            node = super()._atom()
        self._expects_arrays, self._spaces_separate = outer
        if self._next == "'":
            self._take()
            return Transposed(node)
        return node

    def _opens_array(self) -> bool:
        """Round brackets make an array only as a whole argument, or around commas."""
        start = self._position
        if self._next != "(":
            return True
        end = self._closers.get(start, start)
        is_whole = self._tokens[start - 1] in ("(", ",") and self._tokens[end + 1] in (")", ",")
        is_argument = not self._spaces_separate and self._tokens[start - 1] != "("
        is_first = start >= 2 and self._tokens[start - 2] in self._array_functions
        if is_whole and (is_argument or is_first):
            return True
        position = start + 1
        while position < end and self._tokens[position] != ",":
            position = self._closers.get(position, position) + 1
        return position < end

    def _call(self) -> Apply:
        function = self._take()
        opened, _ = self._position, self._take()
        self._expects_arrays, self._spaces_separate = function in self._array_functions, False
        arguments: list[Any] = []
        while self._next not in (")", ""):
            if self._next.isidentifier() and self._tokens[self._position + 1] == "=":
                arguments.append(self._take())
                self._take()
            arguments.append(self._sum())
            if self._next != ",":
                break
            self._take()
        self._close(opened)
        return Apply(function, tuple(arguments))

    def _rows(self) -> Rows:
        self._spaces_separate, counted = True, self._counted
        rows: list[list[Any]] = [[]]
        separators: set[str] = set()
        while self._next and self._next not in CLOSERS.values():
            self._counted = 0  # the limit on symbols holds for each entry
            if self._next == ";":
                self._take()
                rows.append([])
                separators.clear()
                continue
            if rows[-1]:
                has_comma = self._next == "," and self._take()
                space = self._space_before(self._position)
                if self._next in _SEPARATORS and self._next != ",":
                    continue
                if not has_comma and not space:
                    raise self._unexpected()
                if not has_comma and "\n" in space:
                    rows.append([])
                    separators.clear()
                elif len(separators := separators | {"," if has_comma else " "}) > 1:
                    raise self._error(
                        "the list mixes separators; part the numbers by commas or by spaces, "
                        "and write decimals with a point"
                    )
            rows[-1] += self._entries()
        self._counted = counted
        filled = [tuple(row) for row in rows if row]
        if len(filled) == 1 and all(_is_array(entry) for entry in filled[0]):
            filled = [(entry,) for entry in filled[0]]  # Python's list of rows
        return Rows(tuple(filled))

    def _entries(self) -> list[Any]:
        """One entry, or the two of a±b."""
        start = self._position
        centre = fmpq(0) if self._next in ("±", "+/-") else self._sum()
        if self._next in ("±", "+/-") and (self._position == start or self._continues()):
            self._take()
            offset = self._product()
            return [Chain(centre, ((sign, offset),)) for sign in "+-"]
        typed = self._plain[self._offsets[start] : self._offsets[self._position]]
        return [TypedPlusMinus(centre) if "+-" in typed and not _is_array(centre) else centre]


def _is_array(node: Any) -> bool:
    inner = node.node if isinstance(node, Located) else node
    return isinstance(inner, Rows) or (isinstance(inner, Apply) and inner.function == "c")
