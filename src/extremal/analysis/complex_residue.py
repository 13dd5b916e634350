"""Partial fractions of a quotient of polynomials with complex coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from flint import acb_poly

from extremal.analysis.findings import Findings
from extremal.errors import InputError, UndecidedError, blaming
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, precision_schedule, working_precision
from extremal.numbers.real import ZERO
from extremal.numbers.roots import roots_of
from extremal.results.modes import EnclosedRoot
from extremal.results.residue import ComplexPartialFractions
from extremal.systems.polynomials import check_size
from extremal.workload import budget_for_order

MAX_ORDER = 50
Coefficients = list[Complex]  # descending, with no leading zero
_NOUGHT = Complex(ZERO)


def complex_residue(
    num: Sequence[Complex], den: Sequence[Complex], digits: int, effort: float
) -> ComplexPartialFractions:
    top, bottom = _trimmed(num), _trimmed(den)
    for name, given in (("num", top), ("den", bottom)):
        with blaming(name):
            if len(given) > MAX_ORDER + 1:
                raise InputError(f"with complex coefficients the limit on the order is {MAX_ORDER}")
            check_size(_norm(given))
    if not bottom:
        raise InputError("the denominator is zero", "den")
    described = {"num": [*map(exact_text, top)] or ["0"], "den": [*map(exact_text, bottom)]}
    norm = _norm(bottom)
    size = max(norm.height_bits(), _norm(top).height_bits())
    findings = Findings(digits, budget_for_order(norm.degree, size, digits, effort))
    common = _gcd(bottom, top)
    top, bottom = _divided(top, common)[0], _divided(bottom, common)[0]
    terms, cancelled = [], []
    for pole, kept, removed in sorted(_poles(norm, bottom, common), key=lambda x: _place(x[0])):
        p = findings.enclose_complex(pole, "a pole")
        # (s - p)^kept top/bottom has the Taylor coefficients r_kept, ..., r_1 at p.
        series = _taylor(top, pole, kept) + [_NOUGHT] * (kept - 1)
        residues = _divided(series, _taylor(bottom, pole, 2 * kept)[kept:])[0] if kept else []
        for power, r in enumerate(residues[::-1] + [_NOUGHT] * removed, 1):
            terms.append((findings.enclose_complex(r, "a residue"), p, power))
        cancelled += [EnclosedRoot(p, removed)] if removed else []
    return ComplexPartialFractions(
        r=tuple(term[0] for term in terms),
        p=tuple(term[1] for term in terms),
        powers=tuple(term[2] for term in terms),
        k=tuple(findings.enclose_complex(c, "k") for c in _divided(top, bottom)[0]),
        cancelled=tuple(cancelled),
        problem={"task": "residue", **described, "digits": digits},
        status=findings.status,
        reasons=findings.reasons,
    )


def _place(pole: Complex) -> tuple[float, float, float]:  # an order for display only
    z = complex(pole.ball(BASE_BITS))
    return float(f"{abs(z):.14e}"), float(f"{z.real:.14e}"), -z.imag


def _trimmed(p: Sequence[Complex]) -> Coefficients:
    return list(p[next((k for k, c in enumerate(p) if not c.is_zero()), len(p)) :])


def _parts(p: Coefficients) -> tuple[Polynomial, Polynomial]:
    return Polynomial(c.real for c in p[::-1]), Polynomial(c.imag for c in p[::-1])


def _norm(p: Coefficients) -> Polynomial:
    """The real polynomial p(s) conj(p)(s), which has the roots of p and their conjugates."""
    real, imag = _parts(p)
    return real * real + imag * imag


def _taylor(p: Coefficients, centre: Complex, count: int) -> list[Complex]:
    real, imag = (part.taylor(centre, count) for part in _parts(p))
    return [Complex(a.real - b.imag, a.imag + b.real) for a, b in zip(real, imag, strict=True)]


def _divided(top: Coefficients, bottom: Coefficients) -> tuple[Coefficients, Coefficients]:
    """The quotient, and the remainder with any leading zeros."""
    quotient = []
    while len(top) >= len(bottom):
        quotient.append(factor := top[0] / bottom[0])
        top = [a - factor * b for a, b in zip_longest(top[1:], bottom[1:], fillvalue=_NOUGHT)]
    return quotient, top


def _gcd(a: Coefficients, b: Coefficients) -> Coefficients:
    while b:
        b = [c / b[0] for c in b]
        a, b = b, _trimmed(_divided(a, b)[1])
    return a


def _poles(
    norm: Polynomial, kept: Coefficients, removed: Coefficients
) -> Iterator[tuple[Complex, int, int]]:
    """Each root of kept * removed, whose norm is given, with its multiplicity in both."""
    for factor, count in norm.factors():
        for root in roots_of(factor):
            pair = (root.exact, root.exact.conjugate())
            for bits in precision_schedule(BASE_BITS, 1 << 15):
                bounds = [[_order_at_most(p, z, bits) for p in (kept, removed)] for z in pair]
                # The four multiplicities add up to `count`, so bounds that do so are attained.
                if sum(map(sum, bounds)) == count:
                    break
            else:
                raise UndecidedError("a pole could not be told from its conjugate")
            for z, (in_kept, in_removed) in zip(pair[: 2 - root.is_real], bounds, strict=False):
                if in_kept or in_removed:
                    yield z, in_kept, in_removed


def _order_at_most(p: Coefficients, z: Complex, bits: int) -> int:
    """The first derivative that balls show not to vanish at z."""
    with working_precision(bits):
        balls, point = acb_poly([c.ball(bits) for c in p[::-1]]), z.ball(bits)
        for order in range(len(p) - 1):
            if not balls(point).contains(0):
                return order
            balls = balls.derivative()
    return len(p) - 1
