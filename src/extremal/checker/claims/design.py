"""The claims of a design: roots, and initial values that put an extremum at tau."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import cached_property, partial

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.elementary import lazy, least, square_root
from extremal.checker.arithmetic.field import common_factor
from extremal.checker.arithmetic.functions import imaginary_part, unit
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.roots import IsolatedRoot, roots_of
from extremal.checker.claims import sensitivity, spectrum, systems, transient
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.conditions import required_phase
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.equations import denominator, dn_cofactors
from extremal.checker.frequency import axis
from extremal.checker.signals.stationary_roots import StationarySolution
from extremal.checker.signals.times import TimePoint
from extremal.checker.signals.variations import (
    InitialValueProblem,
    Poles,
    dot,
    product,
    real_factor,
)
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError, current

KEYS = {"roots", "initial", "pattern", "stationary", "tau", "decay", "branch", "near"}
_COMMAND_KEYS = (
    "roots",
    "den",
    "slope_at_tau",
    "D_at_tau",
    "unique_within",
    "sensitivity",
    "analysis",
)
# Which solution of the frequency equation GZ2014 takes for each pattern, from the lowest.
_PUBLISHED = {"p": 0, "r,p": 0, "r2,p": 1, "p2": 1, "r,p2": 1, "r3,p": 1}


def _polynomial(poles: Poles) -> list[Lazy]:
    return product([real_factor(root) for root, count in poles for _ in range(count)])


def _on_a_line(reals: list[int], pairs: list[int], omega: Lazy) -> Poles:
    upper = IsolatedRoot(omega * lazy(unit()) - 1, False)
    return [*((IsolatedRoot(Lazy.of(-1), True), n) for n in reals), *((upper, n) for n in pairs)]


def _published_frequency(reals: list[int], pairs: list[int], choice: int) -> Lazy:
    """The right side of the frequency equation is 0 where the required phase is real or imaginary.

    Its two parts are polynomials in omega, which are found by interpolation.
    """
    order = sum(reals) + 2 * sum(pairs)
    phases = []
    for omega in range(order * order + 2):
        poles = _on_a_line(reals, pairs, Lazy.of(omega))
        den = [Lazy.of(c.exact()) for c in _polynomial(poles)]
        phases.append(required_phase(den, poles[-1][0].value))
    real = poly.trimmed(poly.interpolated([z.real.exact() for z in phases])[::2])
    imaginary = poly.trimmed(poly.interpolated([imaginary_part(z).exact() for z in phases])[1::2])
    common = common_factor(*sorted((real, imaginary), key=len, reverse=True))
    both = poly.multiply(*(poly.divide(p, common)[0] for p in (real, imaginary)))
    return square_root(axis.places(axis.positive_roots(axis.trimmed(both)))[choice])


class _Design:
    def __init__(self, audit: Audit) -> None:
        self.audit, problem = audit, audit.problem
        self.is_stationary = problem.get("stationary", False).value is True
        self.solution: StationarySolution | None = None
        if "pattern" in problem:
            poles, time = self._of_pattern(str(problem["pattern"].value))
            if "tau" in problem:
                self.tau = lazy(systems.positive(problem["tau"]))
            else:
                slowest = least(-root.real for root, _ in poles)
                self.tau = time * slowest / lazy(systems.positive(problem["decay"]))
            scale = time / self.tau
            self.poles = [(IsolatedRoot(root.value * scale, root.is_real), n) for root, n in poles]
            self.den = _polynomial(self.poles)
        else:
            den, hints = denominator(problem)
            if len(den) < 2 or not den[0]:
                raise problem["roots"].malformed("must not be empty, or hold 0")
            self.poles, self.den, self.tau = (
                roots_of(den, hints),
                [*map(lazy, den)],
                lazy(den[1] / den[0]),
            )
        self.given = problem["initial"].short_list()
        self.unknown = [k for k, item in enumerate(self.given) if item.value == "?"]
        if len(self.given) != len(self.den) - 1:
            raise problem["initial"].malformed("must have an entry for each root")
        # With one unknown the slope is made 0, except in GZ2014's design for a pair alone.
        only_dn = problem.get("pattern").value == "p"
        self.has_zero_slope = not only_dn
        # At stationary roots the two conditions are one; see docs/design.md.
        self.has_zero_dn = only_dn or len(self.unknown) == 2 or self.is_stationary

    def _of_pattern(self, pattern: str) -> tuple[Poles, Lazy]:
        """The roots to some scale, and their tau."""
        if not re.fullmatch(r"[rp][1-9]?[0-9]?(,[rp][1-9]?[0-9]?)*", pattern):
            raise self.audit.problem["pattern"].malformed("must be a pattern such as r2,p")
        reals, pairs = ([int(n or 1) for n in re.findall(f"{x}([0-9]*)", pattern)] for x in "rp")
        if len(reals) == 1 and not pairs:  # t^n e^(-t) has its extremum at n
            return _on_a_line(reals, [], Lazy()), Lazy.of(reals[0])
        if self.is_stationary:
            return self._stationary_poles(reals, pairs), Lazy.of(1)
        if pattern not in _PUBLISHED:
            raise InconclusiveError(f"the checker knows no published design for {pattern}")
        poles = _on_a_line(reals, pairs, _published_frequency(reals, pairs, _PUBLISHED[pattern]))
        den = _polynomial(poles)
        return poles, den[1] / den[0]

    def _stationary_poles(self, reals: list[int], pairs: list[int]) -> Poles:
        """The record's roots only say which solution is meant."""
        record = self.audit.record
        listed, time = record["roots"].items(), _middle(record["tau"])
        if len(listed) != sum(reals) + 2 * sum(pairs):
            raise RefutedError(record["roots"], "their number is not the pattern's order")
        guess: list[Ball] = []
        counts, mirror, place = [], [], 0
        for count, sides in [*((n, (0,)) for n in reals), *((n, (1, -1)) for n in pairs)]:
            x, y = (_middle(listed[place][part]) * time for part in ("re", "im"))
            mirror += [len(guess) + k for k in reversed(range(len(sides)))]
            guess += [x + abs(y) * Ball(0, side, 0, 0, ROUGH_BITS) for side in sides]
            counts += [count] * len(sides)
            place += count * len(sides)
        self.solution = solution = StationarySolution(guess, counts, mirror)
        return [
            (
                IsolatedRoot(
                    Lazy.cached(partial(lambda k, bits: solution.balls(bits)[k], k)), k == other
                ),
                counts[k],
            )
            for k, other in enumerate(mirror)
            if k <= other
        ]

    @cached_property
    def _rows(self) -> tuple[list[Lazy], list[Lazy]]:
        """The factors of the initial values in x'(tau), and in D_n(tau)."""
        order = len(self.given)
        slopes = InitialValueProblem(self.den, self.poles, []).derivatives_at(
            TimePoint(self.tau), 1, order + 1
        )[1:]
        return [dot(self.den[k + 1 :], slopes) for k in range(order)], [
            axis.value(p, self.tau) for p in dn_cofactors(self.den)
        ]

    @cached_property
    def equation(self) -> InitialValueProblem:
        """Both conditions are linear in the initial values, so Cramer's rule gives the unknown."""
        if len(self.unknown) not in (1, 2):
            raise InconclusiveError("the checker solves for one or two initial values")
        known = [Lazy() if item.value == "?" else lazy(item.real()) for item in self.given]
        a, b = ([dot(row, known), *(row[k] for k in self.unknown)] for row in self._rows)
        if len(self.unknown) == 1:
            a = a if self.has_zero_slope else b
            tops, bottom = [-a[0]], a[1]
        else:
            tops = [a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
            bottom = a[1] * b[2] - a[2] * b[1]
        if not bottom.sign():
            raise RefutedError(self.audit.record["initial"], "the conditions don't determine it")
        found = {k: top / bottom for k, top in zip(self.unknown, tops, strict=True)}
        return InitialValueProblem(
            self.den, self.poles, [found.get(k, c) for k, c in enumerate(known)]
        )

    def slope_at_tau(self) -> Lazy:
        return Lazy() if self.has_zero_slope else dot(self._rows[0], self.equation.initial)

    def dn_at_tau(self) -> Lazy:
        return Lazy() if self.has_zero_dn else dot(self._rows[1], self.equation.initial)


def _middle(entry: StoredValue) -> Ball:
    if not isinstance(end := entry.ends[0], Lazy):
        raise RefutedError(entry, "it is finite")
    return end.ball(ROUGH_BITS).centre()


def check(audit: Audit) -> None:
    record, design = audit.record, _Design(audit)
    audit.quantity(record["tau"], lambda: design.tau)
    audit.quantities(record["initial"], lambda: design.equation.initial)
    if "pattern" not in audit.problem and not any(key in record for key in _COMMAND_KEYS):
        return
    audit.claim(
        record["roots"], lambda entry: spectrum.check_plain_roots(audit, entry, design.poles)
    )
    audit.quantities(record["den"], lambda: design.den[::-1])
    audit.quantity(record["slope_at_tau"], design.slope_at_tau)
    audit.quantity(record["D_at_tau"], design.dn_at_tau)
    audit.claim(record["unique_within"], lambda entry: _check_uniqueness(audit, entry, design))

    def check_sensitivity(entry: StoredValue) -> None:
        time: TimePoint | None = TimePoint(design.tau)
        if design.slope_at_tau().sign():
            time = sensitivity.numbered_extremum(design.equation.x, StoredValue(None))
        sensitivity.check_part(audit, entry, design.equation, time, design.is_stationary)

    audit.claim(record["sensitivity"], check_sensitivity)
    audit.claim(record["analysis"], lambda entry: _check_analysis(audit, entry, design))


def _check_uniqueness(audit: Audit, entry: StoredValue, design: _Design) -> None:
    if audit.exists(entry, design.solution is not None):
        assert design.solution
        low, high = entry.ends
        if not (isinstance(low, Lazy) and isinstance(high, Lazy) and low.sign() > 0):
            raise RefutedError(entry, "it should be a positive distance")
        if not design.solution.is_only_solution_within((high * design.tau).ball(ROUGH_BITS)):
            raise InconclusiveError("the checker's test doesn't prove the solution unique that far")


def _check_analysis(audit: Audit, entry: StoredValue, design: _Design) -> None:
    """A transient record, of the design with its numbers cut to more digits than are shown."""
    inner = audit.nested(entry, transient.KEYS)
    order, tolerance = len(design.given), Fraction(1, 100**audit.digits)

    def is_near(item: StoredValue, truth: Lazy) -> bool:
        gap, size = ((z * z.conjugate()).real for z in (truth - item.number(), truth))
        return (gap - size * tolerance).ball(current().bits).sign() <= 0

    left = spectrum.each_root(design.poles)
    for item in audit.listed(inner.problem["roots"], order):
        if (root := next((root for root in left if is_near(item, root.value)), None)) is None:
            raise RefutedError(item, "it is not a root of the design")
        left.remove(root)
    for item, value in zip(
        audit.listed(inner.problem["initial"], order), design.equation.initial, strict=True
    ):
        if not is_near(item, value):
            raise RefutedError(item, "it is not the design's initial value,", value)
    transient.check(inner)
