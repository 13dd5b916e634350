"""The claims behind the theorems on a transient: its peak, and its stationary points."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from flint import fmpq

from extremal.analysis.findings import Findings
from extremal.analysis.listing import list_zeros
from extremal.coq.certificate import RouthCertificate
from extremal.coq.claims import (
    GUARD_DIGITS,
    SignalBounds,
    bracket,
    ends,
    short_decimal,
    time_of_extreme,
)
from extremal.coq.equation import ForcedEquation, expansion
from extremal.entry_points.transient import analyze
from extremal.errors import InputError, UndecidedError
from extremal.isolation.zeros import Zero
from extremal.numbers.real import sign
from extremal.readers.transient import read_transient
from extremal.results.base import Extreme
from extremal.signals.taylor_functions import isolate_zeros
from extremal.workload import budget_for_order

MAX_POINTS = 200
MAX_SAMPLES = 2_000
_MAX_WINDOW_DIGITS = 400


class PeakBound(NamedTuple):
    """|x| <= bound, and |x(when)| >= reached; with the Coq terms that prove them."""

    found: Extreme
    bound: fmpq
    reached: fmpq
    when: fmpq
    above: str
    below: str
    attained: str


class StationaryBracket(NamedTuple):
    """A stationary point from `low` to `high`. No other lies between it and the one before."""

    kind: str
    low: fmpq
    high: fmpq
    covered: str = ""
    proof: str = ""


class MonotoneRun(NamedTuple):
    direction: str
    first: int
    last: int
    proof: str


class StationaryList(NamedTuple):
    until: fmpq
    points: list[StationaryBracket]
    last_gap: str = ""
    runs: Sequence[MonotoneRun] = ()


def _for_the_engine(equation: ForcedEquation) -> dict[str, Any]:
    top, bottom = equation.transform
    num = top.left_shift(equation.gap).coeffs()[::-1] or [fmpq(0)]
    return {"den": bottom.coeffs()[::-1], "num": num, "dt": equation.dt}


def peak_of(
    equation: ForcedEquation, claims: SignalBounds, digits: int, effort: float
) -> PeakBound:
    engine_digits = digits + GUARD_DIGITS
    found = analyze(**_for_the_engine(equation), until=0, digits=engine_digits, effort=effort)
    if not (found.peak.value.is_tight() and found.peak.time.is_finite):
        raise UndecidedError(f"the peak is not certified ({'; '.join(found.reasons)})")
    reached, bound = bracket(*ends(found.peak.value, "the peak"), digits)
    sides = {1: found.maximum, -1: found.minimum}
    side = next(
        side
        for side, extreme in sides.items()
        if extreme.value.scaled(side).overlaps(found.peak.value)
        and extreme.time.overlaps(found.peak.time)
    )
    if equation.dt is None:
        when = time_of_extreme(sides[side].time, digits)
    else:
        when = fmpq((ends(sides[side].time, "the peak")[0] / equation.dt).ceil())
    above, below = (claims.below(s, bound, strict=False) for s in (1, -1))
    attained = claims.reaches(side, reached, when)
    return PeakBound(found.peak, bound, reached, when, above, below, attained)


def turns_of(equation: ForcedEquation, claims: SignalBounds, until: fmpq) -> StationaryList:
    """In discrete time: the runs of samples that rise, fall or stay, and the extrema between."""
    assert equation.dt is not None
    last = int((until / equation.dt).floor())
    if last > MAX_SAMPLES:
        raise InputError(f"it is past the limit of {MAX_SAMPLES:,} samples for a proof", "until")
    # A flat top that starts by then is followed to its end. One longer than the order has none.
    samples = expansion(*equation.transform, last + 2 + equation.den.degree())
    differences = [sign(b - a) for a, b in pairwise(samples)]
    count = next((k + 1 for k in range(last, len(differences)) if differences[k]), last + 1)
    runs, points, first = [], [], 0
    moving: tuple[int, int] | None = None  # the last direction, and the sample that it led to
    for direction, steps in groupby(differences[:count]):
        end = first + len(list(steps))
        if direction:
            proof = claims.below(-direction, 0, first, end - 1, order=1)
            if moving is not None and moving[0] != direction:
                time = moving[1] * equation.dt
                points.append(
                    StationaryBracket("minimum" if direction > 0 else "maximum", time, time)
                )
            moving = direction, end
        else:
            both = (claims.below(s, 0, first, end - 1, order=1, strict=False) for s in (1, -1))
            proof = f"(conj {' '.join(both)})"
        runs.append(MonotoneRun(("Stays", "Rises", "Falls")[direction], first, end - 1, proof))
        first = end
    _check_count(len(runs))
    return StationaryList(until, points, runs=runs)


def stationary_points_of(
    equation: ForcedEquation,
    certificate: RouthCertificate,
    claims: SignalBounds,
    until: fmpq,
    digits: int,
    effort: float,
) -> StationaryList:
    rates = equation.rates(2 * certificate.order + 1)
    order = next((k for k in range(1, len(rates)) if rates[k]), None)
    if order is None:
        raise InputError("x is 0 throughout, so every t is stationary", "until")
    windows = _windows(equation, until, digits, effort)
    points, slope, clear = [], sign(rates[order]), fmpq(0)
    if order > 1:
        # No scaled rate is above the largest of these n, so the first keeps its sign this long.
        rho = fmpq(2) ** certificate.speed
        largest = max(abs(rates[order + k]) / rho**k for k in range(certificate.order))
        clear = short_decimal(abs(rates[order]) / largest / rho / 4, 1, False)
        clear = min([clear, *(low for _, low, _ in windows)])
        points.append(_at_the_start(claims, order, slope, clear))

    def gap_up_to(end: fmpq) -> str:
        return claims.below(-slope, 0, clear, max(clear, end), order=1)

    before = gap_up_to(windows[0][1] if windows else until)
    for index, (zero, low, high) in enumerate(windows, 1):
        slope, clear = zero.after, high
        after = gap_up_to(windows[index][1] if index < len(windows) else until)
        point = StationaryBracket("multiple", low, high, f"covers_next _ _ _ _ {before}")
        if zero.multiplicity == 1:
            point = _simple(point, claims, slope, before, after)
        points.append(point)
        before = after
    return StationaryList(until, points, before)


def _simple(
    point: StationaryBracket, claims: SignalBounds, slope_after: int, before: str, after: str
) -> StationaryBracket:
    curved = claims.below(-slope_after, 0, point.low, point.high, order=2)
    kind, is_top = ("maximum", "true") if slope_after < 0 else ("minimum", "false")
    return point._replace(kind=kind, proof=f"simple_point H {is_top} _ _ {before} {after} {curved}")


def _at_the_start(claims: SignalBounds, order: int, slope: int, clear: fmpq) -> StationaryBracket:
    """x', ..., and all derivatives below that `order` are 0 at t = 0."""
    zero = {(k, s): claims.reaches(-s, 0, 0, order=k) for k in range(1, order) for s in (1, -1)}
    leaves = f"(leaves_base {claims.below(-slope, 0, 0, clear, order=order)})"
    for k in range(order - 1, 0, -1):
        leaves = f"(leaves_next H {zero[k, 1]} {zero[k, -1]} {leaves})"
    point = StationaryBracket("multiple", fmpq(0), fmpq(0), f"covers_start _ _ _ _ {leaves}")
    return _simple(point, claims, slope, zero[1, slope], zero[1, -slope]) if order == 2 else point


