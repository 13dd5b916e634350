"""The equation that the papers study, read from a system in any form that `analyze` takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, read_reals
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.rational_function import Pole, lowest_terms
from extremal.numbers.real import Exact, is_zero
from extremal.readers.transient import read_transient
from extremal.systems.transient import TransientProblem
from extremal.theory.common_roots import initial_values
from extremal.theory.formula import MAX_ORDER, monic


@dataclass(frozen=True)
class DifferentialEquation:
    """x^(n) + a1 x^(n-1) + ... + an x = 0, with those initial values that were given.

    Unless all n were, `problem` has the numerator 0. `described` is what a result repeats.
    """

    problem: TransientProblem
    den: Sequence[Exact]
    initial: Sequence[Exact] | None
    described: dict[str, Any]

    @property
    def order(self) -> int:
        return len(self.den) - 1

    def roots(self) -> list[Any]:
        """Every root as often as it occurs: in the order given, or else the slowest first."""
        if "roots" not in self.problem.given:
            return listed_roots(uncancelled_poles(self.problem))
        given = map(Complex.of, self.problem.given["roots"])
        return [z.real if is_zero(z.imag) else z for z in given]


def read_continuous(floats: Floats = "binary", **given: Any) -> TransientProblem:
    """`read_transient`, for a differential equation only."""
    problem = read_transient(floats=floats, **given)
    if problem.dt is not None:
        raise InputError("it must be in continuous time, and this one is sampled", "system")
    return problem


def read_equation(
    floats: Floats = "binary", start: str = "all", **given: Any
) -> DifferentialEquation:
    """`start` says which initial values are needed: "all", "optional", or the "first two"."""
    initial = given.get("initial")
    has_start = any(given.get(key) is not None for key in ("num", "system"))
    has_polynomial = any(given.get(key) is not None for key in ("den", "roots"))
    if has_polynomial and not has_start and initial is None and start != "optional":
        raise InputError("the formula needs it, or else num, the numerator of X(s)", "initial")
    is_partial = not has_start and start == ("optional" if initial is None else "first two")
    problem = read_continuous(
        floats, **(given | {"initial": None, "num": [0]} if is_partial else given)
    )
    source = source_of(given)
    order, described = problem.denominator.degree, problem.describe()
    check_order(order, source)
    if start == "first two" and order < 2:
        raise InputError("the order must be 2 or more", source)
    den, values = problem_parts(problem)
    if not is_partial:
        return DifferentialEquation(problem, den, values, described)
    del described["num"]
    if initial is None:
        return DifferentialEquation(problem, den, None, described)
    with blaming("initial"):
        values = read_reals(initial, floats)
        if len(values) not in (2, order):
            raise InputError(f"give c1 and c2, or all {order} values, not {len(values)}")
    return DifferentialEquation(
        problem, den, values, described | {"initial": list(map(exact_text, values))}
    )


def source_of(given: Mapping[str, Any]) -> str:
    """The argument that gave the characteristic polynomial, to name in a message."""
    return next((key for key in ("system", "roots") if given.get(key) is not None), "den")


def check_order(order: int, argument: str) -> None:
    if order > MAX_ORDER:
        raise InputError(f"the order is past the formulas' limit of {MAX_ORDER}", argument)


def problem_parts(problem: TransientProblem) -> tuple[list[Any], Sequence[Any]]:
    """The monic coefficients, highest power first, and the initial values."""
    den = problem.denominator.coefficients[::-1]
    initial = problem.given.get("initial")
    if initial is None:
        initial = initial_values.exact(den, problem.numerator.coefficients[::-1])
    return [simplified(a) for a in monic(den)], initial


def uncancelled_poles(problem: TransientProblem) -> Sequence[Pole]:
    """Every root of the denominator: in the order given, or else the slowest first."""
    if problem.known_poles is not None:
        return problem.known_poles

    def place(pole: Pole) -> tuple[float, float]:
        z = complex(pole.root.ball(BASE_BITS))
        return -float(f"{z.real:.12g}") * (abs(z.real) > 1e-25 * abs(z.imag)), z.imag

    return sorted(lowest_terms(Polynomial([1]), problem.denominator).poles, key=place)


def listed_roots(poles: Sequence[Pole]) -> list[Any]:
    """Every root as often as it occurs, each upper root before its conjugate."""
    roots: list[Exact | Complex] = []
    for pole in poles:
        z = pole.root.exact
        z = Complex(simplified(z.real), simplified(z.imag))
        roots += ([z.real] if pole.root.is_real else [z, z.conjugate()]) * pole.multiplicity
    return roots
