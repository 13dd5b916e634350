"""`analyze` and `Analysis.at`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from extremal import limits
from extremal.analysis.transient import analyze_transient, transient_value
from extremal.errors import InputError, blaming
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    read_count,
    read_digits,
    read_floats_option,
    read_real,
    read_reals,
)
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort, read_until
from extremal.readers.transient import read_described_transient, read_transient
from extremal.results.enclosure import Enclosure
from extremal.results.transient import (
    Analysis,
)
from extremal.systems.transient import TransientProblem


def analyze(
    den: Numbers | None = None,
    initial: Numbers | None = None,
    *,
    roots: Numbers | None = None,
    num: Numbers | None = None,
    system: SystemLike | None = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    until: Number | None = None,
    levels: Numbers = (),
    at: Numbers = (),
    derivatives: int = 0,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
) -> Analysis:
    """Certify the transient x(t), t >= 0, of a linear equation with constant coefficients.

    Give the characteristic polynomial as `den` (highest power first) or as `roots`, and the start
    as `initial` (x(0), x'(0), ...) or as `num` (X(s) = num/den); or give X(s) as a `system`, in
    any form that `step` takes. Numbers may be text, such as
    "1/3" or "sqrt(2)". A float is its exact binary value, or with `floats="decimal"` its shortest
    decimal.

    With `dt` it is the difference equation with those coefficients: `initial` lists the first
    samples, X(z) is the sum of x(k) z^-k, and the stationary points are the local extrema.

    Stationary points, and the times at which x equals each of `levels`, are listed up to `until`.
    `at` lists times at which to evaluate x and its first `derivatives` derivatives. `effort`
    multiplies the budget after which a question is left undecided. Bad input raises InputError.

    >>> result = analyze(den=[1, 6, 11, 6], initial=[1, 1, 3], digits=20)
    >>> result.formula()
    '7 exp(-t) - 10 exp(-2 t) + 4 exp(-3 t)'
    >>> [(str(p.kind), p.time) for p in result.stationary], result.complete_until
    ([('maximum', Enclosure(0.69314718055994530942))], Enclosure(inf))
    >>> analyze(den=[1, 6, 11, 6], initial=[1, 1])
    Traceback (most recent call last):
    extremal.errors.InputError: initial: an equation of order 3 needs 3 initial values, not 2
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    derivatives = read_count(derivatives, "derivatives", 0, limits.MAX_DERIVATIVE)
    with working_precision(BASE_BITS):
        problem = read_transient(
            den,
            initial,
            roots,
            num,
            floats,
            system,
            dt=dt,
            zoh=zoh,
            delay=delay,
            params=params,
            input=input,
            output=output,
        )
        _refuse_derivatives(problem, derivatives, "derivatives")
        horizon = read_until(until, floats)
        with blaming("levels"):
            heights = read_reals(levels, floats)
        with blaming("at"):
            times = read_reals(at, floats)
            if len(times) * (derivatives + 1) * digits > limits.MAX_LISTED_DIGITS:
                raise InputError(f"past the limit of {limits.MAX_LISTED_DIGITS:,} digits in all")
        return analyze_transient(problem, horizon, heights, times, derivatives, digits, effort)


def _refuse_derivatives(problem: TransientProblem, order: int, name: str) -> None:
    if order and problem.dt is not None:
        raise InputError("a sequence has no derivatives", name)


def value_at(described: Mapping[str, Any], t: object, derivative: int) -> Enclosure:
    derivative = read_count(derivative, "derivative", 0, limits.MAX_DERIVATIVE)
    with working_precision(BASE_BITS):
        with blaming("t"):
            time = read_real(t)
        problem = read_described_transient(described)
        _refuse_derivatives(problem, derivative, "derivative")
        return transient_value(problem, time, derivative, described["digits"])
