"""GZ2016b, section 3: third-order systems with one root midway between the others."""

from functools import partial
from math import factorial
from typing import Any

from extremal.ledger import lemmas
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence
from extremal.ledger.symbols import Symbols, theory
from extremal.theory.scalars import horner

entry = partial(claim, "GZ2016b")
_MIDWAY = "n = 3 and s3 = (s1 + s2)/2."
_REAL = f"{_MIDWAY} The roots are real, negative and distinct."
_TRIPLE = "n = 3, with the triple root s."
_PAIR = "n = 3, with the roots alpha and alpha +- j omega."
_PAIR_ROOTS = "alpha + j omega, alpha - j omega, alpha"


def _quadratic(f: Symbols) -> Any:
    return theory.equidistant_quadratic(f("s1, s2"), f("c1, c2, c3"))


def _kinds(c: list[Any]) -> list[str]:
    """Those of the stationary points, for the roots -1, -3 and -2."""
    return [point.kind for point in theory.equidistant_extrema(6, 11, c).points]


@entry(
    "21-31, 47, 48, 60, Fig. 1",
    "With one root midway, s3 = -a1/3 and a3 = a1 a2/3 - 2 a1^3/27. The others are -a1/3 +- "
    "sqrt(a1^2/3 - a2): real, equal or a pair. The cubic is stable if a1 a2 > a3 and "
    "all are positive.",
    _MIDWAY,
)
def equidistant_roots(case: ClaimEvidence, f: Symbols) -> None:
    f.near(a1=6, a2=11)
    roots, last = (
        theory.equidistant_roots(*f("a1, a2")),
        theory.equidistant_coefficient(*f("a1, a2")),
    )
    f = f.let(R="sqrt(a1^2/3 - a2)", omega="sqrt(a2 - a1^2/3)", a3="a1 a2/3 - 2 a1^3/27")
    case.printed.identity("(24), (26), (27)", f("-a1/3 + R, -a1/3 - R, -a1/3, a3"), [roots, last])
    den = f("1, a1, a2, a3")
    for listed in (roots, f.let(alpha="-a1/3")(_PAIR_ROOTS)):
        what = "these, and likewise (29) to (31), are the roots of the cubic"
        case.printed.identity(what, theory.characteristic_polynomial(listed), den)
    printed = f("(s + a1/3)(s^2 + 2 a1 s/3 + a2 - 2 a1^2/9)")
    case.printed.identity("(25)", printed, horner(den, f("s")))
    case.printed.coq("the conditions of stability", "Counterexamples", ["stable_cubic"])


@entry(
    "32-39",
    "x' = 0 is the quadratic s1 A1 u^2 + s3 A3 u + s2 A2 = 0 in u = e^((s1 - s3) tau), and its two "
    "solutions give tau.",
    f"{_REAL} A1 != 0.",
    note="A solution u gives a time tau >= 0 only if it is real and at least 1.",
)
def quadratic(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.third_order_coefficients)
    roots, c, t = f("s1, s2, (s1 + s2)/2"), f("c1, c2, c3"), f("t")
    # In terms of s3 and the gap g, the exponentials are powers of two indeterminates.
    g = f.let(s1="s3 + g", s2="s3 - g")
    slope = theory.transient(g("s1, s2, s3"), c, t, 1)
    case.printed.identity(
        "(37) is x' e^(-s2 t)", horner(_quadratic(g), g("exp(g t)")), slope * g("exp(-s2 t)")
    )
    first, second, third = theory.modal_coefficients(roots, c)
    f = f.let(p=roots[2] * third / (2 * roots[0] * first), q=roots[1] * second / (roots[0] * first))
    solutions = f("-p + sqrt(p^2 - q), -p - sqrt(p^2 - q)")
    case.printed.identity("(38), (39) solve it", [horner(_quadratic(f), u) for u in solutions], 0)


