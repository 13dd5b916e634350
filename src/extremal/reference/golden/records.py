"""From a case to its line in the corpus.

A case is solved with spare digits and rounded outward to a fixed number, so that the stored text
depends on the true value alone, and not on how tight the engine's balls happened to be.
"""

from __future__ import annotations

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from itertools import count
from typing import Any

from flint import fmpq, fmpz

from extremal.errors import InputError, UndecidedError
from extremal.notation.decimals import decimal_text
from extremal.notation.reading import read_complex
from extremal.reference.condition import condition_of
from extremal.reference.golden.flags import flags_of
from extremal.results.enclosing import enclose
from extremal.tasks.description import CaseDefinition
from extremal.tasks.inputs import COLUMNS, DATA, Form
from extremal.tasks.table import Json, solve, task_of

DIGITS = 50
_STORED_DIGITS = 52  # two units of the last are within 10^-50 of the value
_WORKING_DIGITS = 70
_MOST_POINTS, _PINNED_POINTS = 8, 5


def record_of(case: CaseDefinition) -> Json:
    result = _certified(case.problem)
    if not case.id.startswith(f"{task_of(result['problem']).name}/"):
        raise InputError(f"it belongs in {task_of(result['problem']).name}.jsonl")
    if (until := _horizon(result)) is not None:
        result = _certified(case.problem | {"until": until})
    record: Json = {"id": case.id} | stored(result)
    record["problem"]["digits"] = DIGITS
    record |= {"source": case.source, "binary64": is_binary64(record["problem"])}
    record["doubles"] = nearest_doubles(record["problem"])
    record["condition"] = condition_of(record)
    record["flags"] = [*case.flags, *flags_of(record)]
    return record


def _certified(problem: Json) -> Json:
    result = solve(problem, _WORKING_DIGITS)
    if result["status"] != "certified":
        raise UndecidedError("; ".join(result["reasons"]))
    return result


def _horizon(result: Json) -> str | None:
    """Where to end a long or endless list: a short binary fraction well between two points."""
    points = result.get("stationary")
    if points is None or result["problem"]["until"] is not None:
        return None
    if result["complete_until"]["lo"] == "inf" and len(points) <= _MOST_POINTS:
        return None
    if len(points) <= _PINNED_POINTS:
        raise UndecidedError("it needs an until of its own")
    start, end = (Fraction(p["time"]["lo"]) for p in points[_PINNED_POINTS - 1 :][:2])
    start, end = (4 * start + end) / 5, (start + 4 * end) / 5
    steps = (Fraction(2) ** -power for power in count(-int(end).bit_length()))
    return str(next(time for step in steps if (time := end // step * step) > start))


def stored(value: Any) -> Any:
    """A result with each enclosure rounded outward for storage, and given its double."""
    if isinstance(value, list):
        return [stored(item) for item in value]
    if not isinstance(value, dict):
        return value
    if "lo" not in value:
        return {key: stored(item) for key, item in value.items()}
    low, high = Decimal(value["lo"]), Decimal(value["hi"])
    if low < high and low <= 0 <= high:
        high = max(-low, high, Decimal(f"1e-{_STORED_DIGITS}"))
        low = -high
    ends = _text(low, ROUND_FLOOR), _text(high, ROUND_CEILING)
    # Rounding is monotonic: if both ends give one double, so does all between them.
    double = float(ends[0])
    decided = double == float(ends[1]) and math.isfinite(double)
    return {"lo": ends[0], "hi": ends[1], "double": double if decided else None}


def _text(end: Decimal, rounding: str) -> str:
    if end.is_infinite():
        return str(float(end))
    negative, digits, exponent = (
        Context(_STORED_DIGITS, rounding, MIN_EMIN, MAX_EMAX).plus(end).as_tuple()
    )
    return decimal_text(fmpz("-" * negative + "".join(map(str, digits))), int(exponent))


def nearest_doubles(problem: Json) -> Json:
    """The problem's numbers for readers that have no parser of exact text."""

    def nearest(key: str, text: str | list[str]) -> Any:
        if isinstance(text, list):
            return [None if entry == "?" else nearest(key, entry) for entry in text]
        z = read_complex(text)
        re, im = (float(enclose(part, _WORKING_DIGITS)) for part in (z.real, z.imag))
        return {"re": re, "im": im} if key == "roots" else re

    numeric = (key for key, given in COLUMNS.items() if given.form in (Form.NUMBERS, Form.NUMBER))
    return {key: nearest(key, problem[key]) for key in numeric if problem.get(key)}


def is_binary64(problem: Json) -> bool:
    """Whether every number that defines the system is exactly a double."""
    given = [problem[key] for key in DATA if key in problem]
    texts = [text for entry in given for text in (entry if isinstance(entry, list) else [entry])]
    numbers = [read_complex(text) for text in texts if text != "?"]
    return all(_is_double(part) for z in numbers for part in (z.real, z.imag))


def _is_double(x: object) -> bool:
    if not isinstance(x, fmpq) or abs(x) >= fmpq(2) ** 1023:
        return False
    exact = Fraction(int(x.p), int(x.q))
    return Fraction(float(exact)) == exact
