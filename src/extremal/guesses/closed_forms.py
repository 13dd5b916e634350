"""Times in closed form that may be zeros of an exponential polynomial.

It may be a polynomial in t, in u = e^(beta t) or in w = tan(omega t / 2), up to factors that don't
hold that variable. The common roots of those polynomials are proposed as zeros. A proposal proves
nothing: it counts only once the exact value there is shown to be zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from math import comb

from extremal.errors import UndecidedError
from extremal.numbers.closed_form_time import (
    MAX_EXPONENT_DEGREE,
    MAX_HARMONIC,
    AngularTime,
    ClosedFormTime,
    ExactTerm,
    LogarithmicTime,
)
from extremal.numbers.complex import Complex
from extremal.numbers.functions import common_measure, simplified
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import ONE, ZERO, Exact, sign
from extremal.numbers.roots import real_roots

TEST_BITS = 4096


def proposed_zeros(terms: list[ExactTerm]) -> list[ClosedFormTime]:
    found: list[ClosedFormTime] = []
    for family in (_in_time, _in_exponential, _in_angle):
        with suppress(UndecidedError):
            found += family(terms)
    return found


def _common_roots(polynomials: Iterator[Polynomial]) -> list[Exact]:
    common = Polynomial()
    for polynomial in polynomials:
        common = common.gcd(Polynomial(simplified(c) for c in polynomial.coefficients))
        if common.degree == 0:
            return []
    return real_roots(Polynomial(simplified(c) for c in common.coefficients))


def _classes(values: Sequence[Exact]) -> list[list[int]]:
    """The indices of the values, grouped by exact equality."""
    classes: list[list[int]] = []
    for index, value in enumerate(values):
        home = next((c for c in classes if sign(values[c[0]] - value, TEST_BITS) == 0), None)
        if home is None:
            classes.append(home := [])
        home.append(index)
    return classes


def _weight(mode: ExactTerm, power: int) -> Complex:
    return mode[1][power] if power < len(mode[1]) else Complex(ZERO)


def _in_time(modes: list[ExactTerm]) -> list[ClosedFormTime]:
    if any(len(weights) == 1 for _, weights in modes):
        return []
    parts = (
        Polynomial(getattr(w, part) for w in ws) for _, ws in modes for part in ("real", "imag")
    )
    return [ClosedFormTime(t) for t in _common_roots(parts)]


def _in_exponential(modes: list[ExactTerm]) -> list[ClosedFormTime]:
    decays = [root.real for root, _ in modes]
    base = reduce(lambda a, b: b if sign(b - a, TEST_BITS) < 0 else a, decays)
    measure = common_measure([decay - base for decay in decays])
    if measure is None or max(measure[1]) > MAX_EXPONENT_DEGREE:
        return []
    unit, exponents = measure

    def polynomials() -> Iterator[Polynomial]:
        for members in _classes([root.imag for root, _ in modes]):
            for power in range(max(len(modes[i][1]) for i in members)):
                for part in ("real", "imag"):
                    placed = {
                        exponents[i]: getattr(_weight(modes[i], power), part) for i in members
                    }
                    yield Polynomial(placed.get(k, ZERO) for k in range(max(placed) + 1))

    return [LogarithmicTime(u, unit, base) for u in _common_roots(polynomials()) if sign(u) > 0]


def _in_angle(modes: list[ExactTerm]) -> list[ClosedFormTime]:
    measure = common_measure([root.imag for root, _ in modes])
    if measure is None or max(measure[1]) > MAX_HARMONIC:
        return []
    unit, harmonics = measure

    def polynomials() -> Iterator[Polynomial]:
        for members in _classes([root.real for root, _ in modes]):
            top = max(harmonics[i] for i in members)
            for power in range(max(len(modes[i][1]) for i in members)):
                total = Polynomial()
                for i in members:
                    # e^(ik angle) (1 + w^2)^top = (1 + iw)^(2k) (1 + w^2)^(top - k)
                    k, weight = harmonics[i], _weight(modes[i], power)
                    wave = Polynomial(
                        (weight * Complex(ZERO, ONE) ** j).real * comb(2 * k, j)
                        for j in range(2 * k + 1)
                    )
                    total += wave * Polynomial([1, 0, 1]) ** (top - k)
                yield total

    return [AngularTime(w, unit) for w in (*_common_roots(polynomials()), None)]
