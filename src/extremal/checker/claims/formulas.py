"""The claims of the formula records. Each is worked out from its definition, by elimination."""

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number, conjugate, power
from extremal.checker.arithmetic.functions import is_real
from extremal.checker.arithmetic.lazy import Lazy, real_part
from extremal.checker.arithmetic.matrices import Matrix, determinant, solve
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import Entry
from extremal.checker.claims.transient import denominator, initial_values, numerator
from extremal.checker.signals import tail
from extremal.checker.signals.rational_function import RationalFunction
from extremal.checker.signals.times import START, TimePoint
from extremal.checker.workspace import InconclusiveError


def _roots(problem: Entry) -> list[Number]:
    return [item.number() for item in problem["roots"].short_list()]


def _unit_rows(size: int) -> Matrix:
    return [[ONE if i == k else ZERO for k in range(size)] for i in range(size)]


def _solve_powers(entry: Entry, roots: list[Number], sides: Matrix) -> Matrix:
    solution = solve([[power(s, i) for s in roots] for i in range(len(roots))], sides)
    if solution is None:
        raise RefutedError(entry, "it does not exist, since two roots are equal")
    return solution


def _check_complex_list(audit: Audit, entry: Entry, truths: list[Number]) -> None:
    for item, truth in zip(audit.listed(entry, len(truths)), truths, strict=True):
        audit.encloses_complex(item, Lazy.of(truth))


def check_vandermonde(audit: Audit) -> None:
    roots = _roots(audit.problem)

    def check(entry: Entry) -> None:
        inverse = _solve_powers(entry, roots, _unit_rows(len(roots)))
        for row, truths in zip(audit.listed(entry, len(roots)), inverse, strict=True):
            _check_complex_list(audit, row, truths)

    audit.claim(audit.record["inverse"], check)


def check_amplitudes(audit: Audit) -> None:
    roots = _roots(audit.problem)
    sides = [[c] for c in initial_values(audit.problem, len(roots))]

    def check(entry: Entry) -> None:
        _check_complex_list(audit, entry, [row[0] for row in _solve_powers(entry, roots, sides)])

    audit.claim(audit.record["A"], check)


class _Conditions:
    """For one characteristic polynomial. tau and D_n exist only if 0 is not a root."""

    def __init__(self, problem: Entry) -> None:
        den, self.hints = denominator(problem)
        self.den, self.order = poly.monic(den), len(den) - 1
        if not self.order:
            raise problem.malformed("must have at least one root")
        self.tau: Number | None = self.den[1] / self.den[0] if self.den[0] else None

    def resultant(self, initial: list[Number]) -> Number:
        """The determinant of multiplication by L, modulo M."""
        rows = [numerator(self.den, initial)]
        while len(rows) < self.order:
            rows.append(poly.divide([ZERO, *rows[-1]], self.den)[1])
        return determinant(rows)

    def d_at(self, initial: list[Number], tau: Number) -> Number:
        """D_n(tau), GZ2014 (31)."""
        rows = [initial]
        for i in range(1, self.order):
            entries = {0: -self.den[i + 1] / self.den[0], i: tau, i + 1: Fraction(-i)}
            rows.append([entries.get(k, ZERO) for k in range(self.order)])
        return determinant(rows)

    def d_polynomial(self, initial: list[Number]) -> Polynomial:
        return poly.interpolated([self.d_at(initial, Fraction(t)) for t in range(self.order)])

    def slope_at(self, initial: list[Number], tau: Number) -> Lazy:
        x = RationalFunction(numerator(self.den, initial), self.den, self.hints).inverse()
        return TimePoint(Lazy.of(tau)).value_of(x.slope)


def check_conditions(audit: Audit) -> None:
    record, system = audit.record, _Conditions(audit.problem)
    initial, tau = initial_values(audit.problem, system.order), system.tau

    def at_tau(key: str, truth: Callable[[Number], Lazy | Number]) -> None:
        audit.quantity(record[key], lambda: None if tau is None else Lazy.of(truth(tau)))

    def check_polynomial(entry: Entry) -> None:
        if tau is None:
            audit.equals(entry, None)
        else:
            audit.encloses_each(entry, [Lazy.of(c) for c in system.d_polynomial(initial)[::-1]])

    audit.quantity(record["resultant"], lambda: Lazy.of(system.resultant(initial)))
    at_tau("tau", lambda t: t)
    at_tau("D_at_tau", lambda t: system.d_at(initial, t))
    at_tau("slope_at_tau", lambda t: system.slope_at(initial, t))
    if "D" in record:
        audit.claim(record["D"], check_polynomial)


def check_design(audit: Audit) -> None:
    system, given = _Conditions(audit.problem), audit.problem["initial"].short_list()
    if len(given) != system.order or (tau := system.tau) is None:
        raise audit.problem.malformed("needs an initial value for each root, and no root at 0")
    unknown = [k for k, item in enumerate(given) if item.value == "?"]
    known = [ZERO if k in unknown else item.real() for k, item in enumerate(given)]

    def solved() -> list[Lazy]:
        """Both conditions are linear in the initial values, so Cramer's rule gives these."""
        if len(unknown) not in (1, 2):
            raise InconclusiveError("the checker solves for one or two initial values")
        columns = [known, *(_unit_rows(system.order)[k] for k in unknown)]
        a = [system.slope_at(column, tau) for column in columns]
        b = [Lazy.of(system.d_at(column, tau)) for column in columns]
        if len(unknown) == 1:
            tops, bottom = [-a[0]], a[1]
        else:
            tops = [a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
            bottom = a[1] * b[2] - a[2] * b[1]
        if not bottom.sign():
            raise RefutedError(audit.record["initial"], "the conditions don't determine it")
        found = {k: top / bottom for k, top in zip(unknown, tops, strict=True)}
        return [found.get(k, Lazy.of(c)) for k, c in enumerate(known)]

    audit.quantity(audit.record["tau"], lambda: Lazy.of(tau))
    audit.claim(audit.record["initial"], lambda entry: audit.encloses_each(entry, solved()))


def check_subsystems(audit: Audit) -> None:
    roots, start = _roots(audit.problem), initial_values(audit.problem, 2)

    def check_one(entry: Entry, i: int, k: int) -> None:
        audit.equals(entry["pair"], [i, k])
        den = [real_part(a) for a in poly.from_roots([roots[i], roots[k]])]
        x = RationalFunction(numerator(den, start), den, [roots[i], roots[k]]).inverse()
        audit.encloses_each(entry["initial"], [x.start(order) for order in range(len(roots))])
        first: TimePoint | None = START
        if x.slope.modes:
            first = next((zero.instant for zero in tail.all_zeros(x.slope)), None)
        audit.encloses(entry["tau"], first.time if first else None)
        audit.encloses(entry["value"], first.value_of(x) if first else None)

    def check(entry: Entry) -> None:
        pairs = [
            (i, k)
            for (i, a), (k, b) in combinations(enumerate(roots), 2)
            if (is_real(a) and is_real(b)) or not a - conjugate(b)
        ]
        for item, pair in zip(audit.listed(entry, len(pairs)), pairs, strict=True):
            check_one(item, *pair)

    audit.claim(audit.record["subsystems"], check)
