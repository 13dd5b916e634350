"""The claims of a transient record."""

import math
from collections.abc import Callable, Iterable
from functools import cache, partial

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.functions import is_real
from extremal.checker.arithmetic.lazy import Lazy, real_part, sign
from extremal.checker.arithmetic.polynomials import Polynomial
from extremal.checker.claims import spectrum
from extremal.checker.claims.audit import Audit
from extremal.checker.claims.entry import Entry, Extended
from extremal.checker.claims.listings import check_listing
from extremal.checker.signals import tail
from extremal.checker.signals.exponential_polynomial import ExponentialPolynomial
from extremal.checker.signals.rational_function import RationalFunction
from extremal.checker.signals.suprema import Supremum, higher, suprema, supremum
from extremal.checker.signals.times import START, TimePoint
from extremal.checker.signals.zeros import Crossing

KEYS = {"den", "roots", "initial", "num", "until", "levels", "at", "derivatives"}
_KINDS = {(1, -1): "maximum", (-1, 1): "minimum"}
_DIRECTIONS = {(1, -1): "falling", (-1, 1): "rising"}


def denominator(problem: Entry) -> tuple[Polynomial, list[Number]]:
    """The characteristic polynomial, and its roots if they are given."""
    if "roots" not in problem:
        if not (den := poly.trimmed(problem["den"].polynomial())):
            raise problem["den"].malformed("must not be zero")
        return den, []
    if "den" in problem:
        raise problem.malformed("has both den and roots")
    roots = [item.number() for item in problem["roots"].short_list()]
    den = poly.from_roots(roots)
    if not all(map(is_real, den)):
        raise problem["roots"].malformed("must come in conjugate pairs")
    return [real_part(a) for a in den], roots


def numerator(den: Polynomial, initial: list[Number]) -> Polynomial:
    """The polynomial part of den(s) (c0 / s + c1 / s^2 + ...)."""
    return poly.multiply(den, initial[::-1])[len(initial) :]


def initial_values(problem: Entry, order: int) -> list[Number]:
    if len(initial := problem["initial"].reals()) != order:
        raise problem["initial"].malformed(f"must have {order} entries, one for each order")
    return initial


def height_of(extreme: Supremum, direction: int = 1) -> Extended:
    return direction * math.inf if extreme.height is None else extreme.height * direction


def time_of(extreme: Supremum) -> Extended:
    return math.inf if extreme.instant is None else extreme.instant.time


def _time(entry: Entry) -> Number:
    if sign(time := entry.real()) < 0:
        raise entry.malformed("must not be negative")
    return time


def check(audit: Audit) -> None:
    record, problem = audit.record, audit.problem
    den, roots = denominator(problem)
    if "num" in problem and "initial" in problem:
        raise problem.malformed("has both num and initial")
    if "num" not in problem:
        num = numerator(den, initial_values(problem, len(den) - 1))
    elif len(num := poly.trimmed(problem["num"].polynomial())) >= len(den):
        raise problem["num"].malformed("must have a lower degree than the denominator")
    until = None if problem.get("until").value in (None, "inf") else _time(problem["until"])
    transform = RationalFunction(num, den, roots)
    x = transform.inverse()

    audit.fact(record["stability"], lambda: tail.stability(transform.poles))
    audit.claim(record["modes"], lambda entry: spectrum.check_modes(audit, entry, x))
    audit.claim(record["cancelled"], lambda e: spectrum.check_roots(audit, e, transform.cancelled))
    audit.claim(record["real_form"], lambda entry: spectrum.check_real_form(audit, entry, x))

    extreme = suprema(partial(supremum, x))
    _check_stationary(audit, x, until, (t for side in (1, -1) if (t := extreme(side).instant)))
    _check_extreme(audit, record["maximum"], lambda: extreme(1), 1)
    _check_extreme(audit, record["minimum"], lambda: extreme(-1), -1)
    _check_extreme(audit, record["peak"], cache(lambda: higher(extreme(1), extreme(-1))), 1)

    levels = problem.get("levels", []).reals()
    audit.claim(record.get("crossings", []), partial(_check_crossings, audit, x, levels, until))
    audit.claim(record.get("samples", []), partial(_check_samples, audit, x))


def _check_stationary(
    audit: Audit, x: ExponentialPolynomial, until: Number | None, extremes: Iterable[TimePoint]
) -> None:
    def check_point(entry: Entry, zero: Crossing) -> None:
        audit.encloses(entry["value"], zero.instant.value_of(x))
        if entry["kind"].value != "undecided":
            audit.equals(entry["kind"], _KINDS.get((zero.before, zero.after), "inflection"))

    horizon, found = audit.record["complete_until"], len(audit.findings)
    audit.claim(
        audit.record["stationary"],
        lambda points: check_listing(
            audit, x.slope, points, horizon, until, "kind", check_point, extremes
        ),
    )
    if len(audit.findings) > found:
        horizon.close()  # it shares the verdict of the list


def _check_extreme(
    audit: Audit, entry: Entry, truth: Callable[[], Supremum], direction: int
) -> None:
    def check_both(_: Entry) -> None:
        if entry.is_null:
            audit.encloses(entry, height_of(truth(), direction))
        audit.encloses(entry["value"], height_of(truth(), direction))
        audit.encloses(entry["time"], time_of(truth()))

    audit.claim(entry, check_both)


def _check_crossings(
    audit: Audit, x: ExponentialPolynomial, levels: list[Number], until: Number | None, entry: Entry
) -> None:
    def check_point(point: Entry, zero: Crossing) -> None:
        if point["direction"].value != "undecided":
            audit.equals(point["direction"], _DIRECTIONS.get((zero.before, zero.after), "touching"))

    if not audit.certified and not entry.items():
        return
    for item, level in zip(audit.listed(entry, len(levels)), levels, strict=True):
        audit.encloses(item["level"], Lazy.of(level))
        points, horizon = item["points"], item["complete_until"]
        if audit.certified or not points.is_null:
            check_listing(audit, x.minus(level), points, horizon, until, "direction", check_point)


def _check_samples(audit: Audit, x: ExponentialPolynomial, entry: Entry) -> None:
    if not audit.certified and not entry.items():
        return
    times = [_time(item) for item in audit.problem.get("at", []).items()]
    signals = [x]
    for _ in range(audit.problem.get("derivatives", 0).whole(0, 1_000)):
        signals.append(signals[-1].slope)
    for item, time in zip(audit.listed(entry, len(times)), times, strict=True):
        instant = TimePoint(Lazy.of(time)) if time else START
        audit.encloses(item["time"], instant.time)
        audit.encloses_each(item["values"], [instant.value_of(f) for f in signals])
