"""GZ2016a, section 5: the normalised cubic with a vanishing mode."""

from functools import partial
from typing import Any

from extremal.ledger import lemmas
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence
from extremal.ledger.symbols import Symbols, theory
from extremal.theory.scalars import horner

entry = partial(claim, "GZ2016a")
_NORMALIZED = "The cubic is z^3 + b1 z^2 + b2 z + 1, with distinct roots."
_CANCELLED = "b1 and b2 are those of (53) and (54), so the root z1 = c2/c1 cancels. c1 c2 != 0."
_B1, _B2 = "(c1^3 - c2^3 - c1 c2 c3)/(c1 c2^2)", "(c2 c3 - 2 c1^2)/(c1 c2)"


def _cancelled(f: Symbols) -> Symbols:
    """With the shipped b1, b2 and roots, sampled where the roots are real."""
    f.near(c1=1, c2=-2, c3=3)
    c = f("c1, c2, c3")
    (b1, b2), (z1, z2, z3) = theory.cubic_parameters(c), theory.cubic_roots(c)
    return f.let(b1=b1, b2=b2, z1=z1, z2=z2, z3=z3)


def _normalized(f: Symbols) -> tuple[Symbols, Any]:
    """k stands for the cube root of a3/a0."""
    f = f.let(a3="a0 k^3")
    return f, theory.normalize_cubic(f("a0, a1, a2, a3"), f("c1, c2, c3"))


@entry(
    "35-41",
    "s = k z, with k the cube root of a3/a0, turns the cubic into z^3 + b1 z^2 + b2 z + 1, where "
    "b1 = a1 k^2/a3 and b2 = a2 k/a3.",
    "a3/a0 > 0.",
)
def normalization(case: ClaimEvidence, f: Symbols) -> None:
    f, found = _normalized(f)
    case.printed.identity("(39), (41)", f("k, a1 k^2/a3, a2 k/a3"), found[:3])
    substituted = horner(f("a0, a1, a2, a3"), f("k z")) / f("a3")
    case.printed.identity("(40)", horner([1, found.b1, found.b2, 1], f("z")), substituted)


@entry(
    "42, after (41)",
    "With each c_i divided by k^i, the solution of (35) is sum A_k e^(z_k t).",
    "The roots are distinct.",
    "That needs k = 1. In general the sum is x(t/k)/k. Dividing c_i by k^(i-1) instead, as "
    "`normalize_cubic` does, makes it x(t/k).",
)
def normalized_solution(case: ClaimEvidence, f: Symbols) -> None:
    z, t, k, c = f("z1, z2, z3"), f("t"), f("k"), f("c1, c2, c3")
    s = [k * root for root in z]
    printed = theory.transient(z, f("c1/k, c2/k^2, c3/k^3"), t)
    case.printed.identity("the sum is x(t)", printed, theory.transient(s, c, t))
    rescaled = theory.transient(s, c, t / k)
    case.restricted.identity("it is x(t/k)/k, which is x(t) for k = 1", printed, rescaled / k)
    shipped = theory.transient(z, _normalized(f)[1].initial, t)
    case.restricted.identity("from the values of `normalize_cubic` it is x(t/k)", shipped, rescaled)


@entry("43-47", "The three coefficients and the transform of the cubic.", _NORMALIZED)
def cubic_modes(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.third_order_coefficients)
    found = theory.laplace_transform(f("1, b1, b2, 1"), f("c1, c2, c3")).num
    case.printed.identity("(46)", f("c1, c2 + b1 c1, c3 + b1 c2 + b2 c1"), found)


@entry(
    "48",
    "The common root of the numerator and the denominator is z1 = c2/c1.",
    "They have a common root, and c1 c2 != 0.",
    "That holds where b1 and b2 are chosen by (53) and (54). It is one choice: c2/c1 is the root "
    "of Euclid's first quotient, and a common root can be any other number.",
)
def common_root(case: ClaimEvidence, f: Symbols) -> None:
    den, c = [1, "7/2", "7/2", 1], [1, 1, -5]
    case.printed.equal(
        "for roots -1/2, -1, -2 and c = (1, 1, -5), the one common root is c2/c1",
        [-x for x in theory.common_factor(den, c)[1:]],
        theory.quotient_root(den, c),
    )
    case.printed.include(lemmas.common_root_is_the_ratio)
    c = f("c1, c2, c3")
    found = theory.common_factor([1, *theory.cubic_parameters(c), 1], c)
    case.restricted.identity(
        "under (53) and (54) the common factor is z - c2/c1", found, f("1, -c2/c1")
    )


