"""GZ2016a, sections 1 to 4: vanishing modes, and the two-term subsystems."""

from functools import partial
from itertools import combinations
from typing import Any

from extremal.ledger import lemmas
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence
from extremal.ledger.lemmas import ALL_N, ORDERS, systems
from extremal.ledger.symbols import Symbols, theory
from extremal.theory.matrices import determinant
from extremal.theory.scalars import product, total

entry = partial(claim, "GZ2016a")
_DISTINCT = "The roots are distinct."


@entry(
    "1-3",
    "x is the sum of the modes A_k e^(s_k t).",
    _DISTINCT,
    every_n=True,
)
def modal_solution(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.modal_solution)


@entry(
    "Theorem 3, 4, 11",
    "A_k is c_n - phi_1 c_(n-1) + phi_2 c_(n-2) - ..., over the product of s_v - s_k. The phi are "
    "the symmetric functions of the other roots.",
    _DISTINCT,
    "The denominator is the product of s_k - s_v. The printed sign is wrong for even n.",
    every_n=True,
)
def explicit_coefficients(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.printed_coefficients)
    case.corrected.include(lemmas.corrected_coefficients)


@entry(
    "Theorem 4, 5-10",
    "Where x(tau) is stationary in the roots, (-1)^n tau^n prod A_k = 0: tau = 0 and c2 = 0, or a "
    "mode vanishes.",
    f"{_DISTINCT} x'(tau) = 0 and x''(tau) != 0.",
    note="The condition is necessary, not sufficient.",
)
def theorem_4(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.first_factors)


@entry(
    "12-16",
    "A_k = 0 where its numerator is. Vieta's formulas give the symmetric functions of the other "
    "roots from s_1 and the coefficients.",
    f"{_DISTINCT} In (16), s_1 != 0.",
)
def vanishing_numerator(case: ClaimEvidence, f: Symbols) -> None:
    for s, c in systems(f):
        a, phi = theory.characteristic_polynomial(s), [*theory.symmetric_functions(s[1:]), 0]
        case.printed.identity(
            f"(12) is A_k times the product of s_k - s_v, {ALL_N}",
            theory.mode_numerators(s, c)[0],
            theory.modal_coefficients(s, c)[0] * product(s[0] - other for other in s[1:]),
        )
        case.printed.identity(
            f"(13) to (16), {ALL_N}",
            [a[1], phi[1], phi[2], phi[-2]],
            [-total(s), -(a[1] + s[0]), a[2] + s[0] * (a[1] + s[0]), a[-1] / s[0] * (-1) ** len(s)],
        )


@entry(
    "Theorem 5, Theorem 6, 17, 18",
    "The root of a vanishing mode is a common root of M and of the numerator of X(s), which is "
    "c_(n-2) s^(n-1) + (c_(n-1) + a1 c_(n-2)) s^(n-2) + ... + a_n c1.",
    _DISTINCT,
    "The numerator is c1 s^(n-1) + (c2 + a1 c1) s^(n-2) + ... + (c_n + a1 c_(n-1) + ... + "
    "a_(n-1) c1), as in GZ2016b (18).",
    note="For n = 3 the first three terms are right, and (46) uses those.",
    every_n=True,
)
def numerator(case: ClaimEvidence, f: Symbols) -> None:
    printed = f("c2, c3 + a1 c2, c4 + a1 c3 + a2 c2 + a3 c1, a4 c1")
    found = theory.laplace_transform(f("1, a1, a2, a3, a4"), f.numbered("c", 4)).num
    case.printed.identity("its coefficients for n = 4", printed, found)
    case.corrected.include(lemmas.transform)


@entry(
    "Theorem 7",
    "A coefficient A_k vanishes where the numerator and denominator of X(s) share a root.",
    _DISTINCT,
    every_n=True,
)
def theorem_7(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.residues)


@entry(
    "Theorem 8, 19, 20",
    "Two polynomials have a common root if one divides the other.",
    "The divisor is not a constant.",
    note="The converse is false. A common root makes a later remainder of Euclid's algorithm zero.",
    every_n=True,
)
def theorem_8(case: ClaimEvidence, f: Symbols) -> None:
    for s, _ in systems(f):
        whole = theory.characteristic_polynomial(s)
        for m in range(1, min(len(s), 3)):
            rows = theory.sylvester_matrix(whole, theory.characteristic_polynomial(s[:m]))
            what = f"Sylvester's determinant of M and a factor of degree 1 or 2 is zero, {ALL_N}"
            case.printed.identity(what, determinant(rows), 0)
    case.printed.every_n("the same", "resultant_is_zero_at_a_common_root")


