"""GZ2016a: the figures of section 5, and the voltage compensator of section 6."""

from fractions import Fraction
from functools import partial
from typing import Any

from extremal.entry_points.step import step
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence
from extremal.ledger.symbols import Symbols, theory
from extremal.theory.scalars import horner

entry = partial(claim, "GZ2016a")
_FIGURES = "c1 = 1, and b1 and b2 are those of (53) and (54)."
_LOOP = "The compensator of section 6, with T1 = 0, after a unit step."
_GALVANOMETER = f"{_LOOP} T3 = 0.1 and xi = 0.75."


def _figure(first_ratio: str, second_ratio: str) -> tuple[Any, Any]:
    """The roots and the extrema, for c1/c2 and c3/c2."""
    c2 = 1 / Fraction(first_ratio)
    c = [1, c2, Fraction(second_ratio) * c2]
    return theory.cubic_roots(c), theory.second_order_extrema(
        theory.reduced_transform(c).den, c[:2]
    )


@entry(
    "Fig. 2, Fig. 3, Fig. 4, Fig. 5, Fig. 6",
    "The roots, the first extremum and its value at four points of the plane of c1/c2 and c3/c2.",
    _FIGURES,
    note="The curves of Fig. 2 are not in the text at hand. `plot_domains` derives them.",
)
def figures(case: ClaimEvidence, f: Symbols) -> None:
    for number, ratios, printed in (
        (3, ("-1", "0.5"), "-1, -0.25, 0.9682458365, 2.302983683, -0.688656"),
        (4, ("-2", "3"), "-0.5, -0.5, 1.322875656, 2.101652954, -0.327066"),
        (5, ("-2", "2.5"), "-0.5, -0.75, 1.19895788, 2.32549596, -0.151379"),
    ):
        (z1, z2, _), found = _figure(*ratios)
        domain = theory.cubic_domain(*ratios)
        case.printed.answer(
            "Figs. 3 to 5 lie where roots are complex", domain, [theory.Domain.OSCILLATING]
        )
        values = [z1, z2.re, z2.im, found.points[0][:2]]
        case.printed.digits(f"z1, alpha, omega, tau and x(tau) of Fig. {number}", printed, values)
    domain, real = theory.cubic_domain("-0.5", "-1.5"), theory.Domain.REAL_WITH_EXTREMUM
    case.printed.answer("Fig. 6 lies where they are real, with an extremum", domain, [real])
    roots, found = _figure("-0.5", "-1.5")
    printed = "-2, -0.3596117969, -1.390388203, 2.272247399, -0.19366"
    case.printed.digits(
        "the roots, tau and x(tau) of Fig. 6", printed, [roots, found.points[0][:2]]
    )


@entry(
    "Fig. 7",
    "At c1/c2 = -0.5 and c3/c2 = -2.5 the extremum lies at a negative time.",
    _FIGURES,
    "x' has no real zero at all, as z1 lies between z3 and z2. The printed roots are right.",
    quotation="z1 > z3, tau < 0.",
    reading="It fails if tau < 0 is read as a real time. Read as saying that there is no extremum "
    "after t = 0, it is true.",
)
def figure_7(case: ClaimEvidence, f: Symbols) -> None:
    roots, found = _figure("-0.5", "-2.5")
    case.premise.digits("the roots", "-2, -0.19575235, -2.55424764", roots)
    ratio = theory.two_mode_ratio(roots[1:], [1, -2])
    case.printed.below("e^((z2 - z3) tau) is positive", 0, ratio)
    case.instead.answer("there is no extremum", list(found.points), [[]])


def _error(f: Symbols) -> Any:
    top, bottom = theory.compensator_error(*f("K, T2, T3, xi"))
    return horner(top, f("s")) / horner(bottom, f("s"))


@entry(
    "section 6",
    "The three equations of the compensator, in which the galvanometer is 2 xi T3 s + 1, give "
    "E(s) = (1 + 2 xi T3 s + T3^2 s^2)/(K + (1 + K T2) s + 2 xi T3 s^2 + T3^2 s^3).",
    _LOOP,
    "The galvanometer is T3^2 s^2 + 2 xi T3 s + 1. E(s) is right.",
)
def compensator_model(case: ClaimEvidence, f: Symbols) -> None:
    loop = "1/(s (1 + K (1 + T2 s)/(s ({}))))"
    case.printed.identity("the loop's error", f(loop.format("2 xi T3 s + 1")), _error(f))
    case.corrected.identity(
        "with T3^2 s^2 it is the printed E(s), and `compensator_error`",
        f(
            f"{loop.format('T3^2 s^2 + 2 xi T3 s + 1')},"
            "(1 + 2 xi T3 s + T3^2 s^2)/(K + (1 + K T2) s + 2 xi T3 s^2 + T3^2 s^3)"
        ),
        [_error(f)] * 2,
    )


