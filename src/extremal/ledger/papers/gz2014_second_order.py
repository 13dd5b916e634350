"""GZ2014, section 4.1: the second order."""

from functools import partial
from typing import Any

from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence
from extremal.ledger.symbols import Symbols, theory

entry = partial(claim, "GZ2014")
_DISTINCT = "n = 2, with distinct roots that are not zero, and no mode that vanishes."
_PAIR = "n = 2, with the roots alpha +- j omega."
_BOTH = "(alpha^2 - 2 alpha omega - omega^2)(alpha^2 + 2 alpha omega - omega^2)"
_NEVER = "One pair never makes tau > 0 stationary. Only a double root does."


def _time(f: Symbols) -> Any:
    """tau as a function of two distinct roots."""
    return theory.two_mode_ratio(f("s1, s2"), f("c1, c2")).log() / f("s1 - s2")


def _derivatives(f: Symbols, tau: Any) -> Any:
    return theory.second_order_time_derivatives(f("s1, s2"), f("c1, c2"), tau)


def _pair(f: Symbols) -> Symbols:
    """With names for the parts that recur, and the two sides of (69) and (70)."""
    f = f.let(N="alpha^2 + omega^2", u="N c1 - alpha c2", v="c1 (alpha^2 - omega^2) - c2 alpha")
    cosine, sine = theory.pair_double_angle(f("alpha"), f("omega"), f("c1, c2"))
    return f.let(W="(c2 - c1 alpha)^2 + c1^2 omega^2", cosine=cosine, sine=sine)


def _centred(f: Symbols, value: Any) -> Any:
    """The value under (74)."""
    return value.at((f("c2"), f("2 alpha c1")))


@entry("41-46", "x and x' for two distinct roots, and e^((s1 - s2) tau) at x' = 0.", _DISTINCT)
def two_roots(case: ClaimEvidence, f: Symbols) -> None:
    s, c, t = f("s1, s2"), f("c1, c2"), f("t")
    f = f.let(P="(s2 c1 - c2)/(s2 - s1)", Q="(s1 c1 - c2)/(s1 - s2)")
    printed = f("P exp(s1 t) + Q exp(s2 t), s1 P exp(s1 t) + s2 Q exp(s2 t)")
    case.printed.identity("(43), (44)", printed, [theory.transient(s, c, t, k) for k in (0, 1)])
    ratio = theory.two_mode_ratio(s, c)
    case.printed.identity("(46)", f("s2 (s1 c1 - c2)/(s1 (s2 c1 - c2)), -s2 Q/(s1 P)"), [ratio] * 2)


@entry(
    "47, 48",
    "dtau/ds_k = (tau - c2/(s_k (s_k c1 - c2)))/(s2 - s1), for k = 1 and 2.",
    _DISTINCT,
    "For k = 2 the divisor is s1 - s2. The zeros are the same.",
)
def two_roots_gradient(case: ClaimEvidence, f: Symbols) -> None:
    tau = _time(f)
    true = [tau.diff(s) for s in f("s1, s2")]
    f = f.let(tau=tau, g1="c2/(s1 (s1 c1 - c2))", g2="c2/(s2 (s2 c1 - c2))")
    case.printed.identity("(47)", f("(tau - g1)/(s2 - s1)"), true[0])
    case.printed.identity("(48)", f("(tau - g2)/(s2 - s1)"), true[1])
    case.corrected.identity(
        "the corrected forms, and `second_order_time_derivatives`, are the derivatives of tau",
        [f("(tau - g1)/(s2 - s1), (tau - g2)/(s1 - s2)"), _derivatives(f, tau).gradient],
        [true, true],
    )


