"""`prove` and `prove_step`: Coq files with theorems on a transient and on a step response.

Nothing in this package has to be trusted. The engine only chooses the constants of a proof: with
a wrong one, coqc rejects the file.
"""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpq, fmpq_poly

from extremal.coq import transient
from extremal.coq.certificate import RouthCertificate
from extremal.coq.claims import SignalBounds
from extremal.coq.equation import ForcedEquation, check_order, expansion, fraction, in_fractions
from extremal.coq.library import source
from extremal.coq.results import Proof, ProvedPoint, StepProof
from extremal.coq.step import StepClaims
from extremal.entry_points.step_settings import read_settings
from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, Number, Numbers, read_count, read_floats_option
from extremal.notation.writing import exact_text
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort, read_finite_until
from extremal.readers.system import read_system
from extremal.readers.transient import read_transient
from extremal.results.base import Status
from extremal.results.enclosure import Enclosure
from extremal.systems.transient import TransientProblem
from extremal.theory.equation import source_of

MAX_DIGITS = 100


def prove(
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
    digits: int = 10,
    effort: float = 1,
    floats: Floats = "binary",
) -> Proof:
    """Write a Coq proof that brackets sup |x(t)|, t >= 0, to about `digits` digits.

    With `until`, it also proves that the listed stationary points are the only ones up to then.
    The transient is given as to `analyze`. Its numbers must be rational, and after cancellation it
    must be stable. Otherwise InputError says what is not covered. Coq is not needed to write the
    proof, only to check it.

    >>> proof = prove(den=[1, 6, 11, 6], initial=[1, 1, 3])
    >>> proof
    <Proof that 1.499999999 <= sup |x| <= 1.500000001>
    >>> "forall t, 0 <= t -> Rabs (x t) <= bound" in proof.source
    True
    """
    digits, effort = read_count(digits, "digits", 1, MAX_DIGITS), read_effort(effort)
    floats = read_floats_option(floats)
    given = {"den": den, "initial": initial, "roots": roots, "num": num, "system": system}
    blamed = source_of(given)
    start = "initial" if initial is not None else "num" if system is None else "system"
    timebase = {"dt": dt, "zoh": zoh, "delay": delay}
    with working_precision(BASE_BITS):
        problem = read_transient(
            floats=floats, **given, **timebase, params=params, input=input, output=output
        )
        equation = _equation_of(problem, blamed, start)
        with blaming(blamed):
            certificate = RouthCertificate(equation)
        described, claims = {"task": "proof", **problem.describe()}, SignalBounds()
        peak = transient.peak_of(equation, claims, digits, effort)
        listing = points = None
        if (horizon := read_finite_until(until, floats)) is not None:
            end = fraction(horizon, "until")
            described["until"] = exact_text(end)
            listing = (
                transient.stationary_points_of(equation, certificate, claims, end, digits, effort)
                if equation.dt is None
                else transient.turns_of(equation, claims, end)
            )
            points = tuple(ProvedPoint(p.kind, _stated(p.low, p.high)) for p in listing.points)
    stated = {"peak": peak, "listing": listing}
    return Proof(
        problem=described | {"digits": digits},
        status=Status.CERTIFIED,
        reasons=(),
        source=source("transient", equation, certificate, claims, digits, effort, **stated),
        bound=exact_text(peak.bound),
        reached=exact_text(peak.reached),
        when=exact_text(peak.when * (equation.dt or 1)),
        peak=peak.found,
        stationary=points,
    )


def prove_step(
    system: SystemLike,
    digits: int = 10,
    *,
    controller: SystemLike | None = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    settling_threshold: Number | None = None,
    rise_limits: Numbers | None = None,
    effort: float = 1,
    floats: Floats = "binary",
) -> StepProof:
    """Write a Coq proof of the overshoot, settling time and rise time, to about `digits` digits.

    The arguments and the definitions are those of `step`. The system must be stable, with rational
    coefficients, no dead time, and a final value other than 0.

    >>> print(prove_step("1/(s+1)^3", 5, controller=2))
    The equation of the step response has a solution. For every solution,
      RiseTime      is in [1.349654, 1.349655]
      SettlingTime  is in [10.06738, 10.06739]
      Overshoot     is in [29.86464, 29.86465]
    """
    digits, effort = read_count(digits, "digits", 1, MAX_DIGITS), read_effort(effort)
    floats, names = read_floats_option(floats), ("settling_threshold", "rise_limits")
    timebase = {"dt": dt, "zoh": zoh, "delay": delay}
    with working_precision(BASE_BITS):
        settings = read_settings(settling_threshold, rise_limits, "python-control", floats, names)
        function = read_system(
            system, floats, controller, **timebase, params=params, input=input, output=output
        )
        with blaming("system"):
            function.require_no_dead_time("a proof").require_proper()
            check_order(function.order, "system")
            num, den = (
                in_fractions(p, "system") for p in (function.numerator, function.denominator)
            )
            if den.leading_coefficient() < 0:
                num, den = -num, -den
            sample_time = None if function.dt is None else fraction(function.dt, "dt")
            final = _final_value(num, den, int(sample_time is not None))
            percent_error = 100 * (num / final - den)
            equation = ForcedEquation(den, 1, (fmpq(0),) * den.degree(), percent_error, sample_time)
            certificate = RouthCertificate(equation)
        claims = SignalBounds()
        found = StepClaims(function, equation, settings, claims, digits, effort)
    stated = {"num": num, "final": final, **found.stated}
    return StepProof(
        problem={"task": "step-proof", **function.describe(), **settings.text, "digits": digits},
        status=Status.CERTIFIED,
        reasons=(),
        source=source("step", equation, certificate, claims, digits, effort, **stated),
        metrics={name: x and _stated(x.low, x.high) for name, x in found.metrics.items()},
    )


def _equation_of(problem: TransientProblem, blamed: str, start: str) -> ForcedEquation:
    check_order(problem.order, blamed)
    den = in_fractions(problem.denominator.monic(), blamed)
    num = in_fractions(problem.numerator.scaled(1 / problem.denominator.leading), start)
    dt = None if problem.dt is None else fraction(problem.dt, "dt")
    if dt is not None:  # the sum of x(k) z^-(k+1) is X(z)/z
        num, den = (num, den.left_shift(1)) if num[0] else (num.right_shift(1), den)
    return ForcedEquation(den, 0, tuple(expansion(num, den, den.degree())), fmpq_poly([1]), dt)


def _final_value(num: fmpq_poly, den: fmpq_poly, at: int) -> fmpq:
    common = num.gcd(den)
    top, bottom = (num // common)(at), (den // common)(at)
    if not bottom:
        raise InputError("not covered: the response has no steady state, as the system integrates")
    if not top:
        raise InputError("the final value is zero, so the metrics measured against it don't exist")
    return fmpq(top / bottom)


def _stated(low: fmpq, high: fmpq) -> Enclosure:
    """With enough digits that its text is the theorem's."""
    return Enclosure(low, high, max(15, *(len(exact_text(x)) for x in (low, high))))
