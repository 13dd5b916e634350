"""Complete lists of a signal's zeros: up to a given time, or for good where that is possible.

See proofs/engine.md, Theorem 12.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, fmpq

from extremal.analysis.findings import Findings
from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.zeros import Zero
from extremal.notation.decimals import rounded
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import Exact, ball
from extremal.results.enclosure import Enclosure
from extremal.signals import tail
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.taylor_functions import side_of
from extremal.workload import most_points

SEVERAL = 10
MOST_UNASKED = 1000
_STEPS_BEFORE_TAIL = 32
WORK_PER_POINT = 400


@dataclass(frozen=True, slots=True)
class Listing:
    zeros: Sequence[Zero]
    complete_until: Enclosure


def list_zeros(
    signal: ExponentialPolynomial,
    scanner: RootIsolator,
    until: Exact | None,
    findings: Findings,
    what: str,
    cover: Sequence[Exact] = (),
) -> Listing:
    """The zeros up to `until`. Without it: all, or the first several and those up to `cover`.

    `scanner` lists them from t = 0, and may have begun.
    """
    budget = findings.budget.renewed()
    try:
        if until is None:
            listing = _without_horizon(signal, scanner, cover, findings, budget)
        else:
            listing = _up_to(signal, scanner, until, findings, budget)
    except UndecidedError as error:
        listing = _cut_short(scanner, until, findings)
        findings.leave_open(
            what, f"not searched past t = {listing.complete_until.text(6)}, as {error}"
        )
    gaps = [zero for zero in listing.zeros if zero.multiplicity is None]
    if not gaps:
        return listing
    place = findings.loosely(gaps[0].time).text(12)
    count = "one or more" if gaps[0].before != gaps[0].after else "none, one or several"
    findings.leave_open(what, f"a tangency could not be decided near t = {place} ({count} there)")
    return Listing(listing.zeros, findings.exactly(gaps[0].start))


def _up_to(
    signal: ExponentialPolynomial,
    scanner: RootIsolator,
    until: Exact,
    findings: Findings,
    budget: Budget,
) -> Listing:
    end, steps = ball(until, BASE_BITS).upper(), 0
    zeros, most = scanner.zeros, most_points(findings.digits)
    while not scanner.position > end:
        found, steps = len(zeros), steps + 1
        if found > most:
            raise UndecidedError(f"the list reached the limit of {most:,} points")
        if (
            steps == _STEPS_BEFORE_TAIL
            and (last := tail.last_zero_bound(signal, budget)) is not None
        ):
            end = last if last < end else end
        scanner.advance(budget)
        budget.grant((len(zeros) - found) * WORK_PER_POINT * (1 + signal.order / 5))
    count = len(zeros)
    while count and _is_after(zeros[count - 1], signal, until, budget):
        count -= 1
    return Listing(zeros[:count], findings.enclose(until, "until"))


def _is_after(zero: Zero, signal: ExponentialPolynomial, until: Exact, budget: Budget) -> bool:
    if zero.multiplicity is None:
        return zero.start > ball(until, budget.bits)
    return side_of(zero, signal, until, budget.bits) > 0


def _without_horizon(
    signal: ExponentialPolynomial,
    scanner: RootIsolator,
    cover: Sequence[Exact],
    findings: Findings,
    budget: Budget,
) -> Listing:
    zeros, most = scanner.zeros, min(MOST_UNASKED, most_points(findings.digits))
    last = arb(0) if scanner.is_finished else tail.last_zero_bound(signal, budget)
    while len(zeros) <= (SEVERAL - 1 if last is None else most):
        if scanner.is_finished or (last is not None and scanner.position > last):
            return Listing(list(zeros), findings.infinity())
        scanner.advance(budget)
    count = SEVERAL
    for time in cover:
        end = ball(time, BASE_BITS).upper()
        while len(zeros) <= most and scanner.position < end:
            scanner.advance(budget)
        needed = sum(1 for zero in zeros if zero.start < end)
        if needed <= most:
            count = max(count, needed)
        else:
            findings.explain(f"an extreme lies beyond the first {most} points; --until lists more")
    return Listing(zeros[:count], _short_time_after(zeros[count - 1], findings))


def _short_time_after(zero: Zero, findings: Findings) -> Enclosure:
    """A time of few digits between a zero and the end of its bracket."""
    time = ball(zero.time, 64)
    for digits in range(2, 16):
        mantissa, exponent = rounded(zero.end, digits, upward=False)
        if abs(exponent) < 1000 and arb(short := mantissa * fmpq(10) ** exponent) > time:
            return findings.loosely(short)
    return findings.exactly(zero.end)


def _cut_short(scanner: RootIsolator, until: Exact | None, findings: Findings) -> Listing:
    end = scanner.position
    if until is not None and not end < ball(until, BASE_BITS):
        limit = ball(until, BASE_BITS).lower()
        beyond = [zero.start for zero in scanner.zeros if not zero.end < limit]
        end = min([*beyond, limit])  # exact numbers
    zeros = [zero for zero in scanner.zeros if zero.end <= end]
    return Listing(zeros, findings.exactly(end))