def _windows(
    equation: ForcedEquation, until: fmpq, digits: int, effort: float
) -> list[tuple[Zero, fmpq, fmpq]]:
    """The zeros of x' after 0, each in an interval that is well apart from the next."""
    problem = read_transient(**_for_the_engine(equation))
    digits = max(digits, 6)
    while digits <= _MAX_WINDOW_DIGITS:
        budget = budget_for_order(problem.order, problem.height_bits, digits, effort)
        findings = Findings(digits + GUARD_DIGITS, budget)
        with budget:
            slope = problem.modal_form().signal.derivative
            zeros = list_zeros(slope, isolate_zeros(slope), until, findings, "stationary").zeros
            _check_count(len(zeros))
            times = [ends(findings.enclose(z.time, "stationary"), "a point") for z in zeros]
        if findings.status != "certified":
            raise UndecidedError("; ".join(findings.reasons))
        found = [(z, *bracket(*t, digits)) for z, t in zip(zeros, times, strict=True) if t[1]]
        if all(c - b > 8 * (b - a + d - c) for (_, a, b), (_, c, d) in pairwise(found)):
            return found
        digits *= 2
    raise UndecidedError("two stationary points are too close to be told apart")


def _check_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(f"the list is past the limit of {MAX_POINTS} points for a proof", "until")
