"""A part of a record, which knows its path and notes which of its keys have been looked at."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Number, power
from extremal.checker.arithmetic.functions import is_real
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.parser import parse
from extremal.checker.arithmetic.polynomials import Polynomial
from extremal.checker.workspace import BadRecordError

Extended: TypeAlias = Lazy | float  # the floats are inf and -inf

_DECIMAL = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eE]([+-]?[0-9]{1,1000}))?")
_MAX_LENGTH = 1_000  # of a list of exact numbers


class StoredValue:
    def __init__(self, value: Any, path: str = "") -> None:
        self.value, self.path = value, path
        self._parts: dict[str | int, StoredValue] = {}
        self._is_closed = False

    def malformed(self, cause: str) -> BadRecordError:
        return BadRecordError(f"{self.path or 'the record'} {cause}")

    @property
    def is_null(self) -> bool:
        return self.value is None

    def __contains__(self, key: str) -> bool:
        if not isinstance(self.value, dict):
            raise self.malformed("must be an object")
        return key in self.value

    def __getitem__(self, key: str) -> StoredValue:
        if key not in self:
            raise self.malformed(f"has no {key!r}")
        return self.get(key)

    def get(self, key: str, default: Any = None) -> StoredValue:
        if key not in self._parts:
            value = self.value[key] if key in self else default
            self._parts[key] = StoredValue(value, f"{self.path}.{key}".lstrip("."))
        return self._parts[key]

    def names(self) -> list[str]:
        if not isinstance(self.value, dict):
            raise self.malformed("must be an object")
        return list(self.value)

    def items(self) -> list[StoredValue]:
        if not isinstance(self.value, list):
            raise self.malformed("must be a list")
        if not self._parts:
            self._parts = {k: StoredValue(x, f"{self.path}[{k}]") for k, x in enumerate(self.value)}
        return list(self._parts.values())

    def close(self) -> None:
        """Nothing inside needs a verdict of its own."""
        self._is_closed = True

    def unread(self) -> Iterator[str]:
        """The paths of the keys that no check has asked for."""
        if not self._is_closed:
            if isinstance(self.value, dict):
                missed = (key for key in self.value if key not in self._parts)
                yield from (f"{self.path}.{key}".lstrip(".") for key in missed)
            elif isinstance(self.value, list) and self.value and not self._parts:
                yield self.path
            for part in self._parts.values():
                yield from part.unread()

    def whole(self, least: int, most: int) -> int:
        x = self.value
        if type(x) not in (int, Decimal) or not least <= x <= most or x != int(x):
            raise self.malformed(f"must be a whole number from {least} to {most}")
        return int(x)

    def number(self) -> Number:
        try:
            return parse(self.value)
        except BadRecordError as error:
            raise BadRecordError(f"{self.path}: {error}") from None

    def real(self) -> Number:
        if not is_real(number := self.number()):
            raise self.malformed("must be real")
        return number

    def short_list(self) -> list[StoredValue]:
        if len(items := self.items()) > _MAX_LENGTH:
            raise self.malformed(f"has more than {_MAX_LENGTH} entries")
        return items

    def numbers(self) -> list[Number]:
        return [item.number() for item in self.short_list()]

    def reals(self) -> list[Number]:
        return [item.real() for item in self.short_list()]

    def polynomial(self) -> Polynomial:
        return self.reals()[::-1]

    @cached_property
    def ends(self) -> tuple[Extended, Extended]:
        """Of an enclosure."""
        return self["lo"]._end(), self["hi"]._end()

    def _end(self) -> Extended:
        if self.value in ("inf", "-inf"):
            return math.inf if self.value == "inf" else -math.inf
        if not isinstance(self.value, str) or not (match := _DECIMAL.fullmatch(self.value)):
            raise self.malformed("must be a decimal number in quotes")
        digits, exponent = Fraction(Decimal(match[1])), int(match[2] or 0)
        if abs(exponent) <= 2_000 or not digits:
            return Lazy.of(digits and digits * Fraction(10) ** exponent)
        extra = 2 * exponent.bit_length()
        scale = Lazy.cached(
            lambda bits: Ball.of(10, bits + extra) ** exponent,
            lambda: power(Fraction(10), exponent),
        )
        return scale * digits