@entry(
    "Theorem 9, 21",
    "Two polynomials have a common root exactly if their Sylvester determinant is zero.",
    "The first is monic.",
    note="The paper calls this resultant a discriminant.",
    every_n=True,
)
def theorem_9(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.resultant)


@entry(
    "Theorem 10, 22-24",
    "Making all coefficients but two vanish gives n(n - 1)/2 relations with two exponentials each.",
    _DISTINCT,
    note="Each relation belongs to its own initial values c3, ..., c_n.",
)
def theorem_10(case: ClaimEvidence, f: Symbols) -> None:
    c = f("c1, c2")
    for s, _ in systems(f):
        for pair in combinations(range(len(s)), 2):
            two = [s[k] for k in pair]
            kept = dict(zip(pair, theory.two_mode_coefficients(two, c), strict=True))
            case.printed.identity(
                f"for each two roots, `two_mode_initial_values` leaves only their modes, {ALL_N}",
                theory.modal_coefficients(s, theory.two_mode_initial_values(two, c, len(s))),
                [kept.get(k, 0) for k in range(len(s))],
            )
    counts = [
        len(theory.decompose(roots=list(range(-n, 0)), initial=[1, 0], digits=5).subsystems)
        for n in ORDERS
    ]
    case.printed.equal(f"`decompose` lists that many, {ALL_N}", counts, [1, 3, 6, 10])


@entry(
    "Theorem 11, 25-33",
    "With two modes left, any two initial values c_p and c_q give A_k and A_l, and "
    "tau = ln(-s_l A_l/(s_k A_k))/(s_k - s_l).",
    "The roots are real, negative and distinct, and the logarithm exists.",
)
def theorem_11(case: ClaimEvidence, f: Symbols) -> None:
    s, weights = f("s1, s2"), f("A1, A2")
    for p, q in combinations(range(1, 6), 2):
        g = f.let(kp=s[0] ** (p - 1), kq=s[0] ** (q - 1), lp=s[1] ** (p - 1), lq=s[1] ** (q - 1))
        g = g.let(cp="kp A1 + lp A2", cq="kq A1 + lq A2")
        printed = g("(cp lq - cq lp)/(kp lq - kq lp), -(cp kq - cq kp)/(kp lq - kq lp)")
        case.printed.identity(
            "(29), (30) and `two_mode_coefficients` solve (28), for all p < q <= 5",
            [printed, theory.two_mode_coefficients(s, g("cp, cq"), p, q)],
            [weights, weights],
        )
    first, second = theory.two_mode_coefficients(s, f("c1, c2"))
    printed = f("(c1 s2 - c2)/(s2 - s1), -(c1 s1 - c2)/(s2 - s1)")
    case.printed.identity("(31), (32)", printed, [first, second])
    ratio = -s[1] * second / (s[0] * first)
    case.printed.identity(
        "the ratio of (33) is `two_mode_ratio`, and makes x' zero",
        [ratio, lemmas.stationary_terms(s, f("c1, c2"), [ratio])],
        [theory.two_mode_ratio(s, f("c1, c2")), 0],
    )


@entry(
    "Theorem 11, 34",
    "With two modes left, x(tau) has its minimum value.",
    "The roots are real, negative and distinct.",
    "x(tau) may be a maximum in t, and it is not stationary in the roots: dx(tau)/ds_k = "
    "L(s_k) h_k(tau), which for real roots and tau > 0 is zero only for the modes that vanish.",
    note="The words may mean a minimum in t or a minimum in the roots. Both readings fail.",
    quotation="x(tau) = A_k e^(s_k tau) + A_l e^(s_l tau) has minimum value.",
)
def two_modes_are_least(case: ClaimEvidence, f: Symbols) -> None:
    roots, c = [-1, -2, -3], [1, 1, -5]
    case.premise.equal(
        "for roots -1, -2, -3 and c = (1, 1, -5), the third mode vanishes",
        theory.modal_coefficients(roots, c),
        [3, -2, 0],
    )
    kinds = [point.kind for point in theory.equidistant_extrema(6, 11, c).points]
    case.printed.answer("the extremum is a minimum in t", kinds, [["minimum"]])
    case.printed.coq("the same", "Counterexamples", ["two_terms_have_a_maximum"], true=False)
    found: Any = theory.sensitivity(roots=roots, initial=c, digits=12).roots
    case.printed.equal("x(tau) is stationary in the roots", found.value.gradient, 0)
    case.instead.include(lemmas.sensitivity)
    case.instead.written("h_k is positive for real roots", "Real roots")
