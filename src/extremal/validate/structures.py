"""Judges numbers, words and nested lists of them, entry by entry."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from extremal.validate.tolerance import Tolerance, read_answer, without_extras
from extremal.validate.values import Interval, Value, is_number, point, true_value
from extremal.validate.verdicts import AnswerVerdict, Outcome, worst

_WORDS = {"yes": "true", "1": "true", "no": "false", "0": "false"}
_WORDS |= {"max": "maximum", "min": "minimum"}


def as_list(got: Any) -> list[Any]:
    """MATLAB and Octave write a list of one number as the number."""
    return got if isinstance(got, list) else [] if got is None else [got]


def largest(stored: Iterable[Mapping[str, Any]]) -> Interval:
    sizes = [true_value(entry).size for entry in stored] or [Interval(Fraction(0), Fraction(0))]
    return Interval(max(size.lo for size in sizes), max(size.hi for size in sizes))


def judge_entry(
    got: Any, stored: Mapping[str, Any], tolerance: Tolerance, scale: Interval
) -> AnswerVerdict:
    """A number in a list. A true zero is measured against `scale`, the list's largest entry."""
    return tolerance.judge(got, stored, scale if true_value(stored).is_zero else None)


def judge_word(got: Any, truth: str | bool) -> AnswerVerdict:
    word = str(got).strip().lower()
    if _WORDS.get(word, word) == str(truth).lower():
        return AnswerVerdict(Outcome.PASS, got, truth)
    return AnswerVerdict(Outcome.MISSING if got is None else Outcome.WRONG, got, truth)


def judge_absent(got: Any) -> AnswerVerdict:
    """An answer where the quantity doesn't exist."""
    if got is None:
        return AnswerVerdict(Outcome.PASS)
    answer = read_answer(got)
    if isinstance(answer, AnswerVerdict) and answer.outcome is not Outcome.NAN:
        return answer
    if isinstance(answer, AnswerVerdict) or answer.is_infinite:
        return AnswerVerdict(
            Outcome.CONVENTION, got, None, "stands for a quantity that doesn't exist"
        )
    return AnswerVerdict(Outcome.WRONG, got, None, "the quantity doesn't exist")


def judge_structure(got: Any, stored: Any, tolerance: Tolerance) -> AnswerVerdict:
    return worst(_entries(got, stored, tolerance, largest(_numbers(stored)), ""))


def _numbers(stored: Any) -> Iterator[Mapping[str, Any]]:
    if is_number(stored):
        yield stored
    elif isinstance(stored, list | Mapping):
        for entry in stored.values() if isinstance(stored, Mapping) else stored:
            yield from _numbers(entry)


def _entries(
    got: Any, stored: Any, tolerance: Tolerance, scale: Interval, place: str
) -> Iterator[AnswerVerdict]:
    if isinstance(stored, list) and len(as_list(got)) == len(stored):
        for index, (mine, true) in enumerate(zip(as_list(got), stored, strict=True)):
            yield from _entries(mine, true, tolerance, scale, f"{place}[{index}]")
    elif isinstance(stored, Mapping) and not is_number(stored) and isinstance(got, Mapping):
        for key, true in stored.items():
            yield from _entries(got.get(key), true, tolerance, scale, f"{place}.{key}")
    else:
        verdict = _leaf(got, stored, tolerance, scale)
        yield verdict.at(f"entry {place}") if place else verdict


def _leaf(got: Any, stored: Any, tolerance: Tolerance, scale: Interval) -> AnswerVerdict:
    if stored is None:
        return judge_absent(got)
    if is_number(stored):
        return judge_entry(got, stored, tolerance, scale)
    if isinstance(stored, list):
        count = len(as_list(got))
        outcome = Outcome.MISSING if count < len(stored) else Outcome.WRONG
        return AnswerVerdict(
            outcome, got, without_extras(stored), f"{count} entries, not {len(stored)}"
        )
    if isinstance(stored, Mapping):
        note = f"an object with {', '.join(stored)} is needed"
        return AnswerVerdict(Outcome.GARBAGE, got, without_extras(stored), note)
    if isinstance(stored, str | bool):
        return judge_word(got, stored)
    index = read_answer(got, stored)
    if not isinstance(index, Value):
        return index
    return AnswerVerdict(Outcome.PASS if index == point(stored) else Outcome.WRONG, got, stored)
