"""`optimize`: the certified global optimum of a response over ranges of its parameters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace

from extremal.notation.reading import Floats, Number, Numbers, read_count, read_floats_option
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.optimization.results import Optimum
from extremal.optimization.run import OptimizationRun, Progress, with_digits_reached
from extremal.optimization.specification import read_specification
from extremal.optimization.workers import StepPool
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort
from extremal.results.base import Status

MAX_DIGITS = 200
MAX_JOBS = 1024
_FIRST_DIGITS, _DEFAULT_DIGITS = 6, 30


def optimize(
    system: SystemLike | tuple[Numbers, Numbers] | None = None,
    params: Mapping[str, object] | Iterable[str] = (),
    *,
    minimize: str | None = None,
    maximize: str | None = None,
    subject_to: str | Sequence[str] = (),
    num: Numbers | None = None,
    den: Numbers | None = None,
    initial: Numbers | None = None,
    transient: bool = False,
    controller: str | None = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    input: int | None = None,
    output: int | None = None,
    settling_threshold: Number | None = None,
    rise_limits: Numbers | None = None,
    digits: int | None = None,
    effort: float = 1,
    jobs: int = 1,
    certificate: bool = False,
    floats: Floats = "binary",
    progress: Progress | None = None,
) -> Optimum:
    """Enclose the global minimum or maximum of a quantity over a box of parameters.

    `system`, or `num` and `den`, is a transfer function whose step response is studied. `den` and
    `initial` give a transient instead, as does `transient=True` for X(s) = system. Coefficients are
    rational in the `params`, each "1..4" or (1, 4), "100+-5%", or a fixed value.

    The objective is a formula in the parameters, or a quantity: Overshoot, Undershoot, Peak,
    SettlingTime, RiseTime, PeakTime, FirstExtremalTime, ISE, IAE, ITAE, PeakGain, Bandwidth, the
    loop's StabilityMargin, PhaseMargin or GainMargin, or a transient's Maximum or Minimum.
    `subject_to` has inequalities in the same terms.

    Without `digits`, 6 are proved, and up to 30 if they come cheaply. `jobs` processes share the
    work, with the same answer. `certificate` adds the discarded boxes to the result, for `verify`.
    `progress` is called with the share of the budget spent and the optimum's enclosure so far.
    When the budget ends, or on Ctrl-C, the result is undecided and its enclosure still true.

    >>> best = optimize("K/(s^2+s+K)", {"K": "0.1..4"}, maximize="K",
    ...                 subject_to="Overshoot<=5", digits=6)
    >>> best.value.text(5), best.status.value
    ('0.52494', 'certified')
    >>> optimize("1/(s^2+a*s+1)", {"a": "1+-10%"}, maximize="Overshoot", digits=6).at
    {'a': '0.9'}
    """
    digits = None if digits is None else read_count(digits, "digits", 1, MAX_DIGITS)
    effort, jobs = read_effort(effort), read_count(jobs, "jobs", 1, MAX_JOBS)
    given = {"system": system, "num": num, "den": den, "initial": initial, "transient": transient}
    given |= {"controller": controller, "params": params, "subject_to": subject_to}
    given |= {"minimize": minimize, "maximize": maximize, "settling_threshold": settling_threshold}
    given |= {"dt": dt, "zoh": zoh, "delay": delay, "input": input, "output": output}
    given |= {"rise_limits": rise_limits}
    with working_precision(BASE_BITS), closing(StepPool(jobs)) as pool:
        specification = read_specification(given, read_floats_option(floats))

        def run(digits: int) -> OptimizationRun:
            return OptimizationRun(specification, digits, effort, pool, progress, certificate)

        return _as_far_as_cheap(run) if digits is None else run(digits).result()


def _as_far_as_cheap(run: Callable[[int], OptimizationRun]) -> Optimum:
    """Reach the first digits, and then as many of the default digits as come cheaply."""
    first = run(_FIRST_DIGITS)
    result = first.result()
    if result.status is not Status.CERTIFIED:
        return result
    if result.value is None:
        return replace(result, problem={**result.problem, "digits": _DEFAULT_DIGITS})
    further = run(_DEFAULT_DIGITS).result(after=first)
    if further.status is Status.CERTIFIED:
        return further
    reached = with_digits_reached(further, _FIRST_DIGITS + 1)
    return reached if reached and reached.reasons == result.reasons else result
