"""Each assertion raises AssertionError with a report, and works under any test runner."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from os import PathLike
from typing import TypedDict, Unpack

from extremal.analysis.step_settings import Convention
from extremal.errors import InputError, quoted
from extremal.notation.reading import Number
from extremal.registry import registered
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.validate.cases import Case
from extremal.validate.function import Function
from extremal.validate.known import KnownFailure, read_known_failures
from extremal.validate.plain import plain
from extremal.validate.runner import ValidationRunner
from extremal.validate.selection import corpus_cases, narrowed, own_case, table_cases
from extremal.validate.showing import short
from extremal.validate.tolerance import DEFAULT_ATOL, DEFAULT_RTOL, Tolerance
from extremal.validate.validation import Validation

Names = str | Iterable[str]


class Comparison(TypedDict, total=False):
    """How a function's answers are compared with the true values."""

    rtol: Number
    atol: Number
    quantities: Names
    exact: bool
    convention: str | None
    allow_ill_conditioned: bool


class KnownFailureWarning(UserWarning):
    """An entry of the file of known failures has started to pass."""


def listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def assert_close(
    got: object,
    truth: Enclosure | ComplexEnclosure,
    *,
    rtol: Number = DEFAULT_RTOL,
    atol: Number = DEFAULT_ATOL,
) -> None:
    """Assert that a number is proved to be within the tolerance, or that an interval holds truth.

    >>> import extremal
    >>> time = extremal.analyze(den=[1, 6, 11, 6], initial=[1, 1, 3]).peak.time
    >>> assert_close(0.693147, time)
    >>> assert_close(0.69, time)
    Traceback (most recent call last):
    AssertionError: wrong value: got 0.69, true 0.69314718055994530942, 2.3 correct digits
    """
    __tracebackhide__ = True
    if not isinstance(truth, Enclosure | ComplexEnclosure):
        raise InputError(f"an enclosure is needed, not {quoted(truth)}", "truth")
    verdict = Tolerance.read(rtol, atol).judge(plain(got), truth.to_json())
    if not verdict.outcome.is_right:
        parts = [f"got {short(verdict.got)}", f"true {short(verdict.expected, 20)}"]
        parts += [f"{verdict.digits} correct digits"] * (verdict.digits is not None)
        parts += [verdict.note] * bool(verdict.note)
        raise AssertionError(f"{verdict.outcome.label}: {', '.join(parts)}")


def assert_correct(
    function: Callable[..., object], problem: object, **options: Unpack[Comparison]
) -> None:
    """Assert that `function` solves one problem, against values that are certified now.

    `problem` is a dict such as `strategies.problems` draws, or a drawn System or Transient.
    The options are `rtol`, `atol`, `quantities`, `exact`, `convention` and `allow_ill_conditioned`.

    >>> def final_value(num, den):
    ...     return {"SteadyStateValue": num[-1] / den[-1]}
    >>> assert_correct(final_value, {"task": "step", "num": [3], "den": [1, 2, 7]}, rtol=1e-15)
    """
    __tracebackhide__ = True
    given = problem._asdict() if hasattr(problem, "_asdict") else problem
    if not isinstance(given, Mapping):
        raise InputError(f"a dict is needed, not {quoted(problem)}", "problem")
    demand_pass(*validate_function(function, [own_case("problem", given)], **options))


def assert_corpus(
    function: Callable[..., object],
    task: Names = (),
    *,
    problems: str | PathLike[str] | None = None,
    flags: Names = (),
    ids: Names = (),
    sample: int | None = None,
    seed: int = 0,
    known_failures: str | PathLike[str] | None = None,
    **options: Unpack[Comparison],
) -> None:
    """Assert that `function` passes on the corpus's cases of a task, or on those chosen.

    `problems` names a file to use instead of the corpus: a table of problems, or results that
    `extremal generate` wrote. The other options are those of `assert_correct`.

    >>> def tau(den):
    ...     return {"tau": den[-2] / den[-1] if den[-1] else None}
    >>> assert_corpus(tau, "conditions", sample=5, rtol=1e-15)
    """
    __tracebackhide__ = True
    cases = chosen_cases(task, problems=problems, flags=flags, ids=ids, sample=sample, seed=seed)
    known = read_known_failures(known_failures) if known_failures else []
    demand_pass(*validate_function(function, cases, known, **options))


def chosen_cases(
    task: Names = (),
    *,
    problems: str | PathLike[str] | None = None,
    flags: Names = (),
    ids: Names = (),
    sample: int | None = None,
    seed: int = 0,
) -> list[Case]:
    narrow = partial(narrowed, sample=sample, seed=seed)
    if problems is None:
        return narrow(corpus_cases(listed(task), listed(flags), listed(ids)))
    if listed(flags):
        raise InputError("only the corpus has flags", "flags")
    return table_cases(problems, listed(task), listed(ids), narrow)


def validate_function(
    function: Callable[..., object],
    cases: Sequence[Case],
    known: Sequence[KnownFailure] = (),
    /,
    *,
    rtol: Number = DEFAULT_RTOL,
    atol: Number = DEFAULT_ATOL,
    quantities: Names = (),
    exact: bool = False,
    convention: str | None = None,
    allow_ill_conditioned: bool = False,
) -> tuple[Validation, Exception | None]:
    """What was found, and the first exception that the function raised."""
    wanted, tolerance = listed(quantities), Tolerance.read(rtol, atol)
    if convention is not None and convention not in list(Convention):
        raise InputError(
            f"{quoted(convention)} is not one of {', '.join(Convention)}", "convention"
        )
    implementation = Function(function, exact, wanted)
    options = {"quantities": wanted, "exact": exact, "convention": convention}
    options = {"rtol": rtol, "atol": atol} | {key: x for key, x in options.items() if x}
    keywords = ", ".join(f"{key}={value!r}" for key, value in options.items())

    def reproduce(case: Case, _: Sequence[str]) -> str:
        return f"assert_correct({implementation.name}, {case.brief_problem}, {keywords})"

    runner = ValidationRunner(
        implementation, tolerance, reproduce, wanted, known, allow_ill_conditioned, convention
    )
    validation = runner.run(narrowed(cases, wanted))
    for warning in validation.warnings:
        warnings.warn(warning, KnownFailureWarning, stacklevel=3)
    return validation, implementation.first_error


def demand_pass(validation: Validation, error: Exception | None) -> None:
    __tracebackhide__ = True
    if not validation.passed:
        raise AssertionError(registered(Validation, "assertion")(validation)) from error