@entry(
    "49-51",
    "Both derivatives vanish only if s1 + s2 = c2/c1 and tau = -(1/s1 + 1/s2).",
    f"{_DISTINCT} c2 != 0.",
)
def two_roots_condition(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.identity(
        "the sum of the derivatives is a multiple of (s1 + s2) c1 - c2",
        sum(_derivatives(f, f("tau")).gradient),
        f("c2 ((s1 + s2) c1 - c2)/(s1 s2 (s1 c1 - c2)(c2 - s2 c1))"),
    )
    tau = theory.optimal_time_of_roots(f("s1, s2"))
    found = _derivatives(f.let(c2="(s1 + s2) c1"), tau).gradient
    case.printed.identity("then both vanish at tau = -(s1 + s2)/(s1 s2)", found, 0)


@entry(
    "52-56",
    "At a stationary tau, d2tau/ds_k^2 = c2 (2 s_k c1 - c2)/(s_k (s_k c1 - c2))^2, the mixed "
    "derivative is zero, and the Hessian is ((s2^2 - s1^2)/(s1 s2)^2)^2: tau would be a minimum.",
    f"{_DISTINCT} They are real and negative.",
    "(52) is divided by s2 - s1 and (53) by s1 - s2. The mixed derivative is (dtau/ds2 - "
    "dtau/ds1)/(s2 - s1). Both diagonal entries are then -(s1 + s2)/(s1 s2)^2 > 0, so the "
    "conclusion stands.",
)
def two_roots_hessian(case: ClaimEvidence, f: Symbols) -> None:
    f.near(s2=-3)
    s, tau = f("s1, s2"), _time(f)
    gradient, hessian = _derivatives(f, tau)
    case.corrected.identity(
        "`second_order_time_derivatives` has the second derivatives of tau",
        [hessian, (gradient[1] - gradient[0]) / f("s2 - s1")],
        [[[tau.diff(a).diff(b) for a in s] for b in s], hessian[0][1]],
    )
    f = f.let(c2="(s1 + s2) c1")
    f = f.let(
        p1="c2 (2 s1 c1 - c2)/(s1 (s1 c1 - c2))^2", p2="c2 (2 s2 c1 - c2)/(s2 (s2 c1 - c2))^2"
    )
    (first, mixed), (_, second) = _derivatives(f, theory.optimal_time_of_roots(s)).hessian
    case.printed.identity("(52), (53)", f("p1, p2"), [first, second])
    case.printed.identity("(55)", mixed, 0)
    case.printed.identity("the Hessian", f("((s2^2 - s1^2)/(s1 s2)^2)^2"), first * second)
    case.corrected.identity(
        "the corrected diagonal",
        f("p1/(s2 - s1), p2/(s1 - s2), -(s1 + s2)/(s1 s2)^2, -(s1 + s2)/(s1 s2)^2"),
        [first, second] * 2,
    )


@entry(
    "57-59",
    "A stationary tau needs ln (s1/s2)^2 = s2/s1 - s1/s2, which only s1 = s2 solves. So distinct "
    "real roots never make tau extreme.",
    f"{_DISTINCT} They are real and negative.",
    "The right side is s1/s2 - s2/s1. The conclusion stands.",
)
def two_roots_never(case: ClaimEvidence, f: Symbols) -> None:
    ratio = theory.two_mode_ratio(f("s1, s2"), f("c1, (s1 + s2) c1"))
    case.printed.identity("(57): e^((s2 - s1) tau) = (s1/s2)^2", 1 / ratio, f("(s1/s2)^2"))
    exponent = theory.optimal_time_of_roots(f("s1, s2")) * f("s2 - s1")
    case.printed.identity("(s2 - s1) tau is the right side of (58)", exponent, f("s2/s1 - s1/s2"))
    case.corrected.identity("it is s1/s2 - s2/s1", exponent, f("s1/s2 - s2/s1"))
    names = ["distinct_real_roots_are_not_stationary"]
    case.corrected.coq("the two sides differ unless s1 = s2", "Counterexamples", names)
    case.instead.written("the same conclusion for every n", "Real roots")


@entry(
    "60-67",
    "For a double root s, tau = c2/(s (s c1 - c2)). It is least at s = c2/(2 c1), where "
    "tau = -2/s, x(tau) = -c1 e^-2 and d2tau/ds^2 = -32 (c1/c2)^3.",
    "c1 c2 < 0, and the root stays double.",
)
def double_root(case: ClaimEvidence, f: Symbols) -> None:
    s, t, c = f("s"), f("t"), f("c1, c2")
    printed = f("(c1 + (c2 - s c1) t) exp(s t), (c2 + (c2 - s c1) s t) exp(s t)")
    case.printed.identity(
        "(60), (61)", printed, [theory.transient([s, s], c, t, k) for k in (0, 1)]
    )
    tau = theory.double_root_time(s, c)
    case.printed.identity(
        "(62), and x' = 0 there",
        [tau, theory.transient([s, s], c, tau, 1)],
        f("c2/((s c1 - c2) s), 0"),
    )
    slope = f("-(2 s c1 - c2) c2/(s^2 (s c1 - c2)^2)")
    case.printed.identity("(63)", [tau.diff(s), theory.double_root_time_slope(s, c)], [slope] * 2)
    best = theory.double_root_optimum(c)
    printed = f("c2/(2 c1), -4 c1/c2, -c1 exp(-2), -32 (c1/c2)^3")
    case.printed.identity("(64) to (67) are `double_root_optimum`", best, printed)
    case.printed.identity(
        "they are the values at that root",
        [
            slope.at((s, best.root)),
            tau.at((s, best.root)),
            theory.transient([best.root] * 2, c, best.time),
            slope.diff(s).at((s, best.root)),
        ],
        [0, *printed[1:]],
    )


@entry("68-71", "The values of e^(2 j omega tau) and of its parts at an extremum.", _PAIR)
def pair_angle(case: ClaimEvidence, f: Symbols) -> None:
    f = _pair(f)
    ratio = theory.two_mode_ratio(f("alpha + j omega, alpha - j omega"), f("c1, c2"))
    printed = f("(u + j omega c2)/(u - j omega c2), cosine + j sine")
    case.printed.identity("(68), and `pair_double_angle` gives its parts", printed, [ratio] * 2)
    f = f.let(top="u^2 - omega^2 c2^2", bottom="u^2 + omega^2 c2^2")
    printed = f("top/bottom, 2 omega c2 u/bottom, top/(2 omega c2 u)")
    case.printed.identity("(69) to (71)", printed, f("cosine, sine, cosine/sine"))


@entry(
    "72-75",
    "dtau/dalpha = 0 needs c2 = 0 or alpha = c2/(2 c1), and then cot(2 omega tau) depends on alpha "
    "and omega alone.",
    _PAIR,
)
def pair_decay(case: ClaimEvidence, f: Symbols) -> None:
    f = _pair(f)
    printed = f(
        "2 j omega c2 (2 alpha c1 - c2)/((c2 - c1 alpha + j omega c1)^2 (alpha + j omega)^2)"
    )
    slope = f("cosine + j sine").diff(f("alpha"))
    case.printed.identity("(73) is minus the derivative of (68) in alpha", printed, -slope)
    printed = f("((omega^2 - alpha^2)^2 - 4 alpha^2 omega^2)/(4 alpha omega (omega^2 - alpha^2))")
    case.printed.identity("(75)", printed, _centred(f, f("cosine/sine")))


def _turned(f: Symbols) -> list[Any]:
    """What -2 tau sin, 2 tau cos and 4 tau^2 must be for dtau/domega = 0."""
    first, second = (part.diff(f("omega")) for part in f("cosine, sine"))
    return [first, second, first * first + second * second]


@entry(
    "76, 77, 79, 81",
    "The values of tau sin(2 omega tau), tau cos(2 omega tau) and tau^2 where dtau/domega = 0.",
    _PAIR,
    "In the denominators of (77) and (81), alpha^2 + omega^2 is squared. The last factor of (79) "
    "is c1 (alpha^2 + omega^2) - c2 (alpha - omega).",
)
def pair_frequency(case: ClaimEvidence, f: Symbols) -> None:
    f = _pair(f).let(first="N c1 - c2 (alpha + omega)")
    for number, true, printed, corrected in zip(
        (77, 79, 81),
        _turned(f),
        f(
            "-4 omega c2^2 v u/(W^2 N), 2 c2 v first (N c1 + c2 (alpha - omega))/(N^2 W^2),"
            "4 c2^2 v^2/(N W^2)"
        ),
        f(
            "-4 omega c2^2 v u/(W^2 N^2), 2 c2 v first (N c1 - c2 (alpha - omega))/(N^2 W^2),"
            "4 c2^2 v^2/(N^2 W^2)"
        ),
        strict=True,
    ):
        case.printed.identity(f"({number})", printed, true)
        case.corrected.identity("the three corrected forms", corrected, true)


@entry(
    "78, 80, 82, 83",
    "With alpha = c2/(2 c1) as well, those values give tau = -2 alpha/(alpha^2 + omega^2).",
    f"{_PAIR} alpha < 0.",
    note="These are necessary conditions. No pair meets them all.",
)
def pair_time(case: ClaimEvidence, f: Symbols) -> None:
    f = _pair(f).let(both=_BOTH)
    true = [_centred(f, value) for value in _turned(f)]
    printed = f(
        "-16 (alpha - omega)(alpha + omega) omega alpha^2/N^3, -4 alpha both/N^3, 4 (2 alpha)^2/N^2"
    )
    case.printed.identity("(78), (80), (82)", printed, true)
    tau = theory.optimal_time_of_roots(f("alpha + j omega, alpha - j omega"))
    case.printed.identity("(83) is the optimal time", f("-2 alpha/N"), tau)


@entry(
    "85",
    "(78) and (80) give cot(2 omega tau) = ((alpha^2 - omega^2)^2 - 4 alpha^2 omega^2)/"
    "(4 alpha omega (alpha^2 - omega^2)).",
    f"{_PAIR} alpha = c2/(2 c1).",
    "The sign is the opposite, which makes it the same equation as (75).",
    "This is no mere misprint: (86) is derived by comparing the two, and so from the wrong sign.",
    quotation="After dividing both the sides of (79) by (77), we have",
)
def pair_cotangent(case: ClaimEvidence, f: Symbols) -> None:
    f = _pair(f).let(both=_BOTH)
    minus_sine, cosine, _ = (_centred(f, value) for value in _turned(f))
    printed = f("both/(4 alpha omega (alpha - omega)(alpha + omega))")
    case.printed.identity("(85)", printed, -cosine / minus_sine)
    case.instead.identity(
        "with the other sign it is that quotient, and it is (75)",
        [-printed, -printed],
        [-cosine / minus_sine, _centred(f, f("cosine/sine"))],
    )


@entry(
    "84",
    "For a pair the Hessian is -(4 alpha omega/(alpha^2 + omega^2))^2 < 0, so tau has a maximum in "
    "omega.",
    f"{_PAIR} alpha = c2/(2 c1).",
    "The first tau is (2/omega) atan(omega/|alpha|), which falls as omega grows. " + _NEVER,
    "The value (84) inherits the slips of (52) and (53). The verdict does not rest on that.",
    quotation="It is obvious that tau has a maximum with respect to omega.",
    reading="It fails if it says that such a maximum exists. Read as a statement about a "
    "stationary tau, should there be one, nothing refutes it, because there is none.",
)
def pair_hessian(case: ClaimEvidence, f: Symbols) -> None:
    s = f("alpha + j omega, alpha - j omega")
    tau = theory.optimal_time_of_roots(s)
    (first, _), (_, second) = theory.second_order_time_derivatives(s, f("c1, 2 alpha c1"), tau)[1]
    printed = f("-(4 alpha omega/(alpha^2 + omega^2))^2")
    case.printed.identity("the Hessian under (74) and (83)", printed, first * second)
    f = f.let(tau="2 atan(-omega/alpha)/omega")
    cosine, sine = theory.pair_double_angle(f("alpha"), f("omega"), f("c1, 2 alpha c1"))
    case.premise.identity(
        "that tau solves (69) and (70)", f("cos(2 omega tau), sin(2 omega tau)"), [cosine, sine]
    )
    found: Any = theory.sensitivity(roots="-1+j, -1-j", initial=[1, -2], digits=12).roots
    case.printed.equal("dtau/domega = 0 at the roots -1 +- j of (86)", found.time.gradient[1], 0)
    case.printed.coq(
        "it is zero at some omega, for the first or a later extremum",
        "Counterexamples",
        ["pair_time_falls"],
        true=False,
    )


@entry(
    "86-88",
    "Comparing (71) with (85) gives omega = +-alpha, with the extreme time -1/alpha = -2 c1/c2.",
    f"{_PAIR} alpha = c2/(2 c1).",
    "With its sign put right, (85) is (75) and does not determine omega. At omega = +-alpha the "
    f"extremum is at pi/(2 |alpha|), not at -1/alpha. {_NEVER}",
    quotation="Comparing (71) with (85), for alpha = (1/2) c2/c1 we obtain omega = +-alpha.",
)
def pair_design(case: ClaimEvidence, f: Symbols) -> None:
    roots, c = "-1+j, -1-j", [1, -2]
    slope = theory.transient(roots, c, 1, 1)
    case.printed.equal("for roots -1 +- j and c = (1, -2), x'(1) = 0", slope, 0)
    found = theory.sensitivity(roots=roots, initial=c, digits=12)
    assert found.roots is not None
    case.printed.equal("at the first extremum, dtau/domega = 0", found.roots.time.gradient[1], 0)
    case.printed.coq("either of these", "Designs", ["design_86", "one_pair_solves"], true=False)
    case.instead.equal("x'(pi/2) = 0", theory.transient(roots, c, "pi/2", 1), 0)
    case.instead.coq("and that zero moves with omega", "Designs", ["design_86_has_an_extremum"])
    case.instead.written("no pair makes tau stationary", "One pair")
