"""Hunts for a failure among generated systems, and shrinks it."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from random import Random
from typing import Any

from extremal.errors import InputError
from extremal.validate.names import QUANTITIES, check_quantities, quantity_named
from extremal.validate.runner import ValidationRunner
from extremal.validate.selection import own_case
from extremal.validate.validation import CaseResult, Validation

_USUAL_TASKS = ("step", "transient", "residue")
_SHRINKING_SECONDS = 120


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
    tasks = tasks or (list(QUANTITIES) if wanted else _USUAL_TASKS)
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
        smallest = [seen[repr(find(strategy, fails, settings=options, random=Random(seed)))]]
    return runner.validation(before + smallest, search={"seed": seed, "tried": len(seen)})
