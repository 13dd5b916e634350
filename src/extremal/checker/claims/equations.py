"""The differential equation that a record's problem describes."""

from __future__ import annotations

from functools import cached_property

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import lazy
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.functions import is_real, is_zero
from extremal.checker.arithmetic.lazy import Lazy, real_part
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.arithmetic.roots import roots_of
from extremal.checker.claims import spectrum
from extremal.checker.claims.audit import Audit
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.spectrum import SignedRoot
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.variations import InitialValueProblem, Poles

KEYS = {"den", "roots", "initial", "num"}


def denominator(problem: StoredValue) -> tuple[Polynomial, list[Number]]:
    """The characteristic polynomial, and its roots if they are given."""
    if "roots" not in problem:
        if not (den := poly.trimmed(problem["den"].polynomial())):
            raise problem["den"].malformed("must not be zero")
        return den, []
    if "den" in problem:
        raise problem.malformed("has both den and roots")
    roots = problem["roots"].numbers()
    den = poly.from_roots(roots)
    if not all(map(is_real, den)):
        raise problem["roots"].malformed("must come in conjugate pairs")
    return [real_part(a) for a in den], roots


def numerator(den: Polynomial, initial: list[Number]) -> Polynomial:
    """The polynomial part of den(s) (c0 / s + c1 / s^2 + ...)."""
    return poly.multiply(den, initial[::-1])[len(initial) :]


def initial_values(problem: StoredValue, *orders: int) -> list[Number]:
    if "num" in problem:
        raise problem.malformed("has both num and initial")
    if len(initial := problem["initial"].reals()) not in orders:
        raise problem["initial"].malformed(f"must have {orders[0]} entries, one for each order")
    return initial


class GivenEquation:
    """`den` is monic. `initial` may be None, and with `may_be_short` only c1 and c2."""

    def __init__(self, problem: StoredValue, may_be_short: bool = False) -> None:
        den, self.hints = denominator(problem)
        self.den, self.order = poly.monic(den), len(den) - 1
        if not self.order:
            raise problem.malformed("must have at least one root")
        self.initial: list[Number] | None = None
        if "initial" in problem:
            self.initial = initial_values(problem, self.order, *[2] * may_be_short)
        elif "num" in problem:
            if len(num := poly.trimmed(problem["num"].polynomial())) > self.order:
                raise problem["num"].malformed("must have a lower degree than the denominator")
            self.initial = poly.series_quotient(
                [ZERO] * (self.order - len(num)) + num[::-1], den[::-1]
            )

    @cached_property
    def poles(self) -> Poles:
        return roots_of(self.den, self.hints)

    @cached_property
    def transform(self) -> LaplaceTransform:
        return LaplaceTransform(numerator(self.den, self.initial or []), self.den, self.hints)

    @cached_property
    def lazy(self) -> InitialValueProblem:
        return InitialValueProblem(
            [*map(lazy, self.den)], self.poles, [*map(lazy, self.initial or [])]
        )

    def listed_roots(self, audit: Audit) -> list[SignedRoot]:
        """In the order of the problem if it gives them, or else in that of the record's `roots`."""
        if not self.hints:
            return spectrum.check_plain_roots(audit, audit.record["roots"], self.poles)
        left = spectrum.each_root(self.poles)
        roots = [next(root for root in left if is_zero(root.value - hint)) for hint in self.hints]
        if "roots" in audit.record:
            for item, root in zip(
                audit.listed(audit.record["roots"], self.order), roots, strict=True
            ):
                root.check_root(audit, item)
        return roots


def dn_cofactors(den: list[Lazy]) -> list[list[Lazy]]:
    """The factor of each initial value in D_n, GZ2014 (31), as a polynomial in tau.

    The first row of that determinant is the initial values. Row i has -den[i + 1]/den[0] first, tau
    on the diagonal and -i after it. The cofactors are the null vector of those rows whose first
    entry is tau^(n - 1).
    """
    first = [*[Lazy()] * (len(den) - 2), Lazy.of(ONE)]
    later: list[list[Lazy]] = [[]]
    for i in range(len(den) - 2, 0, -1):
        later.insert(
            0, poly.add(poly.scale(first, den[i + 1] / den[0]), poly.scale(later[0], i))[1:]
        )
    return [first, *later[:-1]]
