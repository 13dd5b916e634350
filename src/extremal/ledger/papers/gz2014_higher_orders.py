"""GZ2014, sections 4.2 to 4.4: the third to the fifth order."""

from functools import partial
from typing import Any

from extremal.ledger import lemmas
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence, EvidenceRecorder
from extremal.ledger.papers.gz2014_theorems import (
    at_stationary,
    mixed_derivatives_vanish,
    stationary_condition,
    stationary_design,
)
from extremal.ledger.symbols import Symbols, theory
from extremal.theory.scalars import dot

entry = partial(claim, "GZ2014")
_THREE = "n = 3, with the roots s1 and alpha +- j omega."
_STATIONARY = "No mode vanishes, and tau = a_(n-1)/a_n."
_PAIR = "alpha + j omega, alpha - j omega"


def exponentials_are_stationary(test: EvidenceRecorder, f: Symbols) -> None:
    t = f("t")
    for s, _ in lemmas.systems(f):
        test.identity(
            f"`stationary_exponentials` makes every h_k'(tau) zero, {lemmas.ALL_N}",
            [at_stationary(value, s, t) for value in theory.stationarity_residuals(s, t)],
            0,
        )
    test.every_n("and no other values do", "stationary_time")


@entry("89-93", "The closed forms of x and x' for n = 3.", "The roots are distinct.")
def third_order(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.third_order_coefficients)


