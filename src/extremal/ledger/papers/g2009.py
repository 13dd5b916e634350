"""G2009: the Vandermonde form of a transient, and the equation that is added to x' = 0."""

from functools import partial
from typing import Any

from extremal.ledger import lemmas
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence, EvidenceRecorder
from extremal.ledger.lemmas import ALL_N, stationary_terms, systems
from extremal.ledger.symbols import Symbols, theory
from extremal.theory.matrices import multiply
from extremal.theory.scalars import dot, total
from extremal.theory.vandermonde import others

entry = partial(claim, "G2009")
_DISTINCT = "The roots are distinct."
_THREE = "n = 3, with distinct real roots that are not zero."
_AGREE = "This gives a stationary point only where the times agree and are not negative."


@entry(
    "1-4",
    "x is the sum of the modes A_k e^(s_k t), and each derivative multiplies a mode by s_k.",
    _DISTINCT,
    every_n=True,
)
def modal_solution(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.modal_solution)


@entry(
    "5, 7",
    "The inverse of the Vandermonde matrix has the entries (-1)^(k+j) phi_(n-j) V_k/V, where phi "
    "and V_k leave out s_k. Its row k takes x, x', ... at any time to A_k e^(s_k t).",
    _DISTINCT,
    every_n=True,
)
def vandermonde_inverse(case: ClaimEvidence, f: Symbols) -> None:
    t = f("t")
    for s, _ in systems(f):
        n, whole, printed = len(s), theory.vandermonde_determinant(s), []
        for k in range(n):
            phi = theory.symmetric_functions(others(s, k))
            minor = theory.vandermonde_determinant(others(s, k))
            printed.append([phi[n - 1 - j] * minor / whole * (-1) ** (k + j) for j in range(n)])
        inverse = theory.vandermonde_inverse(s)
        case.printed.identity(f"these are `vandermonde_inverse`, {ALL_N}", printed, inverse)
        case.printed.identity(
            f"its product with the matrix is the identity, {ALL_N}",
            multiply(inverse, theory.vandermonde_matrix(s)),
            [[int(j == k) for j in range(n)] for k in range(n)],
        )
        weights = f.numbered("A", n)
        derivatives = [lemmas.modal_sum(weights, s, t, order) for order in range(n)]
        case.printed.identity(
            f"(7), {ALL_N}",
            [dot(row, derivatives) for row in inverse],
            [a * (root * t).exp() for a, root in zip(weights, s, strict=True)],
        )
    case.printed.every_n("the inverse", "vandermonde_inverse", "amplitudes")


@entry(
    "6",
    "The symmetric function of order r of all roots but s_j is "
    "(-1)^r (a_r + a_(r-1) s_j + ... + s_j^r).",
    "a_0 = 1.",
)
def symmetric_functions(case: ClaimEvidence, f: Symbols) -> None:
    for s, _ in systems(f):
        a = theory.characteristic_polynomial(s)
        sums = [total(a[r - i] * s[0] ** i for i in range(r + 1)) for r in range(len(s))]
        printed = [x * (-1) ** r for r, x in enumerate(sums)]
        case.printed.identity(f"(6), {ALL_N}", printed, theory.symmetric_functions(s[1:]))


@entry(
    "8",
    "A_k is c_n - phi_1 c_(n-1) + phi_2 c_(n-2) - ..., over the product of s_v - s_k.",
    _DISTINCT,
    "The denominator is the product of s_k - s_v. The printed sign is wrong for even n.",
    note="The form of A_k just before it, with V_k/V, has the right sign.",
    every_n=True,
)
def explicit_coefficients(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.printed_coefficients)
    case.corrected.include(lemmas.corrected_coefficients)


def _solves_both(
    test: EvidenceRecorder, what: str, s: list[Any], c: list[Any], varied: list[int]
) -> None:
    ratios = theory.added_equation_ratios(s, c, varied)
    units = [[int(k == i) for k in range(1, len(c) + 1)] for i in varied]
    test.identity(what, [stationary_terms(s, start, ratios) for start in (c, *units)], 0)


def _slopes_vanish(case: ClaimEvidence, c: list[int], varied: int) -> None:
    roots = [-1, -2, -3]
    times = theory.added_equation_times(roots, c, [varied]).times
    case.printed.equal(
        f"for roots -1, -2, -3 and c = {tuple(c)}, x' is zero at t1 and t2",
        [theory.transient(roots, c, time, 1) for time in times],
        0,
    )


@entry(
    "9",
    "Adding n - 2 equations dx'/dc_i = 0 to x' = 0 determines the exponentials e^((s_k - s_n) t), "
    "and so the time of the extremum.",
    "The roots are real, distinct and not zero.",
    _AGREE,
    "The added equations are an assumption: an extremum need not satisfy them.",
)
def added_equations(case: ClaimEvidence, f: Symbols) -> None:
    _slopes_vanish(case, [1, 1, 3], 3)
    for s, c in systems(f):
        what = f"a time at which the exponentials have these values solves them all, {ALL_N}"
        _solves_both(case.restricted, what, s, c, list(range(3, len(s) + 1)))


