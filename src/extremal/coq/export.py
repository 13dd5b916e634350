"""`prove`: a Coq file that proves the peak of one transient.

Nothing here has to be trusted. The engine and the balls only choose the constants of the proof:
with a wrong one, coqc rejects the file.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

from flint import arb, fmpq, fmpq_poly

from extremal.analysis.transient import analyze
from extremal.coq import notation
from extremal.coq.closed_form import derivatives_of
from extremal.coq.plan import plan_for, short_decimal
from extremal.errors import InputError, UndecidedError, blaming
from extremal.notation.reading import Floats, Number, Numbers, read_count, read_floats_option
from extremal.notation.writing import exact_text
from extremal.numbers.functions import as_rational
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.results.base import Extreme, Result, Status
from extremal.results.serializer import NOT_STORED
from extremal.theory.equation import read_continuous, source_of

MAX_ORDER = 20
MAX_DIGITS = 100
MAX_COEFFICIENT_BITS = 4_000
_COVERED = (
    "a proof needs roots that are rational or come from quadratics with rational coefficients"
)


@dataclass(frozen=True, kw_only=True, repr=False)
class Proof(Result):
    """A Coq file, and what it states. It is a proof once coqc has accepted it.

    `source` states that x solves the problem, that |x(t)| <= `bound` for all t >= 0, and that
    |x(`when`)| >= `reached`. Those three are exact decimals. `peak` is the engine's own answer.
    """

    source: str = field(hash=False, metadata=NOT_STORED)
    bound: str
    reached: str
    when: str
    peak: Extreme

    def __str__(self) -> str:
        return (
            "x solves the equation from the initial values given.\n"
            f"|x(t)| <= {self.bound} for all t >= 0, and |x({self.when})| >= {self.reached}."
        )

    def __repr__(self) -> str:
        return f"<Proof that {self.reached} <= sup |x| <= {self.bound}>"


def prove(
    den: Numbers | None = None,
    initial: Numbers | None = None,
    *,
    roots: Numbers | None = None,
    num: Numbers | None = None,
    system: object = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    digits: int = 10,
    effort: float = 1,
    floats: Floats = "binary",
) -> Proof:
    """Write a Coq proof that brackets sup |x(t)|, t >= 0, to about `digits` digits.

    The transient is given as to `analyze`. Its coefficients must be rational, and after
    cancellation it must be stable, with roots from factors of degree 1 or 2. Otherwise InputError
    says what is not covered. Coq is not needed to write the proof, only to check it.

    >>> proof = prove(den=[1, 6, 11, 6], initial=[1, 1, 3])
    >>> proof
    <Proof that 1.499999999 <= sup |x| <= 1.500000001>
    >>> "forall t, 0 <= t -> Rabs (x t) <= bound" in proof.source
    True
    """
    digits = read_count(digits, "digits", 1, MAX_DIGITS)
    given = {"den": den, "initial": initial, "roots": roots, "num": num, "system": system}
    blamed = source_of(given)
    start = "initial" if initial is not None else "num" if system is None else "system"
    with working_precision(BASE_BITS):
        problem = read_continuous(
            read_floats_option(floats), **given, params=params, input=input, output=output
        )
        if problem.denominator.degree > MAX_ORDER:
            raise InputError(f"the order is past the limit of {MAX_ORDER} for a proof", blamed)
        bottom = _rational(problem.denominator.monic(), blamed)
        top = _rational(problem.numerator.scaled(1 / problem.denominator.leading), start)
    order = bottom.degree()
    values = [(top.left_shift(order) // bottom)[order - 1 - k] for k in range(order)]
    derivatives = derivatives_of(_factors(bottom // top.gcd(bottom), blamed), values)

    found = analyze(**_lists(top, bottom), until=0, digits=digits + 5, effort=effort)
    if not (found.peak.value.is_tight() and found.peak.time.is_finite):
        raise UndecidedError(f"the peak is not certified ({'; '.join(found.reasons)})")
    reached, bound = _bracket(found.peak, digits)
    # Where several times tie for the peak, the hull of them starts at one of them.
    when = short_decimal(fmpq(*found.peak.time.bounds()[0].as_integer_ratio()), digits + 3, False)
    stated = {
        "bound": notation.decimal(bound),
        "reached": notation.decimal(reached),
        "when": notation.decimal(when),
    }
    with working_precision(BASE_BITS + 4 * digits + 2 * order * _height(bottom)), blaming(blamed):
        plan = plan_for(derivatives[0], reached, digits)
    numbers = (x for terms in derivatives for term in terms for x in (term.rate, term.frequency))
    source = _render(
        order=order,
        terms=derivatives[0],
        derivatives=[notation.signal(terms) for terms in derivatives],
        radicands=sorted({x.radicand for x in numbers if x is not None} - {1}),
        equation=notation.equation(bottom.coeffs()),
        initial=[
            f"{notation.derivative(k, '0')} = {notation.number(c)}" for k, c in enumerate(values)
        ],
        **stated,
        **vars(plan),
    )
    described = {"task": "proof", **problem.describe(), "digits": digits}
    return Proof(
        problem=described,
        status=Status.CERTIFIED,
        reasons=(),
        source=source,
        peak=found.peak,
        **stated,
    )


def _lists(top: fmpq_poly, bottom: fmpq_poly) -> dict[str, Any]:
    return {"den": bottom.coeffs()[::-1], "num": top.coeffs()[::-1] or [0]}


def _height(polynomial: fmpq_poly) -> int:
    return Polynomial(polynomial).height_bits()


def _rational(polynomial: Polynomial, argument: str) -> fmpq_poly:
    coefficients = [as_rational(c) for c in polynomial.coefficients]
    rationals = [c for c in coefficients if c is not None]
    if len(rationals) < len(coefficients):
        raise InputError(
            "not covered: a proof needs an equation and a start in fractions", argument
        )
    if _height(found := fmpq_poly(rationals)) > MAX_COEFFICIENT_BITS:
        raise InputError(
            f"a coefficient is past the limit of {MAX_COEFFICIENT_BITS:,} bits for a proof",
            argument,
        )
    return found


def _factors(denominator: fmpq_poly, argument: str) -> list[tuple[fmpq_poly, int]]:
    factors = [(f / f.leading_coefficient(), count) for f, count in denominator.factor()[1]]
    for factor, _ in factors:
        shown = ",".join(exact_text(c)[:20] for c in reversed(factor.coeffs()))
        # A polynomial with a coefficient that isn't positive has a root with Re s >= 0, and up to
        # degree 2 the converse holds too.
        if not all(c > 0 for c in factor.coeffs()):
            raise InputError(
                f"not covered: x does not tend to 0, as the factor {shown} is not stable", argument
            )
        if factor.degree() > 2:
            raise InputError(
                f"not covered: the factor {shown} is irreducible of degree {factor.degree()}, "
                f"and {_COVERED}",
                argument,
            )
    return factors


def _bracket(peak: Extreme, digits: int) -> tuple[fmpq, fmpq]:
    """Short decimals on either side of the peak. Intervals can't prove a bound that is touched."""
    low, high = (fmpq(*end.as_integer_ratio()) for end in peak.value.bounds())
    room = fmpq(1, 10 ** (digits + 1))
    with working_precision(BASE_BITS + 4 * digits):
        below, above = arb(low * (1 - room)).lower(), arb(high * (1 + room)).upper()
    return short_decimal(below, digits, False), short_decimal(above, digits, True)


def _render(**values: Any) -> str:
    import jinja2

    text = files("extremal.coq").joinpath("peak.v.jinja").read_text(encoding="utf-8")
    options: dict[str, Any] = {"trim_blocks": True, "keep_trailing_newline": True}
    return str(jinja2.Template(text, undefined=jinja2.StrictUndefined, **options).render(values))
