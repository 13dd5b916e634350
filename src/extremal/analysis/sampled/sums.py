"""The sums of e(k)^2, |e(k)| and k |e(k)| over all k, for an error e that tends to zero."""

from __future__ import annotations

from flint import arb

from extremal.analysis.findings import Findings
from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, accuracy_for
from extremal.numbers.real import ZERO, Exact, absolute, accurate_ball, deferred
from extremal.results.enclosing import enclose
from extremal.results.enclosure import Enclosure
from extremal.signals.routh import bilinear, squared_norm
from extremal.signals.sampled.sequence import LinearSequence, running_sum
from extremal.signals.sampled.signs import SignRuns

_WORK_PER_RUN = 150


def of_squares(error: LinearSequence) -> Exact:
    """By Parseval's theorem, with z = (1 + jv)/(1 - jv), where d(arg z) = 2 dv/(1 + v^2)."""
    if error.is_zero:
        return ZERO
    numerator, denominator = error.transform.numerator, error.transform.denominator
    top, bottom = (bilinear(p, denominator.degree) for p in (numerator, denominator))
    return 2 * squared_norm(top, bottom * Polynomial([1, 1]))


def absolute_errors(error: LinearSequence, findings: Findings) -> tuple[Enclosure, Enclosure]:
    """IAE and ITAE, by the rectangle rule."""
    sums = _AbsoluteSums(findings.digits, findings.budget.renewed())
    area, moment = sums.of(error)
    area, moment = area * findings.time_unit, moment * findings.time_unit**2
    if sums.problem is None:
        return findings.enclose(area, "IAE"), findings.enclose(moment, "ITAE")
    findings.leave_open("IAE and ITAE", sums.problem)
    return _rough(area, findings), _rough(moment, findings)


def _rough(total: Exact, findings: Findings) -> Enclosure:
    found = enclose(total, findings.digits, 0)
    return found if found.is_finite else findings.any_time()


class _AbsoluteSums:
    """Closed forms over the runs of one sign, and a bound on what is left."""

    def __init__(self, digits: int, budget: Budget) -> None:
        self._tolerance, self._budget = arb((1, -accuracy_for(digits) - 4)), budget
        self.problem: str | None = None

    def of(self, error: LinearSequence) -> tuple[Exact, Exact]:
        """The sums of |e(k)| and of k |e(k)|."""
        if error.is_zero or not error.subsequences:
            return (ZERO, ZERO) if error.is_zero else self._over_runs(error)
        early = [absolute(error.at(k)) for k in range(error.start)]
        area, moment = sum(early, ZERO), sum((x * k for k, x in enumerate(early)), ZERO)
        for offset, part in enumerate(error.subsequences, error.start):
            own_area, own_moment = self.of(part)
            area += own_area
            moment += own_area * offset + own_moment * len(error.subsequences)
        return area, moment

    def _over_runs(self, error: LinearSequence) -> tuple[Exact, Exact]:
        first = running_sum(error.transform)[1]
        second = running_sum(first.transform)[1]

        def tails(k: int) -> tuple[Exact, Exact]:
            """The sums of e(j) and of j e(j) over j >= k."""
            area = -first.at(k)
            return area, area * k + second.at(k + 1)

        scan = SignRuns(error)
        # The first term that counts in both sums is a lower bound on each.
        samples = (error.at(k) for k in range(1, error.transform.denominator.degree + 1))
        least = max(accurate_ball(x, 8, 4 * BASE_BITS).abs_lower() for x in samples)
        try:
            while not scan.is_finished:
                count = len(scan.runs)
                scan.advance(self._budget)
                self._budget.spend(_WORK_PER_RUN * (len(scan.runs) - count))
                if _remainder(error, 1, scan.position) < least * self._tolerance:
                    break
        except UndecidedError as cause:
            self.problem = str(cause)
        area: Exact = ZERO
        moment: Exact = ZERO
        end, before = None if scan.is_finished else scan.position, 0
        for k, sign in scan.runs:
            if sign is None:  # the sample is as small as the precision allows: bound it
                value = error.at(k)
                size = deferred(lambda bits, x=value: abs(accurate_ball(x, 0, bits)))  # type: ignore[misc]
                area, moment, sign = area + size, moment + size * k, 0
            if sign != before:
                own_area, own_moment = tails(k)
                area += own_area * (sign - before)
                moment += own_moment * (sign - before)
            before = sign
        if end is None:
            return area, moment
        rests = [arb(0).union(_remainder(error, weight, end)) for weight in (0, 1)]
        own_area, own_moment = tails(end)
        return (
            area - own_area * before + deferred(lambda _: rests[0]),
            moment - own_moment * before + deferred(lambda _: rests[1]),
        )


def _remainder(error: LinearSequence, weight: int, first: int) -> arb:
    """A bound on the sum of k^weight |e(k)| over k >= first.

    From k to k + 1, k^m e^(decay k) grows by at most e^(decay + m/first): a geometric series.
    """
    if first < max(error.start, 1):
        return arb.pos_inf()
    total, k = arb(0), arb(first)
    terms = error.interpolant.expansion(BASE_BITS).terms
    for size, _, power, decay in (monomial for term in terms for monomial in term.monomials()):
        gap = -(decay + (power + weight) / k).expm1()
        if not gap > 0:
            return arb.pos_inf()
        total += abs(size) * k ** (power + weight) * (decay * k).exp() / gap
    return total.abs_upper()