@entry(
    "94",
    "x' for one real root and a pair, multiplied out.",
    _THREE,
    "x' = s1 A e^(s1 t) + ((alpha B + omega C) cos omega t + (alpha C - omega B) sin omega t) "
    "e^(alpha t), with A = (c3 - 2 alpha c2 + (alpha^2 + omega^2) c1)/((s1 - alpha)^2 + omega^2), "
    "B = c1 - A and C = (c2 - s1 A - alpha B)/omega.",
)
def third_order_slope(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("its brackets don't match, and terms are missing")
    f = f.let(
        A="(c3 - 2 alpha c2 + (alpha^2 + omega^2) c1)/((s1 - alpha)^2 + omega^2)",
        B="c1 - A",
        C="(c2 - s1 A - alpha B)/omega",
    )
    derived = f(
        "s1 A exp(s1 t) + exp(alpha t) ((alpha B + omega C) cos(omega t)"
        "+ (alpha C - omega B) sin(omega t))"
    )
    found = theory.transient(f(f"s1, {_PAIR}"), f("c1, c2, c3"), f("t"), 1)
    case.corrected.identity("the derived form is x'", derived, found)


@entry(
    "95-102",
    "What e^((s1 - alpha) tau) cos(omega tau) and its partner with the sine must be for tau to be "
    "stationary, and from them e^(2 j omega tau).",
    f"{_THREE} {_STATIONARY}",
)
def third_order_conditions(case: ClaimEvidence, f: Symbols) -> None:
    roots = f(f"s1, {_PAIR}")
    first, second = theory.stationary_exponentials(roots)
    f = f.let(tau=theory.optimal_time_of_roots(roots), u="alpha + tau omega^2", v="alpha omega tau")
    f = f.let(
        G="(tau alpha s1^2 - tau s1 alpha^2 + tau s1 omega^2 + 0.5 tau^2 s1^2 alpha^2"
        "+ 0.5 tau^2 s1^2 omega^2 - tau^2 s1 alpha^3 - tau^2 s1 omega^2 alpha + 0.5 tau^2 alpha^4"
        "+ tau^2 omega^2 alpha^2 + 0.5 tau^2 omega^4 + s1 alpha)/(s1 (u^2 + v^2))"
    )
    case.printed.identity("(98) plus j times (99)", f("G (u + j v)"), first)
    case.printed.identity("(100)", f("(j u - v)/(j u + v)"), second)
    cosine, sine = theory.stationary_double_angle(*f("alpha, omega, tau"))
    case.printed.identity(
        "(101), (102)",
        [*f("(u^2 - v^2)/(u^2 + v^2), 2 u v/(u^2 + v^2)"), second],
        [cosine, sine, cosine + f("j") * sine],
    )
    case.printed.include(exponentials_are_stationary)


@entry(
    "103",
    "(98) and (99) lead to the assumption that s1 = alpha.",
    f"{_THREE} {_STATIONARY}",
    "The assumption leaves out solutions. The first, at tau = 1, is s1 = -1.1069655663 and "
    "alpha +- j omega = -5.0347441512 +- 8.8802309314 j.",
    quotation="The relations (98) and (99) lead to the assumption that s1 = alpha.",
    reading="It fails only if s1 = alpha is read as a consequence of (98) and (99). The paper "
    "calls it an assumption, and as an assumption it claims nothing.",
)
def equal_real_parts(case: ClaimEvidence, f: Symbols) -> None:
    real, upper, _ = theory.stationary_roots("r,p").roots
    case.printed.equal("s1 = alpha at a solution that interval Newton proves", real, upper.re)
    digits = "-1.1069655663, -5.0347441512, 8.8802309314"
    case.instead.digits("that solution", digits, [real, upper.re, upper.im])


@entry(
    "104, 133, 136, 165",
    "The optimal time -sum 1/s_k of the patterns of third and fourth order.",
    "All roots have the real part alpha.",
)
def pattern_times(case: ClaimEvidence, f: Symbols) -> None:
    f = f.let(N="alpha^2 + omega^2")
    for number, roots, printed in (
        (104, f"alpha, {_PAIR}", "-(3 alpha^2 + omega^2)/(alpha N)"),
        (133, f"s1, s1, {_PAIR}", "-2 (s1 alpha + N)/(s1 N)"),
        (136, f"{_PAIR}, {_PAIR}", "-4 alpha/N"),
    ):
        case.printed.identity(f"({number})", f(printed), theory.optimal_time_of_roots(f(roots)))


def _required_sine(
    test: EvidenceRecorder, f: Symbols, what: str, reals: int, pairs: int, text: str
) -> None:
    """In the text, a and w are alpha and omega, and N is the sum of their squares."""
    f = f.let(a="alpha", w="omega", N="a^2 + w^2")
    den = theory.characteristic_polynomial(f(", ".join(["alpha"] * reals + [_PAIR] * pairs)))
    test.identity(what, f(text), theory.required_sine(den, f("alpha"), f("omega")))


@entry(
    "105",
    "For s1 = alpha, a stationary tau needs sin(2 omega tau) = -2 alpha omega (3 alpha^2 + "
    "omega^2)(alpha^4 - 2 alpha^2 omega^2 - omega^4)/((alpha^2 + omega^2)(alpha^4 + 3 alpha^2 "
    "omega^2 + omega^4)).",
    f"{_THREE} {_STATIONARY}",
    "In the denominator, alpha^2 + omega^2 is squared.",
)
def third_order_sine(case: ClaimEvidence, f: Symbols) -> None:
    text = "-2 a w (3 a^2 + w^2)(a^4 - 2 a^2 w^2 - w^4)/(N (a^4 + 3 a^2 w^2 + w^4))"
    _required_sine(case.printed, f, "(105)", 1, 1, text)
    _required_sine(case.corrected, f, "(105) with the square", 1, 1, f"{text}/N")


@entry(
    "110",
    "alpha = (a3 (9 - 4 sqrt 2) - a1 a2)/(2 a1^2 + 2 a2 (1 - 2 sqrt 2)).",
    "The roots are alpha and alpha +- j alpha sqrt(sqrt 2 - 1).",
)
def third_order_decay(case: ClaimEvidence, f: Symbols) -> None:
    f = f.let(a1="-3 alpha", a2="alpha^2 (2 + sqrt(2))", a3="-sqrt(2) alpha^3")
    den = f("1, a1, a2, a3")
    roots = f.let(omega="alpha sqrt(sqrt(2) - 1)")(f"alpha, {_PAIR}")
    case.printed.identity(
        "the coefficients of these roots", den, theory.characteristic_polynomial(roots)
    )
    printed = f("(a3 (9 - 4 sqrt(2)) - a1 a2)/(2 a1^2 + 2 a2 (1 - 2 sqrt(2)))")
    case.printed.identity("(110)", [printed, theory.third_order_decay(den)], f("alpha, alpha"))


@entry(
    "112, 113, 115, 117",
    "At a stationary tau, the mixed second derivatives in the roots are zero.",
    f"The roots are distinct. {_STATIONARY}",
    note="This does not hold at repeated roots, nor in the coordinates alpha and omega.",
)
def mixed_derivatives(case: ClaimEvidence, f: Symbols) -> None:
    for s, _ in lemmas.systems(f):
        first, second, *_ = theory.stationarity_residuals(s, f("t"))
        case.printed.identity(
            f"dh_k'/ds_j = (h_k' - h_j')/(s_k - s_j), which is then zero, {lemmas.ALL_N}",
            first.diff(s[1]),
            (first - second) / (s[0] - s[1]),
        )
    case.printed.written_for_every_n("The Hessian")
    case.printed.include(mixed_derivatives_vanish)


@entry(
    "111, 114, 116, 118",
    "Closed forms of d2tau/ds_k^2 at a stationary tau, each a linear form in c, and their product.",
    f"n = 3, with distinct roots. {_STATIONARY}",
    "tau does not change when c is scaled, so no linear form in c can be its derivative. It is "
    "tau L(s_k)/(s_k sum (i - 2) q_i c_i), where P = q_1 + q_2 s + ... solves "
    "sP' - (1 + tau s)P = M.",
    quotation="Calculation of the second derivatives of tau with respect to s1, s2, s3 gives the "
    "following results",
    reading="It fails if the formulas are read as the derivatives themselves. If a divisor that "
    "is linear in c is understood, their factors L(s_k) are right; the other factors were not "
    "tested.",
)
def curvatures(case: ClaimEvidence, f: Symbols) -> None:
    f.near(s3=-5)
    printed = f(
        "exp(-(s1 s3 + s1 s2 + s2 s3)/(s1 s2)) (-s2 s3 c1 + s3 c2 - c3 + s2 c2)"
        "(s1 s3 + s1 s2 + s2 s3)^2/(s1^3 s2^2 (s1 s3 - s3^2 + s1 s2 + s2 s3))"
    )
    s, c, t = f("s1, s2, s3"), f("c1, c2, c3"), f("t")
    doubled = printed.at(*((value, 2 * value) for value in c))
    case.printed.identity("(111) stays the same when c is doubled, as tau does", doubled, printed)
    case.printed.unreadable("(116) and the second form of (118) are broken up")
    weights = theory.dn_weights(theory.characteristic_polynomial(s))
    last = -dot(weights[:2], c[:2]) / weights[2]
    slope, bend = (theory.transient(s, c, t, order) for order in (1, 2))
    true = [at_stationary(-slope.diff(root).diff(root) / bend, s, t) for root in s]
    case.instead.identity(
        "`stationary_curvatures` is the second derivative where tau is stationary",
        theory.stationary_curvatures(s, [*c[:2], last]),
        [value.at((c[2], last)) for value in true],
    )


@entry(
    "119-124",
    "At a stationary tau of third order the Hessian is a multiple of the identity. In s1, alpha "
    "and omega it is diagonal, with a minimum in alpha and a maximum in omega.",
    f"n = 3. {_STATIONARY}",
    "The Hessian need not be diagonal. The first stationary design with a pair is a saddle with "
    "unequal and mixed second derivatives. A triple root is a minimum, with mixed derivatives too.",
    "The paper works under the assumption s1 = alpha, and the design with a pair is outside it.",
    quotation="From (118), (119) and (120), we finally find that [...] This indicates that for "
    "alpha there is a minimum of tau and for omega there is a maximum of tau.",
    reading="The diagonal forms (121) and (124) fail. The closing sentence, read for one "
    "coordinate at a time, is true of the first stationary design.",
)
def third_order_hessian(case: ClaimEvidence, f: Symbols) -> None:
    pair = stationary_design().roots.time
    rows = pair.hessian
    case.printed.equal(
        "at the first stationary design, d2tau/ds1^2 = d2tau/dalpha^2", rows[0][0], rows[1][1]
    )
    case.printed.equal("there d2tau/dalpha domega = 0", rows[1][2], 0)
    triple: Any = theory.sensitivity(roots=[-1, -1, -1], initial=[1, 0, -3], digits=12).roots
    case.premise.equal(
        "tau is stationary at a triple root -1, for c = (1, 0, -3)", triple.time.gradient, 0
    )
    case.printed.equal("there d2tau/ds1 ds2 = 0", triple.time.hessian[0][1], 0)
    case.instead.below("in alpha alone, the design with a pair is a minimum", 0, rows[1][1])
    case.instead.below("in omega alone it is a maximum", rows[2][2], 0)
    case.instead.answer("the design with a pair is a saddle", pair.verdict, ["saddle"])
    case.instead.answer("the triple root is a minimum", triple.time.verdict, ["minimum"])


@entry(
    "126",
    "D_3 = 0 at the optimal time is a2^2 c1 + (a3 + a1 a2) c2 + a2 c3 = 0.",
    "n = 3.",
)
def third_order_determinant(case: ClaimEvidence, f: Symbols) -> None:
    found = theory.dn_weights(f("1, a1, a2, a3"))
    case.printed.identity("the three factors", f("a2^2, a3 + a1 a2, a2"), found)
    case.printed.coq("the same", "Identities", ["Dn_3"])


@entry(
    "127-129",
    "x' for four distinct roots, multiplied out.",
    "n = 4, with distinct roots.",
    "In the term of e^(s4 tau), s2 s3 c2 has a minus sign.",
    note="The term begins a new line, where the scan may have lost the sign.",
)
def fourth_order_slope(case: ClaimEvidence, f: Symbols) -> None:
    f = f.let(
        first="-(s2 c3 + s3 c3 - c4 - s3 s4 c2 - s2 s3 c2 + s4 c3 + s2 s3 s4 c1 - s2 s4 c2)"
        "s1 exp(s1 t)/((s1 - s3)(s1 - s2)(s1 - s4))"
        "+ (s1 c3 + s3 c3 - s1 s3 c2 - c4 - s3 s4 c2 + s4 c3 + s1 s3 s4 c1 - s1 s4 c2)"
        "s2 exp(s2 t)/((s2 - s3)(s1 - s2)(s2 - s4))"
        "- (s1 c3 + s4 c3 - c4 - s1 s2 c2 - s1 s4 c2 + s1 s2 s4 c1 - s2 s4 c2 + s2 c3)"
        "s3 exp(s3 t)/((s3 - s4)(s2 - s3)(s1 - s3))",
        rest="-s1 s3 c2 + s3 c3 + s2 c3 + s1 c3 + s1 s2 s3 c1 - s1 s2 c2 - c4",
        last="s4 exp(s4 t)/((s3 - s4)(s2 - s4)(s1 - s4))",
    )
    found = theory.transient(f.numbered("s", 4), f.numbered("c", 4), f("t"), 1)
    case.printed.identity("(129)", f("first + (rest + s2 s3 c2) last"), found)
    case.corrected.identity("(129) with that sign", f("first + (rest - s2 s3 c2) last"), found)


@entry(
    "130-132",
    "What the e^((s_k - s4) tau) must be for tau to be stationary.",
    f"n = 4, with distinct roots. {_STATIONARY}",
    "e^((s_k - s4) tau) = s4 Q(s_k)/(s_k Q(s4)), where Q(s) = a3^3 + (a2 a3^2 + a1 a3 a4 + "
    "2 a4^2) s + (2 a3 a4 + a1 a3^2) s^2 + a3^2 s^3.",
)
def fourth_order_conditions(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the denominators are lost")
    s = f.numbered("s", 4)
    _, *a = theory.characteristic_polynomial(s)
    f = f.let(**{f"a{k}": value for k, value in enumerate(a, 1)})
    text = "(a3^3 + (a2 a3^2 + a1 a3 a4 + 2 a4^2) s + (2 a3 a4 + a1 a3^2) s^2 + a3^2 s^3)/s"
    waves = [f.let(s=root)(text) for root in s]
    case.corrected.identity(
        "the derived form is `stationary_exponentials`",
        [wave / waves[-1] for wave in waves[:-1]],
        theory.stationary_exponentials(s),
    )
    case.corrected.include(exponentials_are_stationary)
    case.corrected.include(stationary_condition)


@entry(
    "134, 137, 139-141, 143, 144",
    "What sin(2 omega tau) must be for tau to be stationary, for the four patterns of fourth and "
    "fifth order.",
    f"All roots have the real part alpha. {_STATIONARY}",
)
def required_sines(case: ClaimEvidence, f: Symbols) -> None:
    fourth = (
        "-4 (3 a^4 - w^4) a w (2 a^2 + w^2)(3 a^6 - 5 w^6 - 17 a^2 w^4 - 13 a^4 w^2)/(N^2"
        "(9 a^10 + 48 w^2 a^8 + 106 w^4 a^6 + 92 w^6 a^4 + 33 a^2 w^8 + 4 w^10))"
    )
    pairs = "-8 (3 a^2 - w^2)(3 a^4 - w^4 - 14 a^2 w^2) a w/((9 a^4 + 42 a^2 w^2 + w^4) N^2)"
    fifth = (
        "-2 (a^2 - w^2)(w^2 + 3 a^2)(w^2 + 5 a^2) a w (3 a^6 - 2 w^6 - 13 a^2 w^4 - 24 a^4 w^2)/"
        "(N^2 (9 a^10 + 63 a^8 w^2 + 153 a^6 w^4 + 82 a^4 w^6 + 16 a^2 w^8 + w^10))"
    )
    triple = (
        "-2 (9 w^10 + 12 a^2 w^8 - 72 a^4 w^6 - 172 a^6 w^4 - 93 a^8 w^2 + 12 a^10)"
        "(12 a^6 - 9 w^6 - 22 a^2 w^4 - 5 a^4 w^2)(5 a^2 + 3 w^2) a w/"
        "((9 w^6 + 18 a^2 w^4 + 9 a^4 w^2 + 4 a^6) N^2"
        "(9 w^10 + 69 a^2 w^8 + 208 a^4 w^6 + 297 a^6 w^4 + 189 a^8 w^2 + 36 a^10))"
    )
    _required_sine(case.printed, f, "(134)", 2, 1, fourth)
    _required_sine(case.printed, f, "(137)", 0, 2, pairs)
    _required_sine(case.printed, f, "(141)", 1, 2, fifth)
    _required_sine(case.printed, f, "(144)", 3, 1, triple)
    case.printed.include(exponentials_are_stationary)


@entry(
    "161",
    "D_4 = 0 at the optimal time is a3^3 c1 + (a2 a3^2 + a1 a3 a4 + 2 a4^2) c2 + (2 a3 a4 + "
    "a1 a3^3) c3 + a3^2 c4 = 0.",
    "n = 4.",
    "The factor of c3 is 2 a3 a4 + a1 a3^2. The numbers of (162) and (171) use that.",
)
def fourth_order_determinant(case: ClaimEvidence, f: Symbols) -> None:
    found = theory.dn_weights(f("1, a1, a2, a3, a4"))
    text = "a3^3, a3^2 a2 + a1 a3 a4 + 2 a4^2, 2 a3 a4 + a1 a3^{}, a3^2"
    case.printed.identity("the four factors", f(text.format(3)), found)
    case.corrected.identity("the same with a1 a3^2", f(text.format(2)), found)
    case.corrected.coq("the same", "Identities", ["Dn_4"])
