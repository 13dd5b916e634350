"""The initial-value problem x^(n) + a1 x^(n-1) + ... + an x = 0, in each way it can be given."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, read_complexes, read_reals
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Pole, Transform, lowest_terms
from extremal.numbers.real import Exact
from extremal.systems.polynomials import from_descending, poles_from_roots, polynomial_of


@dataclass(frozen=True, slots=True)
class TransientProblem:
    """X(s) = numerator/denominator, not yet cancelled, and the numbers as they were given."""

    numerator: Polynomial
    denominator: Polynomial
    known_poles: tuple[Pole, ...] | None
    given: dict[str, Sequence[Exact | Complex]]
    dt: Exact | None = None  # with a sample time, the transform is X(z)

    def transform(self) -> Transform:
        return lowest_terms(self.numerator, self.denominator, self.known_poles)

    def describe(self) -> dict[str, Any]:
        keys = {key: [exact_text(x) for x in values] for key, values in self.given.items()}
        return keys if self.dt is None else {**keys, "dt": exact_text(self.dt)}


def initial_numerator(denominator: Polynomial, initial: Sequence[Exact]) -> Polynomial:
    """L with X = L/M: the polynomial part of M(s) (c1/s + c2/s^2 + ...)."""
    return (denominator * Polynomial(reversed(initial))).times_power(-len(initial))


def read_transient(
    den: object = None,
    initial: object = None,
    roots: object = None,
    num: object = None,
    floats: Floats = "binary",
    system: object = None,
    **keywords: object,
) -> TransientProblem:
    """One of `den` and `roots`, with one of `initial` and `num`; or the transform as a `system`."""
    if system is not None:
        if any(x is not None for x in (den, initial, roots, num)):
            raise InputError("give either X(s) as a system, or den or roots with the start")
        from extremal.systems.conversion import read_system

        function = read_system(system, floats, **keywords).require_no_dead_time("analyze")
        top, bottom = function.numerator.coefficients, function.denominator.coefficients
        if len(top) >= len(bottom):
            raise InputError("X(s) must be strictly proper: x would hold an impulse", "system")
        problem = read_transient(bottom[::-1], num=top[::-1] or [0])
        return replace(problem, known_poles=function.known_poles, dt=function.dt)
    for name, value in keywords.items():
        if value is not None:
            raise InputError("is not supported", name)
    if (den is None) == (roots is None):
        raise InputError("give exactly one of den and roots", "den")
    if (initial is None) == (num is None):
        raise InputError("give exactly one of initial and num", "initial")
    given: dict[str, Sequence[Exact | Complex]] = {}
    known = None
    if roots is None:
        with blaming("den"):
            given["den"] = coefficients = read_reals(den, floats)
            denominator = from_descending(coefficients)
            if denominator.degree < 0:
                raise InputError("the polynomial is zero")
            if denominator.degree == 0:
                raise InputError("the polynomial is constant; the order must be 1 or more")
    else:
        with blaming("roots"):
            given["roots"] = listed = read_complexes(roots, floats)
            if not listed:
                raise InputError("the list is empty")
            known = poles_from_roots(listed)
            denominator = polynomial_of(known)
    order = denominator.degree
    if num is None:
        with blaming("initial"):
            given["initial"] = values = read_reals(initial, floats)
            if len(values) != order:
                raise InputError(
                    f"an equation of order {order} needs {order} initial "
                    f"value{'s' * (order > 1)}, not {len(values)}"
                )
            numerator = initial_numerator(denominator, values)
    else:
        with blaming("num"):
            given["num"] = values = read_reals(num, floats)
            numerator = from_descending(values)
            if not values:
                raise InputError("the list is empty")
            if numerator.degree >= order:
                raise InputError(
                    f"its degree must be below the order, {order}: x would hold an impulse"
                )
    return TransientProblem(numerator, denominator, known, given)
