"""GZ2014's designs: roots with one real part, and the initial values that go with any roots."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq_poly

from extremal.errors import InputError, quoted
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.roots import real_roots
from extremal.theory.formula import (
    PartlyKnown,
    RealScalar,
    RealScalars,
    Scalar,
    Scalars,
    counted,
    formula,
)
from extremal.theory.matrices import determinant
from extremal.theory.optimal_times import dn_weights, optimal_time
from extremal.theory.patterns import Pattern
from extremal.theory.responses import basis_responses, is_self_conjugate
from extremal.theory.scalars import increasing, nonzero, positive, real_part, sign, sqrt, total
from extremal.theory.vandermonde import characteristic_polynomial

# Which of a pattern's `design_frequencies` the paper takes.
PUBLISHED = {"r2": None, "p": 0, "r,p": 0, "r2,p": 1, "p2": 1, "r,p2": 1, "r3,p": 1}


@formula
def design_frequencies(pattern: str) -> list[RealScalar]:
    """Every omega/|alpha| > 0 that makes `required_sine` zero, in order, for any n.

    The pattern has one pair and at most one real root, of any multiplicities, and all roots have
    the real part alpha. GZ2014 takes (86), (106), (135), (138), (142) and (145) from these.

    >>> design_frequencies("r3,p", digits=10)
    (Enclosure(0.3270307024), Enclosure(0.7606336796), Enclosure(1.800708659))
    """
    shape = Pattern.read(pattern)
    if len(shape.pairs) != 1 or len(shape.reals) > 1:
        raise InputError("it must have one pair and at most one real root", "pattern")
    # The recursion of `required_sine` at alpha = -1, in polynomials of w = omega^2.
    w, one, zero = fmpq_poly([0, 1]), fmpq_poly([1]), fmpq_poly()
    den = [one]
    for factor in [[one]] * sum(shape.reals) + [[2 * one, w + 1]] * shape.pairs[0]:
        longer = den + [zero] * len(factor)
        for shift, coefficient in enumerate(factor, 1):
            for k, a in enumerate(den):
                longer[k + shift] += a * coefficient
        den = longer
    real, imaginary, term, scale = zero, zero, zero, one  # the value is real + j omega imaginary
    for k, a in enumerate(den[:-1]):
        term, scale = (term * (shape.order - 1 - k) - a * scale) * den[-1], scale * den[-2]
        real, imaginary = term - (real + w * imaginary) * den[-2], (real - imaginary) * den[-2]
    real, imaginary = w * imaginary - real, -real - imaginary
    common = real.gcd(imaginary)
    squares = real_roots(Polynomial(real // common * (imaginary // common)))
    return increasing(sqrt(square) for square in squares if sign(square) > 0)


@formula
def published_roots(pattern: str, decay: RealScalar = 1) -> list[Scalar]:
    """The roots of GZ2014's design for a pattern, all with the real part -`decay`.

    The patterns are r2 (64), p (86), "r,p" (106), "r2,p" (135), p2 (138), "r,p2" (142) and "r3,p"
    (145). Only the first makes tau stationary: see `stationary_roots`.

    >>> published_roots("r,p", digits=10)[:2]
    (Fraction(-1, 1), ComplexEnclosure(-1 + 0.6435942529j))
    """
    shape = Pattern.read(pattern)
    if str(shape) not in PUBLISHED:
        listed = "  ".join(PUBLISHED)
        raise InputError(f"{shape} has no published design; these have: {listed}", "pattern")
    alpha = -positive(decay, "it must be positive", "decay")
    coordinates = [alpha] * len(shape.reals)
    if (choice := PUBLISHED[str(shape)]) is not None:
        coordinates += [alpha, design_frequencies.exact(pattern)[choice] * decay]
    return shape.roots(coordinates)


def real_polynomial(roots: Sequence[Any]) -> list[Any]:
    den = characteristic_polynomial.exact(roots)
    return [real_part(a) for a in den] if is_self_conjugate(roots) else den


@formula
def optimal_initial_values(
    roots: Scalars,
    initial: PartlyKnown,
    times: RealScalars = None,  # type: ignore[assignment]
    equations: str = "both",
) -> list[Scalar]:
    """`initial` with each "?" or None solved from x'(tau) = 0 and D_n(tau) = 0.

    GZ2014 Theorems 5, 6 and 8. tau is the optimal time, or each of `times`. There must be as many
    unknowns as equations; `equations` = "slope" or "dn" keeps only one of the two. Where tau really
    is stationary the two are the same equation.

    >>> [int(c) for c in optimal_initial_values(["-1+sqrt(3)*j", "-1-sqrt(3)*j"] * 2, "1,0,?,?")]
    [1, 0, -8, 32]
    """
    if equations not in ("both", "slope", "dn"):
        raise InputError(f"must be 'both', 'slope' or 'dn', not {quoted(equations)}", "equations")
    counted(initial, len(roots), "initial")
    den, rows = real_polynomial(roots), []
    for tau in [optimal_time.exact(den)] if times is None else times:
        if equations != "dn":
            rows.append(basis_responses.exact(roots, tau, 1))
        if equations != "slope":
            rows.append(dn_weights.exact(den, tau))
    unknown = [i for i, c in enumerate(initial) if c is None]
    if len(unknown) != len(rows):
        raise InputError(f"{len(rows)} of them must be '?', not {len(unknown)}", "initial")
    matrix = [[row[i] for i in unknown] for row in rows]
    given = [-total(row[i] * c for i, c in enumerate(initial) if c is not None) for row in rows]
    singular = "the equations don't determine the unknown values; fix others, or leave one unknown"
    divisor = nonzero(determinant(matrix), singular, "initial")
    solved = list(initial)
    for k, i in enumerate(unknown):
        replaced = [[*row[:k], b, *row[k + 1 :]] for row, b in zip(matrix, given, strict=True)]
        solved[i] = determinant(replaced) / divisor
    return solved