@entry(
    "49-54",
    "Dividing the numerator and the denominator by z - c2/c1 leaves no remainder exactly if "
    "b2 = (c2 c3 - 2 c1^2)/(c1 c2) and b1 = (c1^3 - c2^3 - c1 c2 c3)/(c1 c2^2).",
    "c1 c2 != 0.",
)
def cubic_parameters(case: ClaimEvidence, f: Symbols) -> None:
    f = f.let(
        first="(b2 c1^2 + c1 c3 + 2 c1 c2 b1 + 2 c2^2)/c1",
        second="(b2 c1^2 c2 + b1 c1 c2^2 + c1^3 + c2^3)/c1^3",
    )
    printed = f(
        "(z - c2/c1)(c1 z + 2 c2 + b1 c1) + first, second + (z - c2/c1)"
        "(z^2 + z (c1 c2 + b1 c1^2)/c1^2 + (b2 c1^2 + c1 c2 b1 + c2^2)/c1^2)"
    )
    parts = theory.laplace_transform(f("1, b1, b2, 1"), f("c1, c2, c3"))
    case.printed.identity("(49) to (52)", printed, [horner(part, f("z")) for part in parts])
    found = theory.cubic_parameters(f("c1, c2, c3"))
    case.printed.identity("(53), (54)", f(f"{_B1}, {_B2}"), found)
    solved = list(zip(f("b1, b2"), found, strict=True))
    rests = f("first, second")
    case.printed.identity("they make both remainders zero", [x.at(*solved) for x in rests], 0)
    (p, q), (r, s) = ([x.diff(b) for b in f("b1, b2")] for x in rests)
    case.printed.identity("no others do: the determinant is c2^2/c1", p * s - q * r, f("c2^2/c1"))


@entry(
    "55-58, 61, 66, 93-97",
    "What is left of X(z), its two roots z2 and z3, and the transient.",
    f"{_CANCELLED} In (61), z2 != z3.",
)
def reduced_system(case: ClaimEvidence, f: Symbols) -> None:
    f = _cancelled(f)
    top, bottom = theory.reduced_transform(f("c1, c2, c3"))
    printed = f(
        "c1, b1 c1 + 2 c2, 1, (c1^2 b1 + c1 c2)/c1^2, (b2 c1^2 + b1 c1 c2 + c2^2)/c1^2,"
        "b1 + z1, b2 + b1 z1 + z1^2"
    )
    case.printed.identity("(55), (56), (66)", printed, [top, bottom, bottom[1:]])
    f = f.let(D="b1^2 - 2 z1 b1 - 3 z1^2 - 4 b2")
    case.printed.identity(
        "(57), (58), (93) to (97)",
        f("c2/c1, (-(b1 + z1) + sqrt(D))/2, (-(b1 + z1) - sqrt(D))/2, D, sqrt(D)"),
        f("z1, z2, z3, (b1 + c2/c1)^2 - 4 (b2 + b1 c2/c1 + (c2/c1)^2), z2 - z3"),
    )
    printed = f(
        "0, c1 (b1 c1 + 2 c2 + z2 c1)/(2 z2 c1 + b1 c1 + c2),"
        "c1 (b1 c1 + 2 c2 + z3 c1)/(2 z3 c1 + b1 c1 + c2)"
    )
    found = theory.modal_coefficients(f("z1, z2, z3"), f("c1, c2, c3"))
    case.printed.identity("the coefficients of (61)", printed, found)