@entry("10-13", "The closed forms of x and x' for n = 3, also grouped by initial value.", _DISTINCT)
def third_order(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.third_order_coefficients)
    f = f.let(E1="exp(s1 t)", E2="exp(s2 t)", E3="exp(s3 t)", V="(s1 - s3)(s1 - s2)(s2 - s3)")
    value = f(
        "(c3 ((s2 - s3) E1 + (s3 - s1) E2 + (s1 - s2) E3)"
        "- c2 ((s2^2 - s3^2) E1 + (s3^2 - s1^2) E2 + (s1^2 - s2^2) E3)"
        "+ c1 (s2 s3 (s2 - s3) E1 + s3 s1 (s3 - s1) E2 + s1 s2 (s1 - s2) E3))/V"
    )
    slope = f(
        "(c3 (s1 (s2 - s3) E1 + s2 (s3 - s1) E2 + s3 (s1 - s2) E3)"
        "- c2 (s1 (s2^2 - s3^2) E1 + s2 (s3^2 - s1^2) E2 + s3 (s1^2 - s2^2) E3)"
        "+ c1 s1 s2 s3 ((s2 - s3) E1 + (s3 - s1) E2 + (s1 - s2) E3))/V"
    )
    found = [theory.transient(f("s1, s2, s3"), f("c1, c2, c3"), f("t"), k) for k in (0, 1)]
    case.printed.identity("(12) and (13)", [value, slope], found)


def _ratios(f: Symbols, varied: int) -> Any:
    return theory.added_equation_ratios(f("s1, s2, s3"), f("c1, c2, c3"), [varied])


def _variant(test: EvidenceRecorder, f: Symbols, varied: int, ratios: str) -> None:
    test.identity("these are `added_equation_ratios`", f(ratios), _ratios(f, varied))
    what = f"a time with both values solves x' = 0 and dx'/dc{varied} = 0"
    _solves_both(test, what, f("s1, s2, s3"), f("c1, c2, c3"), [varied])


@entry(
    "14, 15, 18, 19",
    "With dx'/dc3 = 0 added, the extrema are at the times t_k, k = 1, 2, with "
    "e^((s_k - s3) t_k) = s3 (c2 - c1 s_k)/(s_k (c2 - c1 s3)).",
    _THREE,
    _AGREE,
)
def first_variant(case: ClaimEvidence, f: Symbols) -> None:
    _slopes_vanish(case, [1, 1, 3], 3)
    case.printed.coq("the same", "Counterexamples", ["added_equation_misses"], true=False)
    ratios = "s3 (c2 - c1 s1)/(s1 (c2 - c1 s3)), s3 (c2 - c1 s2)/(s2 (c2 - c1 s3))"
    _variant(case.restricted, f, 3, ratios)


@entry(
    "16, 22, 23",
    "With dx'/dc2 = 0 added, the extrema are at the times t_k with "
    "e^((s_k - s3) t_k) = s3 (c3 - s_k^2 c1)/(s_k (c3 - s3^2 c1)).",
    _THREE,
    _AGREE,
)
def second_variant(case: ClaimEvidence, f: Symbols) -> None:
    _slopes_vanish(case, [1, 1, 15], 2)
    ratios = "s3 (c3 - s1^2 c1)/(s1 (c3 - s3^2 c1)), s3 (c3 - s2^2 c1)/(s2 (c3 - s3^2 c1))"
    _variant(case.restricted, f, 2, ratios)


@entry(
    "17, after (25)",
    "With dx'/dc1 = 0 added, e^((s1 - s3) t1) = (s2 c2 - s1 (s2 - s3) c2)/((s2 - s3)(c3 - s3 c2)), "
    "and a like formula gives t2.",
    _THREE,
    "e^((s_k - s3) t_k) = (c3 - s_k c2)/(c3 - s3 c2).",
    _AGREE,
)
def third_variant(case: ClaimEvidence, f: Symbols) -> None:
    printed = f(
        "(s2 c2 - s1 (s2 - s3) c2)/((s2 - s3)(c3 - s3 c2)),"
        "(s1 c3 - s2 (s3 - s1) c2)/((s3 - s1)(c3 - s3 c2))"
    )
    case.printed.identity("the two printed ratios", printed, _ratios(f, 1))
    _variant(case.corrected, f, 1, "(c3 - s1 c2)/(c3 - s3 c2), (c3 - s2 c2)/(c3 - s3 c2)")


@entry(
    "20",
    "The value of t1 in the first variant, for c1 = 0.",
    _THREE,
    "e^(s1 t1)/e^(s3 t1) = s3/s1, as in (21).",
)
def zero_start(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the bases of both exponentials are lost")
    case.corrected.identity("the ratio for c1 = 0", _ratios(f.let(c1=0), 3)[0], f("s3/s1"))


@entry(
    "21, 24, 25",
    "For c1 = 0 the first two variants give the ratios s3/s_k. For c2 = 0 the first and third give "
    "t = 0. For c3 = 0 the second and third give s_k/s3, which no t >= 0 attains.",
    "n = 3, with s3 < s2 < s1 < 0.",
    note="The third variant is taken in its corrected form.",
)
def special_starts(case: ClaimEvidence, f: Symbols) -> None:
    for name, variants, ratios in (
        ("c1", (3, 2), "s3/s1, s3/s2"),
        ("c2", (3, 1), "1, 1"),
        ("c3", (2, 1), "s1/s3, s2/s3"),
    ):
        for varied in variants:
            found = _ratios(f.let(**{name: 0}), varied)
            case.printed.identity(f"the ratios for {name} = 0", found, f(ratios))
    case.printed.coq("e^((s_k - s3) t) is never s_k/s3 for t >= 0", "Counterexamples", ["no_time"])
