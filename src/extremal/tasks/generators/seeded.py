"""Seeded choices that stay the same in every Python release."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import TypeVar

from flint import fmpq

_Item = TypeVar("_Item")


class SeededRandom:
    """Uses `Random.random` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, seed: str) -> None:
        self._random = Random(seed).random

    def integer(self, least: int, most: int) -> int:
        return least + int(self._random() * (most - least + 1))

    def choice(self, items: Sequence[_Item]) -> _Item:
        return items[self.integer(0, len(items) - 1)]

    def sign(self) -> int:
        return self.choice((-1, 1))

    def quarters(self, least: int, most: int) -> fmpq:
        """A multiple of 1/4, and so exact in binary, from least/4 to most/4."""
        return fmpq(self.integer(least, most), 4)

    def power_of_two(self, least: int, most: int) -> fmpq:
        return fmpq(2) ** self.integer(least, most)