@entry(
    "59, 60",
    "z2 and z3 in terms of the initial values.",
    f"{_CANCELLED} c1 > 0.",
    "z2, z3 = (c2 c3 - c1^2 +- sqrt(4 c1 c2^3 + (c2 c3 - c1^2)^2))/(2 c2^2).",
)
def reduced_roots(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the fraction bars and the radical are misplaced")
    f = _cancelled(f).let(R="sqrt(4 c1 c2^3 + (c2 c3 - c1^2)^2)")
    derived = f("(c2 c3 - c1^2 + R)/(2 c2^2), (c2 c3 - c1^2 - R)/(2 c2^2)")
    case.corrected.identity("the derived form is `cubic_roots`", derived, f("z2, z3"))


@entry(
    "62-65, 67-73, Fig. 1",
    "The cubic is stable exactly if b1 > 0, b2 > 0 and b1 b2 > 1. On the limit b1 b2 = 1 its roots "
    "are -b1 and +-j sqrt(b2), and c1/c2 = -1/b1, c3/c2 = (c1/c2)^2.",
    f"For (69) to (73): {_CANCELLED}",
)
def stability(case: ClaimEvidence, f: Symbols) -> None:
    found = theory.hurwitz_determinants(f("1, b1, b2, 1"))
    case.printed.identity("Hurwitz's minors", f("b1, b1 b2 - 1, b1 b2 - 1"), found)
    case.printed.coq(
        "they are positive exactly if the cubic is stable", "Counterexamples", ["stable_cubic"]
    )
    f = f.let(b2="1/b1")
    found = theory.characteristic_polynomial(f("-b1, j sqrt(b2), -j sqrt(b2)"))
    case.printed.identity("(67), (68)", found, f("1, b1, b2, 1"))
    first, second = theory.stability_limit(f("b1"))
    printed = f("-b2, b2/b1, -1/b1, 1/b1^2")
    case.printed.identity("(69) to (73)", printed, [first, second, first, first**2])
    found = theory.cubic_parameters([first, 1, second])
    case.printed.identity("those ratios give b1 and b2", found, f("b1, b2"))


@entry(
    "74-78, 81",
    "With A1 = 0 and real roots, e^((z2 - z3) tau) = -z3 A3/(z2 A2) = z3 (z2 - c2/c1)/(z2 (z3 - "
    "c2/c1)).",
    f"{_NORMALIZED} c1 != 0.",
)
def extremum_time(case: ClaimEvidence, f: Symbols) -> None:
    z, c = f("z1, z2, z3"), f("c1, c2, (z2 + z3) c2 - z2 z3 c1")
    first, second, third = theory.modal_coefficients(z, c)
    ratio = theory.two_mode_ratio(z[1:], c[:2])
    case.printed.identity(
        "A1 = 0, and (76) and (77) are `two_mode_ratio`",
        [first, -z[2] * third / (z[1] * second), f("z3 (z2 - c2/c1)/(z2 (z3 - c2/c1))")],
        [0, ratio, ratio],
    )
    case.printed.identity("that ratio makes x' zero", lemmas.stationary_terms(z, c, [0, ratio]), 0)


@entry(
    "after (76)",
    "Written out, the argument of the logarithm is -(-z3 A3)/(z2 A2).",
    f"{_NORMALIZED} A1 = 0.",
    "There is one minus sign, as in (76).",
)
def extremum_time_in_full(case: ClaimEvidence, f: Symbols) -> None:
    z, c = f("z1, z2, z3"), f("c1, c2, (z2 + z3) c2 - z2 z3 c1")
    f = f.let(
        c3=c[2],
        A3="(c3 - (z1 + z2) c2 + z1 z2 c1)/((z1 - z3)(z2 - z3))",
        A2="(c3 - (z3 + z1) c2 + z3 z1 c1)/((z3 - z2)(z1 - z2))",
    )
    ratio = theory.two_mode_ratio(z[1:], c[:2])
    case.printed.identity("with both signs", f("-(-z3 A3)/(z2 A2)"), ratio)
    case.corrected.identity("with one", f("-z3 A3/(z2 A2)"), ratio)


@entry(
    "79",
    "x(tau)^2 e^(p tau) = c1^2 + (p c1 c2 + c2^2)/q, where z^2 + p z + q is the polynomial (66).",
    "x'(tau) = 0 and q != 0. The roots may be complex or equal.",
)
def extremum_value(case: ClaimEvidence, f: Symbols) -> None:
    c, t = f("c1, c2"), f("t")
    for roots in (f("z2, z3"), f("z, z")):
        den = theory.characteristic_polynomial(roots)
        x, slope = (theory.transient(roots, c, t, order) for order in (0, 1))
        g = f.let(p=den[1], q=den[2], x=x, v=slope)
        case.printed.identity(
            "(x^2 + x'(x' + p x)/q) e^(p t) is the right side at every t, as is "
            "`extremum_invariant`",
            g("(x^2 + v (v + p x)/q) exp(p t), c1^2 + p c1 c2/q + c2^2/q"),
            [theory.extremum_invariant(den, c)] * 2,
        )


@entry(
    "Theorem 12, 80, 82-92, 98",
    "There is an extremum at some tau > 0 exactly if c2/c1 < z3.",
    "z3 < z2 < 0, and c2/c1 is the cancelled root z1, which is negative.",
    note="In a second-order system, where c2/c1 may be positive, c2/c1 > 0 gives one too.",
)
def theorem_12(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.identity(
        "with r = c2/c1, the ratio of (81) is 1 + (z3 - z2) r/(z2 (r - z3))",
        theory.two_mode_ratio(f("z2, z3"), f("c1, r c1")),
        f("1 + (z3 - z2) r/(z2 (r - z3))"),
    )
    case.printed.coq(
        "it exceeds 1 exactly if r < z3 or r > 0", "Counterexamples", ["positive_time"]
    )
    case.printed.answer(
        "`has_later_extremum` for the roots -1, -3 and r = -4, -3, -2, -1, -1/2",
        [theory.has_later_extremum([-1, -3], [1, r]) for r in (-4, -3, -2, -1, "-1/2")],
        [[True, False, False, False, False]],
    )


@entry(
    "99, 100, 102, 103",
    "If z1 = z2 = z3 = z, then tau = (c2/c1)/((z - c2/c1) z), which is positive for c2/c1 < z.",
    "z < 0 and c2/c1 < 0.",
    "The case is z2 = z3 = z. With z1 = z as well, c2/c1 would equal z.",
    quotation="In a particular case when z3 = z2 = z1 = z",
)
def double_root(case: ClaimEvidence, f: Symbols) -> None:
    roots = theory.cubic_roots([1, -1, 1])
    case.premise.equal("c = (1, -1, 1) gives the triple root -1", roots, [-1, -1, -1])
    case.printed.below("there c2/c1 < z", roots[0], roots[1])
    z, c = f("z"), f("c1, c2")
    tau = theory.double_root_time(z, c)
    case.corrected.identity(
        "(100) and (102) for a double root",
        f("(c1 + (c2 - z c1) t) exp(z t), (c2/c1)/((z - c2/c1) z), 0"),
        [theory.transient([z, z], c, f("t")), tau, theory.transient([z, z], c, tau, 1)],
    )
    names = ["positive_time_double"]
    case.corrected.coq("tau > 0 exactly if c2/c1 < z or c2/c1 > 0", "Counterexamples", names)


@entry(
    "101",
    "For a double root, x' = (c1 + (c2 - z c1) z t) e^(z t).",
    "n = 2.",
    "The first term is c2.",
)
def double_root_slope(case: ClaimEvidence, f: Symbols) -> None:
    found = theory.transient(f("z, z"), f("c1, c2"), f("t"), 1)
    case.printed.identity("(101)", f("(c1 + (c2 - z c1) z t) exp(z t)"), found)
    case.corrected.identity("(101) with c2", f("(c2 + (c2 - z c1) z t) exp(z t)"), found)


@entry(
    "104, 105",
    "x' = ((z3 c1 - c2) z2 e^(z2 t) - (z2 c1 - c2) z2 e^(z3 t))/(z3 - z2), with "
    "z2, z3 = alpha +- j omega tau.",
    "z2 != z3.",
    "The second term has the factor z3, and the roots are alpha +- j omega.",
)
def pair_slope(case: ClaimEvidence, f: Symbols) -> None:
    found = theory.transient(f("z2, z3"), f("c1, c2"), f("t"), 1)
    text = "((z3 c1 - c2) z2 exp(z2 t) - (z2 c1 - c2) {} exp(z3 t))/(z3 - z2)"
    case.printed.identity("(104)", f(text.format("z2")), found)
    case.corrected.identity("(104) with z3", f(text.format("z3")), found)


@entry(
    "106-108",
    "For a pair, x' and x in real form, and the times tau = (arctan(omega r/(alpha^2 + omega^2 - "
    "alpha r)) + k pi)/omega, with r = c2/c1.",
    "The roots are alpha +- j omega, and the divisor is not zero.",
    note="For k = 0 the time may be negative.",
)
def pair_extrema(case: ClaimEvidence, f: Symbols) -> None:
    roots, c = f("alpha + j omega, alpha - j omega"), f("c1, c2")
    f = f.let(N="alpha^2 + omega^2")
    printed = f(
        "(omega c2 cos(omega t) - (c1 N - c2 alpha) sin(omega t)) exp(alpha t)/omega,"
        "(c1 omega cos(omega t) - (c1 alpha - c2) sin(omega t)) exp(alpha t)/omega"
    )
    case.printed.identity(
        "(106), (108)", printed, [theory.transient(roots, c, f("t"), k) for k in (1, 0)]
    )
    for k in range(3):
        tau = f(f"(atan(omega (c2/c1)/(N - alpha c2/c1)) + {k} pi)/omega")
        what = "x' = 0 at (107), for k = 0, 1, 2"
        case.printed.identity(what, theory.transient(roots, c, tau, 1), 0)
