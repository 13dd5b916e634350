"""`vandermonde`, `amplitudes` and `resultant`: one formula each, as a result with a status."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from extremal.errors import InputError, UndecidedError, blaming
from extremal.notation.reading import (
    Floats,
    Number,
    Numbers,
    read_floats_option,
    read_reals,
    read_roots,
)
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, is_zero
from extremal.readers.forms import SystemLike
from extremal.readers.system import read_system
from extremal.theory.common_roots import (
    laplace_transform,
    monic_gcd,
    sylvester_matrix,
    sylvester_resultant,
)
from extremal.theory.equation import (
    DifferentialEquation,
    check_order,
    read_equation,
    uncancelled_poles,
)
from extremal.theory.formula_results import Amplitudes, Resultant, Vandermonde
from extremal.theory.reported import as_complex, findings_for, result_of
from extremal.theory.scalars import horner
from extremal.theory.vandermonde import vandermonde_determinant, vandermonde_inverse


def listed_numbers(roots: object) -> list[Any]:
    """Any complex numbers; they need not come in conjugate pairs."""
    with blaming("roots"):
        listed = read_roots(roots)
        if not listed:
            raise InputError("the list is empty")
    check_order(len(listed), "roots")
    return [z.real if is_zero(z.imag) else z for z in listed]


def vandermonde(roots: Numbers, *, digits: int = 30, effort: float = 1) -> Vandermonde:
    with working_precision(BASE_BITS):
        listed = listed_numbers(roots)
        return result_of(
            Vandermonde,
            {"task": "vandermonde", "roots": list(map(exact_text, listed))},
            findings_for(len(listed), digits, effort),
            inverse=[as_complex(row) for row in vandermonde_inverse.exact(listed)],
            determinant=Complex.of(vandermonde_determinant.exact(listed)),
        )


def amplitudes(
    den: Numbers | None = None,
    initial: Numbers | None = None,
    *,
    roots: Numbers | None = None,
    num: Numbers | None = None,
    system: SystemLike | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    digits: int = 30,
    effort: float = 1,
    floats: Floats = "binary",
) -> Amplitudes:
    """The amplitudes A_k = L(s_k)/M'(s_k) of x(t) = sum A_k e^(s_k t), with the roots s_k.

    The system is given as for `analyze`, and its roots must be distinct. GZ2016b (19).

    >>> found = amplitudes([1, 6, 11, 6], [1, 1, 3])
    >>> [(str(root), str(amplitude)) for root, amplitude in zip(found.roots, found.A)]
    [('-1', '7'), ('-2', '-10'), ('-3', '4')]
    """
    with working_precision(BASE_BITS):
        given = {"den": den, "initial": initial, "roots": roots, "num": num, "system": system}
        equation = read_equation(
            read_floats_option(floats), "all", **given, params=params, input=input, output=output
        )
        findings, listed = findings_for(equation.order, digits, effort), equation.roots()
        return result_of(
            Amplitudes,
            {"task": "amplitudes", **equation.described},
            findings,
            A=residues(equation, listed),
            roots=as_complex(listed),
        )


def residues(equation: DifferentialEquation, roots: Sequence[Any]) -> list[Complex]:
    """L(s_k)/M'(s_k) at each of these roots of the equation."""
    if any(pole.multiplicity > 1 for pole in uncancelled_poles(equation.problem)):
        raise InputError(
            "a root is repeated, so x is not a sum of plain exponentials; `analyze` gives its modes"
        )
    assert equation.initial is not None
    top = laplace_transform.exact(equation.den, equation.initial).num
    bottom = equation.problem.denominator.monic().derivative().coefficients[::-1]
    return as_complex([horner(top, s) / horner(bottom, s) for s in roots])


def resultant(first: Numbers, second: Numbers, *, digits: int = 30, effort: float = 1) -> Resultant:
    with working_precision(BASE_BITS):
        p, q = _polynomial(first, "first"), _polynomial(second, "second")
        findings = findings_for(len(p) + len(q), digits, effort)
        try:
            factor = monic_gcd(p, q)
        except UndecidedError as error:
            factor = None
            findings.leave_open("common_factor", error)
        return result_of(
            Resultant,
            {"task": "resultant", "first": [*map(exact_text, p)], "second": [*map(exact_text, q)]},
            findings,
            sylvester=sylvester_matrix.exact(p, q),
            resultant=sylvester_resultant.exact(p, q),
            common_factor=factor,
        )


def _coefficients(polynomial: object) -> Sequence[Exact]:
    """From a list, or from an expression in s."""
    if not isinstance(polynomial, str) or not re.search(r"(?<![a-z])s(?![a-z])", polynomial):
        return read_reals(polynomial)
    found = read_system(polynomial)
    if found.denominator.degree or found.has_dead_time:
        raise InputError("it is not a polynomial in s")
    return [c / found.denominator.coefficients[0] for c in found.numerator.coefficients[::-1]]


def _polynomial(coefficients: object, argument: str) -> list[Exact]:
    """Without leading zeros, so that a zero resultant always means a common root."""
    with blaming(argument):
        listed = list(_coefficients(coefficients))
        check_order(len(listed) - 1, argument)
        while listed and is_zero(listed[0]):
            listed.pop(0)
        if not listed:
            raise InputError("the polynomial is zero")
    return listed
