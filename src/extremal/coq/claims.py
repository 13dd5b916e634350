"""The inequalities that the checker in proofs/library/Checker.v proves, and their constants."""

from __future__ import annotations

from typing import NamedTuple

from flint import fmpq

from extremal.errors import UndecidedError
from extremal.notation.decimals import rounded
from extremal.results.enclosure import Enclosure

GUARD_DIGITS = 5  # what the engine is asked for beyond the digits of the theorem


class SignalBound(NamedTuple):
    """sign * (the signal's derivative of that order) is below `height` from `start` to `end`.

    An `end` of None is for ever. In discrete time, times count samples.
    """

    strict: bool
    order: int
    sign: int
    height: fmpq
    start: fmpq
    end: fmpq | None


class SignalBounds(list[SignalBound]):
    """Each method adds a claim, and returns the Coq term for its proof."""

    def below(
        self,
        sign: int,
        height: fmpq | int,
        start: fmpq | int = 0,
        end: fmpq | int | None = None,
        order: int = 0,
        strict: bool = True,
    ) -> str:
        last = None if end is None else fmpq(end)
        self.append(SignalBound(strict, order, sign, fmpq(height), fmpq(start), last))
        return f"(claim_number F {len(self) - 1})"

    def reaches(self, sign: int, height: fmpq | int, time: fmpq | int, order: int = 0) -> str:
        """sign * derivative >= height at that time."""
        return self.below(-sign, -height, time, time, order, strict=False)


def short_decimal(x: fmpq, digits: int, upward: bool) -> fmpq:
    mantissa, exponent = rounded(x, digits, upward)
    unit = fmpq(10) ** max(0, len(str(abs(mantissa))) - digits)  # `rounded` may keep a digit more
    kept = (mantissa / unit).ceil() if upward else (mantissa / unit).floor()
    return kept * unit * fmpq(10) ** exponent


def ends(enclosure: Enclosure, what: str) -> tuple[fmpq, fmpq]:
    if not enclosure.is_finite:
        raise UndecidedError(f"{what} is not certified")
    low, high = (fmpq(*end.as_integer_ratio()) for end in enclosure.bounds())
    return low, high


def bracket(low: fmpq, high: fmpq, digits: int) -> tuple[fmpq, fmpq]:
    """Short decimals on either side of a positive interval: a touched bound has no proof."""
    room = fmpq(1, 10 ** (digits + 1))
    return (
        short_decimal(low * (1 - room), digits, False),
        short_decimal(high * (1 + room), digits, True),
    )


def time_of_extreme(time: Enclosure, digits: int) -> fmpq:
    """Where several times tie for an extreme, the hull of them starts at one of them."""
    return short_decimal(ends(time, "the time of the peak")[0], max(digits, 10) + 3, False)
