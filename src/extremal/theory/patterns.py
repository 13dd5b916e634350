"""Multiplicity patterns of roots, written like "r2,p": a double real root and one pair."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from extremal.errors import InputError, quoted
from extremal.numbers.complex import Complex
from extremal.theory.formula import MAX_ORDER


class Pattern(NamedTuple):
    """The multiplicities of the distinct real roots, and of the distinct pairs."""

    reals: tuple[int, ...]
    pairs: tuple[int, ...]

    @staticmethod
    def read(text: object) -> Pattern:
        squeezed = re.sub(r"[\s,+]", "", text.lower()) if isinstance(text, str) else ""
        if not re.fullmatch(r"(?:[rp](?:[1-9][0-9]{0,5})?)+", squeezed):
            raise InputError(
                f"{quoted(text)} is not a pattern; write r for a real root and p for a pair, "
                "each with its multiplicity, as in r2,p",
                "pattern",
            )
        reals, pairs = (
            tuple(sorted((int(m or 1) for m in re.findall(f"{x}([0-9]*)", squeezed)), reverse=True))
            for x in "rp"
        )
        pattern = Pattern(reals, pairs)
        if not 2 <= pattern.order <= MAX_ORDER:
            raise InputError(f"the order must be from 2 to the limit of {MAX_ORDER}", "pattern")
        return pattern

    @property
    def order(self) -> int:
        return sum(self.reals) + 2 * sum(self.pairs)

    def __str__(self) -> str:
        parts = zip("rp", self, strict=True)
        return ",".join(f"{x}{m if m > 1 else ''}" for x, counts in parts for m in counts)

    def roots(self, coordinates: Sequence[Any]) -> list[Any]:
        """All the roots, from each real one and then each pair's alpha and omega."""
        first = len(self.reals)
        found = [s for s, count in zip(coordinates, self.reals, strict=False) for _ in range(count)]
        for k, count in enumerate(self.pairs):
            upper = Complex(*coordinates[first + 2 * k : first + 2 * k + 2])
            found += [upper, upper.conjugate()] * count
        return found


def _partitions(total: int, largest: int) -> list[tuple[int, ...]]:
    if not total:
        return [()]
    firsts = range(min(total, largest), 0, -1)
    return [(first, *rest) for first in firsts for rest in _partitions(total - first, first)]


def patterns_of_order(order: int) -> list[Pattern]:
    return [
        Pattern(reals, pairs)
        for count in range(order // 2 + 1)
        for pairs in _partitions(count, count)
        for reals in _partitions(order - 2 * count, order)
    ]