@entry(
    "40",
    "If p^2 < q, where p = s3 A3/(2 s1 A1) and q = s2 A2/(s1 A1), there is no extremum.",
    f"{_REAL} A1 != 0.",
)
def no_extremum(case: ClaimEvidence, f: Symbols) -> None:
    first, middle, last = _quadratic(f)
    f = f.let(p=middle / (2 * first), q=last / first)
    case.printed.identity(
        "the quadratic is s1 A1 ((u + p)^2 + q - p^2), which then has no real zero",
        horner(_quadratic(f), f("u")),
        first * f("(u + p)^2 + q - p^2"),
    )


@entry(
    "41",
    "If p^2 = q and p meets a bound, there is one extremum.",
    f"{_REAL} p and q are those of (40).",
    "x' then touches zero at u = -p without a change of sign. For -p > 1 that is an inflection.",
    "No bound would make the point an extremum.",
    quotation="then we have one extremum.",
    reading="It fails if an extremum is a maximum or a minimum of x. If it is any zero of x', "
    "there is one for -p >= 1.",
)
def one_extremum(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the bound on p")
    c = ["-1/3", 1, -5]
    found = theory.equidistant_quadratic([-1, -3], c)
    case.premise.equal(
        "for roots -1, -3, -2 and c = (-1/3, 1, -5), it is (u - 2)^2", found, [1, -4, 4]
    )
    case.printed.answer(
        "the stationary point is an extremum", _kinds(c), [["maximum"], ["minimum"]]
    )
    case.printed.coq("the same", "Counterexamples", ["double_root_is_no_extremum"], true=False)
    case.instead.answer("it is an inflection", _kinds(c), [["inflection"]])


@entry(
    "42",
    "If p^2 > q and p meets a bound, there are two extrema.",
    f"{_REAL} p and q are those of (40).",
    "There are two at tau > 0 exactly if also -p > 1 and 1 + 2p + q > 0, which is c2/(s1 A1) > 0.",
    "The bound is taken to be one on p alone, which is not enough.",
)
def two_extrema(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the bound on p")
    first, middle, last = theory.equidistant_quadratic([-1, -3], [1, 1, 3])
    p, q = middle / (2 * first), last / first
    case.premise.below("the example of Fig. 5 has p^2 > q", q, p * p)
    case.premise.below("and -p > 1", 1, -p)
    case.printed.equal("it has two extrema", len(_kinds([1, 1, 3])), 2)
    case.restricted.identity("the quadratic is c2 at u = 1", sum(_quadratic(f)), f("c2"))
    case.restricted.coq("both solutions exceed 1 exactly then", "Counterexamples", ["two_times"])


@entry(
    "43, 45, 46, 61-66",
    "For a triple root, x is (A1 + A2 t + A3 t^2) e^(s t), and x' = 0 is a quadratic in tau. For "
    "c2 = 0 its solutions are 0 and -2 c3/(s (c3 + s^2 c1)).",
    f"{_TRIPLE} A3 != 0.",
    note="(65) is written for c3 > 0. For c3 < 0 the two solutions change places.",
)
def triple_root(case: ClaimEvidence, f: Symbols) -> None:
    s, c, t = f("s"), f("c1, c2, c3"), f("t")
    f = f.let(A1="c1", A2="c2 - s c1", A3="c3/2 - s c2 + s^2 c1/2")
    found = theory.repeated_root_coefficients(s, c)
    case.printed.identity("(45)", f("A1, A2, A3"), found)
    quadratic = theory.triple_root_quadratic(s, c)
    case.printed.identity(
        "(43), (62)",
        f("s A3, s A2 + 2 A3, s A1 + A2, s c3/2 + s^3 c1/2 - s^2 c2, c3 - s c2, c2"),
        [quadratic] * 2,
    )
    case.printed.identity(
        "with them, (61) and (62) are x and x'",
        [horner(part, t) * f("exp(s t)") for part in (found[::-1], quadratic)],
        [theory.transient([s] * 3, c, t, order) for order in (0, 1)],
    )
    f = f.let(
        R="sqrt((s A2 + 2 A3)^2 - 4 s A3 (s A1 + A2))",
        S="sqrt(c3^2 - 4 c3 c2 s + 5 s^2 c2^2 - 2 c2 c1 s^3)",
        D="s c3 + s^3 c1 - 2 s^2 c2",
    )
    for side in "+-":
        times = f(f"(-(s A2 + 2 A3) {side} R)/(2 s A3), (-c3 + s c2 {side} S)/D")
        case.printed.identity("(46), (63), (64) solve it", [horner(quadratic, x) for x in times], 0)
    tau = theory.triple_root_rest_time(s, c[0], c[2])
    slope = theory.transient([s] * 3, [c[0], 0, c[2]], tau, 1)
    case.printed.identity("(66), and x' = 0 there", [tau, slope], f("-2 c3/(s (c3 + s^2 c1)), 0"))


@entry(
    "44",
    "The coefficients of x for an n-fold root.",
    "All n roots equal s.",
    "x = sum A_(k+1) t^k e^(s t), with A_(k+1) the sum over i <= k of c_(k-i+1) "
    "(-s)^i/(i! (k-i)!).",
)
def repeated_root(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the sum and its denominator are lost")
    s, t = f("s, t")
    for _, c in lemmas.systems(f):
        derived = [
            sum(c[k - i] * (-s) ** i / (factorial(i) * factorial(k - i)) for i in range(k + 1))
            for k in range(len(c))
        ]
        case.corrected.identity(
            f"the derived form is `repeated_root_coefficients`, and gives x, {lemmas.ALL_N}",
            [derived, horner(derived[::-1], t) * f("exp(s t)")],
            [theory.repeated_root_coefficients(s, c), theory.transient([s] * len(c), c, t)],
        )


@entry(
    "49",
    "For a pair, x' = 0 is alpha A3 + A1 cos(omega tau) + A2 sin(omega tau) = 0.",
    _PAIR,
    "A1 and A2 are not those of (32) here. They stand for s1 A1 + s2 A2 and j (s1 A1 - s2 A2).",
    reading="It is off only if A1 and A2 are those of (32). Read as new constants, it is true.",
)
def pair_equation(case: ClaimEvidence, f: Symbols) -> None:
    roots, c = f(_PAIR_ROOTS), f("c1, c2, c3")
    first, second, third = theory.modal_coefficients(roots, c)
    f = f.let(A1=first, A2=second, A3=third, s1=roots[0], s2=roots[1])
    found = theory.transient(roots, c, f("t"), 1) * f("exp(-alpha t)")
    text = "alpha A3 + ({}) cos(omega t) + ({}) sin(omega t)"
    case.printed.identity("(49) is x' e^(-alpha t)", f(text.format("A1", "A2")), found)
    corrected = f(text.format("s1 A1 + s2 A2", "j (s1 A1 - s2 A2)"))
    case.corrected.identity("with those factors it is", corrected, found)


@entry(
    "50, 51",
    "x is positive and aperiodic exactly if c2 = 0, c1 > 0, the roots are real and negative, and "
    "c3/c1 is one of three products of two roots.",
    "n = 3. The products are taken with the signs that cancel a mode.",
    "The conditions are sufficient but not necessary. For c2 = 0, c1 > 0 and negative roots, x is "
    "positive with no later extremum exactly if c3/c1 lies between the least of -s_i s_j and 0.",
    quotation="the necessary and sufficient condition for the positive and aperiodic solutions of "
    "equation (21) is",
    note="The paper takes this from its reference [3], which is not at hand. Aperiodic is taken "
    "to mean that x has no extremum after t = 0.",
)
def positive_aperiodic(case: ClaimEvidence, f: Symbols) -> None:
    roots = [-1, -2, -3]
    case.premise.answer(
        "for roots -1, -2, -3 and c = (1, 0, -1), x falls from its one maximum at t = 0",
        _kinds([1, 0, -1]),
        [["maximum"]],
    )
    ratios = theory.mode_cancelling_ratios(roots)
    case.printed.answer("its c3/c1 is one of the products", -1, [*ratios, *(-x for x in ratios)])
    names = ["aperiodic_without_the_condition"]
    case.printed.coq("the conditions are necessary", "Counterexamples", names, true=False)
    s, (t, c1, c3) = f("s1, s2, s3"), f("t, c1, c3")
    whole, fast = (theory.basis_responses(part, t)[-1] for part in (s, s[1:]))
    case.instead.identity(
        "x' = c3 g + s1 (c3 + s2 s3 c1) h, for the impulse responses h of all roots and "
        "g of s2, s3",
        theory.transient(s, [c1, 0, c3], t, 1),
        c3 * fast + s[0] * (c3 - theory.mode_cancelling_ratios(s)[2] * c1) * whole,
    )
    case.instead.written("the exact condition follows", "Positive and aperiodic transients")
    case.instead.answer(
        "`is_positive_aperiodic` for those roots and c3/c1 = -7, -6, -1, 0, 1",
        [theory.is_positive_aperiodic(roots, 1, x) for x in (-7, -6, -1, 0, 1)],
        [[False, True, True, True, False]],
    )


@entry(
    "51",
    "The three values of c3/c1 are s1 s2, s1 s3 and -s2 s3.",
    "n = 3 and c2 = 0.",
    "All three have the minus sign. Each makes the mode of the remaining root vanish.",
    note="The scan is poor here and may have lost the two signs. Fig. 3 uses -s1 s3.",
)
def cancelling_ratios(case: ClaimEvidence, f: Symbols) -> None:
    s = f("s1, s2, s3")
    found = theory.mode_cancelling_ratios(s)
    case.printed.identity("the three values", f("s1 s2, s1 s3, -s2 s3"), found)
    case.corrected.identity("the same with minus signs", f("-s1 s2, -s1 s3, -s2 s3"), found)
    left = [theory.modal_coefficients(s, [1, 0, ratio])[2 - k] for k, ratio in enumerate(found)]
    case.corrected.identity("each makes a mode vanish", left, 0)


@entry(
    "52-59",
    "For real roots, x, x' and the two times in terms of s1, s2 and the initial values. For c2 = 0 "
    "one of the times is 0.",
    f"{_REAL} The logarithms exist.",
)
def real_closed_forms(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the exponents in the discriminant; the reading that fits is tested")
    roots, c, t = f("s1, s2, (s1 + s2)/2"), f("c1, c2, c3"), f("t")
    f = f.let(m="s1 + s2", E1="exp(s1 t)", E2="exp(s2 t)", E3="exp((s1 + s2) t/2)")
    printed = f(
        "((s2 m c1 - (3 s2 + s1) c2 + 2 c3) E1 + (s1 m c1 - (3 s1 + s2) c2 + 2 c3) E2"
        "+ (-4 s1 s2 c1 + 4 m c2 - 4 c3) E3)/(s1 - s2)^2,"
        "((s1 s2 m c1 - s1 (3 s2 + s1) c2 + 2 s1 c3) E1 + (s1 s2 m c1 - s2 (3 s1 + s2) c2"
        "+ 2 s2 c3) E2 + (-2 s1 s2 m c1 + 2 m^2 c2 - 2 m c3) E3)/(s1 - s2)^2"
    )
    case.printed.identity("(54), (55)", printed, [theory.transient(roots, c, t, k) for k in (0, 1)])
    f = f.let(
        R="sqrt(-(s1 - s2)^2 (-c2^2 s2^2 + s2^2 s1 c1 c2 + 2 s2 c2 c3 - 3 c2^2 s1 s2"
        "+ s2 s1^2 c1 c2 + 2 c3 s1 c2 - s1^2 c2^2 - c3^2))"
    )
    for side in "+-":
        ratio = f(f"(-s1 s2 m c1 + m^2 c2 - m c3 {side} R)/(s2 (-s1 m c1 + (3 s1 + s2) c2 - 2 c3))")
        case.printed.identity("(56), (57) solve the quadratic", horner(_quadratic(f), 1 / ratio), 0)
    ratio = theory.equidistant_rest_ratio(roots[:2], c[0], c[2])
    printed = f("s1 (s2^2 c1 + s1 s2 c1 + 2 c3)/(s2 (s1^2 c1 + s1 s2 c1 + 2 c3))")
    case.printed.identity("(58) is `equidistant_rest_ratio`", printed, ratio)
    rest = _quadratic(f.let(c2=0))
    case.printed.identity(
        "it and (59) solve it for c2 = 0", [horner(rest, 1 / ratio), sum(rest)], 0
    )


@entry(
    "68",
    "x for a pair and c2 = 0.",
    f"{_PAIR} c2 = 0.",
    "x = e^(alpha t) (c1 + (c1 alpha^2 + c3)(1 - cos omega t)/omega^2 - alpha c1 sin(omega t)/"
    "omega).",
)
def pair_transient(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("two lines are printed over each other")
    derived = f(
        "exp(alpha t) (c1 + (c1 alpha^2 + c3)(1 - cos(omega t))/omega^2"
        "- alpha c1 sin(omega t)/omega)"
    )
    found = theory.transient(f(_PAIR_ROOTS), f("c1, 0, c3"), f("t"))
    case.corrected.identity("the derived form is x", derived, found)


@entry(
    "67, 69-73",
    "For a pair and c2 = 0: x', and the times 2 k pi/omega and 2 (k pi - arctan(c3 omega/(alpha "
    "(c1 alpha^2 + c1 omega^2 + c3))))/omega.",
    f"{_PAIR} c2 = 0.",
    note="The second time may be negative for k = 0.",
)
def pair_closed_forms(case: ClaimEvidence, f: Symbols) -> None:
    roots, c, t = f(_PAIR_ROOTS), f("c1, 0, c3"), f("t")
    f = f.let(C="cos(omega t)", S="sin(omega t)", E="exp(alpha t)")
    slope = theory.transient(roots, c, t, 1)
    case.printed.unreadable("some exponents and divisors; the reading that fits is tested")
    printed = f(
        "-E (-c1 alpha^3 - alpha c1 omega^2 - alpha c3 + alpha^3 c1 C + alpha c1 omega^2 C"
        "+ alpha c3 C - c3 omega S)/omega^2,"
        "E (c3 S/omega + (c1 alpha^3 + alpha c1 omega^2 + alpha c3)(1 - C)/omega^2)"
    )
    case.printed.identity("(69), (70)", printed, [slope, slope])
    for k in range(3):
        g = f.let(k=k, angle="atan(c3 omega/(alpha (c1 alpha^2 + c1 omega^2 + c3)))")
        times = theory.oscillating_rest_times(*f("alpha, omega, c1, c3"), k)
        printed = g("2 k pi/omega, -2 angle/omega + 2 k pi/omega")
        case.printed.identity(
            "(71), (72) are `oscillating_rest_times`, for k = 0, 1, 2", printed, times
        )
        case.printed.identity(
            "x' = 0 there", [theory.transient(roots, c, x, 1) for x in printed], 0
        )
    f.near(a1=3, a2=7)
    f = f.let(R="sqrt(9 a2 - 3 a1^2)", alpha="-a1/3", omega="sqrt(a2 - a1^2/3)")
    printed = f("6 (-atan(9 c3 R/(a1 (-9 c3 + 2 c1 a1^2 - 9 c1 a2))) + pi)/R")
    found = theory.oscillating_rest_times(*f("alpha, omega, c1, c3"), 1)[1]
    case.printed.identity("(73) for k = 1", printed, found)
