"""One number against its enclosure. Only exact arithmetic decides."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from extremal.errors import InputError, UndecidedError, blaming, quoted
from extremal.notation.writing import exact_text
from extremal.validate.values import (
    Interval,
    NotANumberError,
    Value,
    read_value,
    true_value,
)
from extremal.validate.verdicts import AnswerVerdict, Outcome

DEFAULT_RTOL, DEFAULT_ATOL = "1e-6", "1e-12"
_LARGEST_DOUBLE = Fraction(sys.float_info.max)


@dataclass(frozen=True, slots=True)
class Tolerance:
    """An answer is right if abs(answer - truth) <= atol + rtol * abs(truth)."""

    rtol: Fraction
    atol: Fraction

    @staticmethod
    def read(rtol: object = DEFAULT_RTOL, atol: object = DEFAULT_ATOL) -> Tolerance:
        tolerance = Tolerance(_read_limit(rtol, "rtol"), _read_limit(atol, "atol"))
        if tolerance.rtol >= 1:
            raise InputError("must be below 1, or zero would pass for every answer", "rtol")
        return tolerance

    @property
    def texts(self) -> tuple[str, str]:
        rtol, atol = (exact_text(fmpq(*x.as_integer_ratio())) for x in (self.rtol, self.atol))
        return rtol, atol

    def accepts(self, answer: Value, truth: Value, scale: Interval | None = None) -> bool | None:
        """None if the edge of the tolerance falls inside the enclosure.

        `scale` replaces abs(truth). An interval must hold the truth, whatever the tolerance.
        """
        if answer.is_interval:
            parts = [(answer.re, truth.re), (answer.im, truth.im)]
            if all(mine.lo <= true.lo and true.hi <= mine.hi for mine, true in parts):
                return True
            return False if any(a.hi < t.lo or t.hi < a.lo for a, t in parts) else None
        if truth.is_infinite:
            return answer == truth
        if answer.is_infinite:
            return False if truth.is_bounded else None
        if scale is None and answer.is_real and truth.is_real:
            # The excess is linear in the truth between these corners, so it is extreme at one.
            got, (lo, hi) = answer.re.lo, truth.re
            corners = [lo, hi, *(x for x in (got, Fraction(0)) if lo < x < hi)]
            excess = [abs(got - x) - self.rtol * abs(x) for x in corners]
            least, most = min(excess), max(excess)
        else:
            error, size = answer.minus(truth).size, scale or truth.size
            least, most = error.lo - self.rtol * size.hi, error.hi - self.rtol * size.lo
        return True if most <= self.atol else False if least > self.atol else None

    def judge(
        self, got: Any, stored: Mapping[str, Any], scale: Interval | None = None
    ) -> AnswerVerdict:
        """The verdict on a JSON value, where the true one exists."""
        expected = without_extras(stored)
        answer = read_answer(got, expected)
        if isinstance(answer, AnswerVerdict):
            return answer
        truth = true_value(stored)
        if answer.is_interval and not answer.is_bounded and not answer.is_infinite:
            if self.accepts(answer, truth) is not False:
                return AnswerVerdict(Outcome.UNSUPPORTED, got, expected, "an unbounded interval")
        elif answer.is_infinite and not truth.is_infinite:
            same_side = (answer.re.lo > 0) == (truth.re.lo > 0)
            if truth.re.size.lo > _LARGEST_DOUBLE and same_side:
                return AnswerVerdict(
                    Outcome.CONVENTION, got, expected, "past the range of a double"
                )
        accuracy = _accuracy(answer, truth, scale)
        accepted = self.accepts(answer, truth, scale)
        if accepted:
            # With no `rtol` at all, the digits are of interest as long as there are any.
            relative = Tolerance(self.rtol or Fraction(1, 10), Fraction(0))
            within_atol = (
                accuracy[0] is not None and relative.accepts(answer, truth, scale) is False
            )
            return AnswerVerdict(
                Outcome.PASS, got, expected, "", *accuracy, within_atol=within_atol
            )
        if accepted is None:
            return AnswerVerdict(
                Outcome.UNDECIDED, got, expected, "the enclosure does not settle it"
            )
        note = "the interval does not hold the true value" if answer.is_interval else ""
        if self.accepts(answer.negated(), truth, scale):
            note = "the sign is reversed"
        return AnswerVerdict(Outcome.WRONG, got, expected, note, *accuracy)


def read_answer(got: Any, expected: Any = None) -> Value | AnswerVerdict:
    """The number, or the verdict on something that is none."""
    if got is None:
        return AnswerVerdict(Outcome.MISSING, got, expected, "null, but the quantity exists")
    try:
        return read_value(got)
    except NotANumberError:
        return AnswerVerdict(Outcome.NAN, got, expected)
    except InputError as error:
        return AnswerVerdict(Outcome.GARBAGE, got, expected, error.cause)
    except UndecidedError as error:
        return AnswerVerdict(Outcome.UNDECIDED, got, expected, str(error))


def without_extras(stored: Any) -> Any:
    """A piece of a result, with only the ends of each enclosure."""
    if isinstance(stored, list):
        return [without_extras(entry) for entry in stored]
    if isinstance(stored, Mapping):
        return {key: without_extras(entry) for key, entry in stored.items() if key != "double"}
    return stored


def _read_limit(given: object, name: str) -> Fraction:
    with blaming(name):
        value = read_answer(str(given))
        if isinstance(value, AnswerVerdict) or value.is_interval or not value.is_real:
            raise InputError(f"{quoted(given)} is not a number")
        if value.re.lo < 0 or value.is_infinite:
            raise InputError("must be finite and not negative")
        return value.re.lo


def _log2(x: Fraction) -> float:
    return math.log2(x.numerator) - math.log2(x.denominator)


def _accuracy(
    answer: Value, truth: Value, scale: Interval | None
) -> tuple[float | None, float | None]:
    """Correct digits and ULPs, at the enclosure's far end. Neither is defined for a true zero."""
    size = (scale or truth.size).lo
    if not size or not truth.is_bounded:
        return None, None
    if not answer.is_bounded:
        return 0.0, None
    error = answer.minus(truth).size.hi
    if not error:
        return math.inf, 0.0
    digits = (_log2(size) - _log2(error)) * math.log10(2)
    exponent = size.numerator.bit_length() - size.denominator.bit_length()
    exponent -= Fraction(2) ** exponent > size
    ulps = error / Fraction(2) ** (max(exponent, -1022) - 52)
    return max(0.0, math.floor(digits * 10) / 10), float(min(ulps, _LARGEST_DOUBLE))
