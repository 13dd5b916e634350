"""The definitions that the Coq theorems speak of give the values of the Python functions."""

import re
from fractions import Fraction
from math import prod

import pytest
from outside_tools import require_tool

from extremal import theory
from extremal.coq import compiler
from extremal.ledger.citations import proofs_directory

pytestmark = pytest.mark.slow

# Coq computes with these rationals in unary, so they are small.
SYSTEMS = [
    ([-2], [3]),
    ([-1, Fraction(-1, 2)], [1, -2]),
    ([-1, -3, 2], [0, 1, 3]),
    ([-1, 2, -2, -3], [1, 2, -1, 3]),
    ([-1, 1, -2, 2, -3], [2, -1, 1, 3, -2]),
]
TAU = Fraction(2)


def definitions(file, end):
    return (proofs_directory() / file).read_text(encoding="utf-8").partition(end)[0]


def listed(values, number):
    return f"({''.join(f'{number(Fraction(x))} :: ' for x in values)}nil)"


def accepted(source):
    require_tool("coqc")
    try:
        compiler.check(source)
    except compiler.RejectedError as error:
        return str(error)
    return True


def rational(x):
    return f"(fracq ({'-' * (x < 0)} Posz {abs(x.numerator)}, Posz {x.denominator}))"


def general_values(roots, c):
    """Each definition of General.v, at every index, with the value that Python gives."""
    n, den = len(roots), theory.characteristic_polynomial(roots)
    top = theory.laplace_transform(den, c).num
    s, start, tau = listed(roots, rational), listed(c, rational), rational(TAU)
    weights = [w / den[-1] ** (n - 1) for w in theory.dn_weights(den, TAU)]
    yield f"optimal_time (M {s})", theory.optimal_time(den)
    yield f"product {s} (value {n} (L (M {s}) {start}))", theory.resultant(den, c)
    yield (
        f"sum {n} (fun j => {start}`_j * Dn_weight {n - 1} (M {s}) {tau} j)",
        theory.dn_value(den, c, TAU),
    )
    for function, vector in {
        f"M {s}": den[::-1],
        f"L (M {s}) {start}": top[::-1],
        f"A {s} {start}": theory.modal_coefficients(roots, c),
        f"Dn_weight {n - 1} (M {s}) {tau}": weights,
    }.items():
        yield from ((f"{function} {i}%N", x) for i, x in enumerate(vector))
    for function, matrix in {
        f"vandermonde {s}": theory.vandermonde_matrix(roots),
        f"inverse {s}": theory.vandermonde_inverse(roots),
        f"sylvester {n} (M {s}) {n - 1} (L (M {s}) {start})": theory.sylvester_matrix(den, top),
        f"Dn_matrix (M {s}) {start} {tau}": theory.dn_matrix(den, c, TAU),
    }.items():
        for i, row in enumerate(matrix):
            yield from ((f"{function} {i}%N {j}%N", x) for j, x in enumerate(row))


def general_source(pairs):
    goals = (
        f"Goal {term} == {rational(x)}. Proof. vm_compute. reflexivity. Qed.\n" for term, x in pairs
    )
    head = definitions("General.v", "(** The modes. *)")
    return f"{head}From mathcomp Require Import ssrint rat.\n{''.join(goals)}"


def test_the_definitions_for_every_n():
    pairs = [pair for system in SYSTEMS for pair in general_values(*system)]
    assert accepted(general_source(pairs)) is True


def test_a_wrong_value_is_noticed():
    term, value = next(general_values(*SYSTEMS[2]))
    assert "rejects" in accepted(general_source([(term, value + 1)]))


def low_order_values(roots, c):
    """Those of Identities.v. Its determinants lack the factors A_k/M'(s_k)."""

    def exact(x):
        return f"(Q2Qc ({x.numerator} # {x.denominator}))"

    den = theory.characteristic_polynomial(roots)
    s, tau, system = listed(roots, exact), exact(TAU), (roots, [], [], c, TAU)
    separations = prod(a - b for a in roots for b in roots if a != b)
    scale = separations / prod(theory.modal_coefficients(roots, c))
    yield f"Dn {listed(den, exact)} {listed(c, exact)} {tau}", exact(theory.dn_value(den, c, TAU))
    yield f"det (table {s} (core {s} {tau}))", exact(theory.value_determinant(*system) * scale)
    yield f"det (table {s} (time_core {s} {tau}))", exact(theory.time_determinant(*system) * scale)


def test_the_definitions_for_the_low_orders():
    rationals = (
        "From Coq Require Import QArith Qcanon. Close Scope Qc_scope. Close Scope Q_scope.\n"
        "Let K := Qc. Let zero := Q2Qc 0. Let one := Q2Qc 1. Let add := Qcplus.\n"
        "Let mul := Qcmult. Let sub := Qcminus. Let div := Qcdiv. Let opp := Qcopp.\n"
    )
    head = definitions("Identities.v", "(** The claims")
    head = re.sub(r"(?s)Variables .*?Add Field.*?\n", rationals, head, count=1)
    goals = (
        f"Goal this ({term}) = this {x}. Proof. vm_compute. reflexivity. Qed.\n"
        for system in SYSTEMS[1:]
        for term, x in low_order_values(*system)
    )
    assert accepted(f"{head}{''.join(goals)}End AnyField.\n") is True
