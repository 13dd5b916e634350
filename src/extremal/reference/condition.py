"""How far each answer moves when the input is rounded to binary64: an estimate, not a proof."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from typing import Any

from flint import fmpq

from extremal.errors import InputError, UndecidedError
from extremal.notation.reading import read_complex, read_real
from extremal.numbers.complex import Complex
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, ball
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import DATA
from extremal.tasks.table import Json, problem_of, solve, task_of

_UNIT_BITS = 53
_DIGITS = 28
_EFFORT = 0.05
_TRIALS = (("first", 1), ("first", -1), ("second", 1), ("second", -1))
# A few random directions fall short of the worst one. The factor is not a round one, so that no
# simple ratio lands on a power of ten, where the engine's last digits would choose the side.
_MARGIN = Decimal("3.7")
_ILL_POSED = 10**15  # past this, rounding the input leaves no digit of the answer


def condition_of(result: Mapping[str, Any]) -> dict[str, int | str]:
    """For each quantity of a result, its relative change over that of the input, as a power of 10.

    The problem is solved again with each input number moved by up to 2^-53 of itself. "inf" means
    that this leaves no digit of the answer, or changes its shape: a count, a multiplicity, or
    whether it is finite.

    >>> condition_of(solve({"task": "residue", "num": "1", "den": "1 2 1"}))
    {'r': 'inf', 'p': 1000000000}
    """
    if result["problem"]["digits"] < _DIGITS:
        result = solve(problem_of(result), _DIGITS)
    with localcontext(Context(prec=2 * _DIGITS, Emin=MIN_EMIN, Emax=MAX_EMAX)):
        before = _quantities(result)
        worst = dict.fromkeys(before, Decimal(0))
        problem = _with_horizon(result)
        for seed, side in _TRIALS:
            after: dict[str, list[Json]] = {}
            with suppress(InputError, UndecidedError):
                nearby = solve(_perturbed(problem, seed, side), _DIGITS, _EFFORT)
                after = _quantities(_aligned(nearby, result))
            for name, numbers in before.items():
                worst[name] = max(worst[name], _largest_change(numbers, after.get(name, [])))
        return {name: _power_of_ten(change * 2**_UNIT_BITS) for name, change in worst.items()}


def _with_horizon(result: Mapping[str, Any]) -> Json:
    """Rates the listed points, not those that a perturbation adds long after the last of them."""
    problem = problem_of(result)
    if problem["task"] == "transient" and problem["until"] is None:
        lists = [result["stationary"], *(level["points"] for level in result["crossings"])]
        times = [Decimal(point["time"]["hi"]) for points in lists for point in points or ()]
        problem["until"] = f"{max(times, default=Decimal(0)) * Decimal('1.5'):.6e}"
    return problem


def _power_of_ten(ratio: Decimal) -> int | str:
    if ratio * _MARGIN > _ILL_POSED:
        return "inf"
    return int(10 ** math.ceil(max(ratio * _MARGIN, Decimal(1)).log10()))


def _perturbed(problem: Mapping[str, Any], seed: str, side: int) -> Json:
    """Equal roots round alike, so they move alike; and conjugates stay conjugate."""

    def moved(x: Exact, place: object) -> fmpq:
        value = x if isinstance(x, fmpq) else ball(x, BASE_BITS).mid().fmpq()
        random = SeededRandom(f"{seed}/{abs(value)}/{place}")
        share = fmpq(side * random.sign() * random.integer(1 << 10, 1 << 12), 1 << 12)
        return fmpq(value * (1 + share / 2**_UNIT_BITS))

    def entry(key: str, index: int, text: str) -> object:
        if text == "?":
            return text
        z, place = read_complex(text), key if key == "roots" else (key, index)
        return Complex(moved(z.real, place), moved(z.imag, "imaginary"))

    def entries(key: str, texts: str | list[str]) -> object:
        if isinstance(texts, str):
            return moved(read_real(texts), key)
        return [entry(key, index, text) for index, text in enumerate(texts)]

    with working_precision(BASE_BITS):
        return dict(problem) | {key: entries(key, problem[key]) for key in DATA if key in problem}


def _aligned(nearby: Json, result: Mapping[str, Any]) -> Json:
    """`nearby` with its roots in the order of the result's, which perturbing may change."""

    def nearest(root: Json, others: list[Json]) -> list[int]:
        distances = [_change(root, other) for other in others]
        return [k for k, distance in enumerate(distances) if distance == min(distances)]

    aligned = dict(nearby)
    for key in ("modes", "poles"):
        if result.get(key) and nearby.get(key):
            roots = [item["root"] for item in nearby[key]]
            aligned[key] = [nearby[key][nearest(item["root"], roots)[0]] for item in result[key]]
    if result.get("p") and nearby.get("p"):
        places = [nearest(pole, nearby["p"]) for pole in result["p"]]
        aligned["p"] = [nearby["p"][found[0]] for found in places]
        aligned["r"] = [
            nearby["r"][found[power - 1]]
            for found, power in zip(places, result["powers"], strict=True)
            if power <= len(found)
        ]
    return aligned


def _quantities(result: Mapping[str, Any]) -> dict[str, list[Json]]:
    task = task_of(result["problem"])
    keys = {path.partition(".")[0] for path in task.quantities}
    found: dict[str, list[Json]] = {}
    for key in filter(keys.__contains__, result):
        for path, number in _numbers(result[key], key):
            if not path.startswith(task.unrated):
                found.setdefault(path, []).append(number)
    return found


def _numbers(value: Any, path: str) -> Iterator[tuple[str, Json]]:
    if isinstance(value, list):
        for item in value:
            yield from _numbers(item, path)
    elif isinstance(value, dict) and ("lo" in value or "re" in value):
        yield path, value
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _numbers(item, f"{path}.{key}")


def _parts(number: Json) -> list[tuple[Decimal, Decimal]]:
    parts = (number["re"], number["im"]) if "re" in number else (number,)
    return [(Decimal(part["lo"]), Decimal(part["hi"])) for part in parts]


def _change(before: Json, after: Json) -> Decimal:
    """The least relative change that the enclosures allow; absolute where the answer is 0.

    Where a trial leaves a supremum undecided, the inner end is the value found, and the trial of
    the other sign shows how far that moves. So the estimate doesn't follow the engine's budget.
    """
    old, new = _parts(before), _parts(after)
    if not all(end.is_finite() for ends in old for end in ends):
        return Decimal(0 if old == new else "inf")
    gaps = [max(c - b, a - d, Decimal(0)) for (a, b), (c, d) in zip(old, new, strict=True)]
    size = _length([max(a, -b, Decimal(0)) for a, b in old])
    return _length(gaps) / (size or 1)


def _length(parts: list[Decimal]) -> Decimal:
    return sum((part * part for part in parts), Decimal(0)).sqrt()


def _largest_change(before: list[Json], after: list[Json]) -> Decimal:
    return max(map(_change, before, after)) if len(before) == len(after) else Decimal("inf")