@entry(
    "section 6",
    "The formulas for K and T2 give the loop the b1 and b2 of chosen ratios c1/c2 and c3/c2, and "
    "three pairs of values follow from them.",
    _LOOP,
    note="This is about the arithmetic. The settings are not optimal.",
)
def compensator_settings(case: ClaimEvidence, f: Symbols) -> None:
    f.near(u=-2, v=3)
    gain, lead = theory.compensator_settings(f("u, v"), *f("T3, xi"))
    f = f.let(b1="u^2 - 1/u - v", b2="v/u - 2 u", K="(2 xi)^3/(T3 b1^3)", k="cbrt(K/T3^2)")
    case.printed.identity("K and T2", f("K, (b2 K/k - 1)/K"), [gain, lead])
    den = theory.compensator_error(gain, lead, *f("T3, xi")).den
    found = theory.normalize_cubic(den, [1, 0, 0])[1:3]
    case.printed.identity(
        "they give the normalised cubic those b1 and b2",
        [found, f.let(T2=lead)("2 xi T3 k^2/K, (1 + K T2) k/K")],
        [theory.cubic_parameters(f("u, 1, v"))] * 2,
    )
    for ratio, printed in (("2", "2.16, 0.037037"), ("3", "10, 0.15"), ("3.5", "33.75, 0.12037")):
        found = theory.compensator_settings([-2, ratio], "0.1", "0.75")
        case.printed.digits(f"K and T2 for c1/c2 = -2 and c3/c2 = {ratio}", printed, found)


def _overshoot(gain: Any, lead: Any) -> Any:
    gain, lead = Fraction(gain), Fraction(lead)
    den = theory.compensator_error(gain, lead, "0.1", "0.75").den
    return step(([gain * lead, gain], den), digits=12).metrics["Overshoot"]


@entry(
    "section 6",
    "Those three settings are optimal: they make the dynamic error least.",
    _GALVANOMETER,
    "The loop starts from (1, 0, -K T2/T3^2), not from the ratios used, so no mode vanishes. The "
    "settings overshoot by about 0%, 13.87% and 48.29%. At K = 10, T2 = 0.1919 gives 12.96%.",
    quotation="We look for optimal K and T2, for which dynamic error x(tau) assumes a minimal "
    "value.",
    reading="It fails if optimal means that the error after a step is least, or that a mode of "
    "that error vanishes. As the values that the formulas give for the chosen ratios, the "
    "settings are right.",
)
def compensator_optimum(case: ClaimEvidence, f: Symbols) -> None:
    ratios = ("2", "3", "3.5")
    settings = [theory.compensator_settings([-2, ratio], "0.1", "0.75") for ratio in ratios]
    overshoots = [_overshoot(*setting) for setting in settings]
    better = _overshoot(10, "0.1919")
    case.printed.below("at K = 10, T2 = 0.15 overshoots less than 0.1919", overshoots[1], better)
    names = ["compensator_is_not_optimal"]
    case.printed.coq("it overshoots less than T2 = 0.194", "Counterexamples", names, true=False)
    for setting in settings:
        top, bottom = theory.compensator_error(*setting, "0.1", "0.75")
        found = theory.resultant(bottom, theory.initial_values(bottom, top))
        case.printed.equal(f"a mode vanishes at K = {float(setting.K):g}", found, 0)
    case.instead.below(
        "the first overshoot, in percent, is below 0.005", overshoots[0], Fraction(1, 200)
    )
    case.instead.digits(
        "the others, and that at T2 = 0.1919", "13.872, 48.294, 12.960", [overshoots[1:], better]
    )
    top, bottom = theory.compensator_error(*f("K, T2, T3, xi"))
    found = theory.initial_values(bottom, top)
    case.instead.identity("the initial values", found, f("1, 0, -K T2/T3^2"))
