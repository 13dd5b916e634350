"""Hunts for a failure among generated systems, and shrinks it."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from math import prod
from random import Random
from typing import Any

from flint import fmpz_poly

from extremal.errors import InputError
from extremal.validate.names import check_quantities, quantity_named
from extremal.validate.runner import ValidationRunner
from extremal.validate.selection import own_case
from extremal.validate.validation import CaseResult, Validation

SEARCHED_TASKS = ("step", "transient", "residue")  # unless others are named
_SHRINKING_SECONDS = 120
_MOST_PLAIN_ORDER = 8


def search(
    runner: ValidationRunner,
    tasks: Sequence[str],
    count: int,
    seed: int = 0,
    tick: Callable[[], object] = lambda: None,
) -> Validation:
    """The systems that passed before the first failure, and the smallest failure found from it."""
    try:
        from hypothesis import Phase, Verbosity, find, settings
        from hypothesis.errors import NoSuchExample
        from hypothesis.strategies import one_of
    except ImportError:
        raise InputError(
            'needs Hypothesis: pip install ".[testing]" in a clone', "search"
        ) from None
    from extremal.strategies import problems

    if count < 1:
        raise InputError("must be at least 1", "search")
    wanted = runner.quantities
    check_quantities(wanted, tasks)
    tasks = [task for task in tasks if not wanted or any(quantity_named(task, q) for q in wanted)]
    seen: dict[str, CaseResult] = {}
    before: list[CaseResult] = []
    deadline: list[float] = []

    def fails(problem: dict[str, Any]) -> bool:
        key = repr(problem)
        if key not in seen:
            if deadline and time.monotonic() > deadline[0]:
                return False
            case = own_case(f"search/{len(seen) + 1}", problem, runner.effort)
            seen[key] = judged = runner.judge_case(case)
            runner.complete([judged])
            if judged.failures and not deadline:
                deadline.append(time.monotonic() + _SHRINKING_SECONDS)
            if not deadline:
                before.append(judged)
                tick()
        return bool(seen[key].failures)

    strategy = one_of([problems(t, stable=None if t == "residue" else True) for t in tasks])
    phases = (Phase.generate, Phase.shrink)
    options = settings(
        max_examples=count,
        phases=phases,
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=Verbosity.quiet,
    )
    smallest = []
    with suppress(NoSuchExample):
        found = find(strategy, fails, settings=options, random=Random(seed))
        deadline[0] = time.monotonic() + _SHRINKING_SECONDS
        smallest = [seen[repr(next(filter(fails, _plainer(found)), found))]]
    if not smallest:
        runner.finish(before)
    return runner.validation(before + smallest, search={"seed": seed, "tried": len(seen)})


def _plainer(problem: dict[str, Any]) -> list[dict[str, Any]]:
    """Problems with small whole numbers that are shorter to write, the shortest first.

    Shrinking only simplifies the failure at hand, so it can't go from a stiff system of a low
    order to (s + 1)^5, which fails for another reason.
    """
    if "den" not in problem:
        return []
    start = "num" if "num" in problem else "initial"
    in_z, counts = problem.get("dt") is not None, range(1, _MOST_PLAIN_ORDER + 1)
    lags = [[k + 1, -k] if in_z else [1, k] for k in counts]
    pair = [2, -2, 1] if in_z else [1, 1, 1]
    plain = []
    for order in counts:
        pairs = [[pair] * k + lags[:1] * (order - 2 * k) for k in range(order // 2 + 1)]
        for factors in (*pairs, lags[:order]):
            den = [int(c) for c in prod(map(fmpz_poly, factors), start=fmpz_poly(1)).coeffs()]
            starts = [[1], [1, 2], [-1, 1]] if start == "num" else [[1] + [0] * (order - 1)]
            plain += [problem | {"den": den, start: values} for values in starts]

    def length(each: dict[str, Any]) -> tuple[bool, int]:
        numbers = [*each["den"], *each[start]]
        return any(x % 1 for x in numbers), sum(len(f"{abs(x):.17g} ") for x in numbers)

    return sorted((each for each in plain if length(each) < length(problem)), key=length)
