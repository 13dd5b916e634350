"""GZ2016b: the numerical examples, and what is said of the start c2 = 0."""

from functools import partial
from typing import Any

from extremal.entry_points.transient import analyze
from extremal.ledger import lemmas
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence, EvidenceRecorder
from extremal.ledger.symbols import Symbols, theory

entry = partial(claim, "GZ2016b")
_ROOTS = [-1, -3, -2]
_REAL = "The roots are -1, -3 and -2, and c1 = 1."


def _points(den: list[Any], c: Any, until: Any = None) -> Any:
    """From the engine, which owes nothing to the paper's closed forms."""
    return analyze(den, c, until=until, digits=15).stationary


def _only_falls(test: EvidenceRecorder, c3: int) -> None:
    kinds = [point.kind for point in _points([1, 6, 11, 6], [1, 0, c3])]
    test.answer(f"for c3 = {c3} the one extremum is a maximum", kinds, [["maximum"]])
    ratios = theory.mode_cancelling_ratios(_ROOTS)
    test.answer(f"{c3} is one of `mode_cancelling_ratios`", c3, ratios)


@entry(
    "Fig. 2",
    "c3/c1 = 3 meets (51) and gives a transient with no extremum after t = 0.",
    f"{_REAL} c2 = 0.",
    "The value is -3. With 3 there is a second extremum, as Fig. 7 shows.",
    note="The scan is poor here and may have lost the sign.",
)
def figure_2(case: ClaimEvidence, f: Symbols) -> None:
    _only_falls(case.printed, 3)
    _only_falls(case.corrected, -3)


@entry(
    "Fig. 3, Fig. 4",
    "c3/c1 = -2 and -6 meet (51) and give transients with no extremum after t = 0.",
    f"{_REAL} c2 = 0.",
)
def falling_examples(case: ClaimEvidence, f: Symbols) -> None:
    _only_falls(case.printed, -2)
    _only_falls(case.printed, -6)


@entry("Fig. 5, Fig. 6, Fig. 7", "Three transients with real roots, and all their extrema.", _REAL)
def real_examples(case: ClaimEvidence, f: Symbols) -> None:
    for c, weights, times in (
        ((1, 1, 3), "7, 4, -10", "0.69314718"),
        ((1, -2, 15), "5.5, 5.5, -10", "0.2352329, 0.863379"),
        ((1, 0, 3), "4.5, 2.5, -6", "0, 0.510825"),
    ):
        case.printed.digits(
            f"the coefficients for c = {c}", weights, theory.modal_coefficients(_ROOTS, c)
        )
        case.printed.digits("all its times", times, [p.time for p in _points([1, 6, 11, 6], c)])


@entry(
    "Fig. 8",
    "x = (5 t^2/2 + 2 t + 1) e^-t, with its extremum at 1.471779.",
    "The triple root -1, and c = (1, 1, 2).",
)
def triple_root_example(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.digits(
        "the coefficients", "1, 2, 2.5", theory.repeated_root_coefficients(-1, [1, 1, 2])
    )
    case.printed.digits("the time", "1.471779", [p.time for p in _points([1, 3, 3, 1], [1, 1, 2])])


@entry(
    "Fig. 9",
    "x = (1 + cos 2t + sin 2t) e^-t/2, and its first five extrema.",
    "The roots -1 and -1 +- 2j, and c = (1, 0, -3).",
)
def pair_example(case: ClaimEvidence, f: Symbols) -> None:
    found = theory.real_modal_coefficients([-1], [-1], [2], [1, 0, -3])
    case.printed.digits("the coefficients", "0.5, 0.5, 0.5", found)
    times = [point.time for point in _points([1, 3, 7, 5], [1, 0, -3], 7)]
    case.printed.digits(
        "all times up to 7", "0, 1.89254688, 3.14159265, 5.03413953, 6.2831853", times
    )


@entry(
    "Fig. 10",
    "The compensator's error starts from (1, 0, -K T2/T3^2). Its transform, its "
    "closed form and its "
    "first five extrema.",
    "xi = 0.75, T3 = 0.1, K = 10 and T2 = 0.15.",
)
def compensator_example(case: ClaimEvidence, f: Symbols) -> None:
    top, bottom = theory.compensator_error(*f("K, T2, T3, xi"))
    case.printed.identity("the start", theory.initial_values(bottom, top), f("1, 0, -K T2/T3^2"))
    top, bottom = theory.compensator_error(10, "0.15", "0.1", "0.75")
    digits, c = case.printed.digits, theory.initial_values(bottom, top)
    digits("the transform", "0.01, 0.15, 1, 0.01, 0.15, 2.5, 10", [top, bottom])
    upper, _, centre = theory.equidistant_roots(bottom[1] / bottom[0], bottom[2] / bottom[0])
    found = theory.real_modal_coefficients([centre], [upper.re], [upper.im], c)
    digits("alpha and omega", "-5, 13.22875656", [centre, upper.im])
    digits("the coefficients", "0.2857142857, 0.7142857143, 0.3779644731", found)
    points = _points(bottom, c, 1)
    times = "0, 0.2564298695, 0.4749641647, 0.7313940343, 0.9499283295"
    digits("all times up to 1", times, [point.time for point in points])
    digits("the values", "1, -0.13872, 0.093031, -0.012905, 0.0086548", [p.value for p in points])


@entry(
    "after (59), section 4",
    "The start c2 = 0 gives the least dynamic error, for every n.",
    "The roots and the other initial values are fixed.",
    "With c2 = 0 the extremum at t = 0 has the value c1, whatever the roots. A later "
    "extremum may be "
    "larger, and another c2 may lower it.",
    quotation="The condition c2 = 0 gives minimal transient error (see [1]).",
    reading="It fails if c2 = 0 is said to give the least peak of all starts. Read as the "
    "necessary condition (15) for an x(tau) that is extreme in the roots, it is true.",
)
def zero_slope_is_least(case: ClaimEvidence, f: Symbols) -> None:
    level, falling = (
        analyze(roots=_ROOTS, initial=[1, c2, 30], digits=15).peak.value for c2 in (0, -1)
    )
    case.printed.below(
        "for roots -1, -2, -3, the peak from c = (1, 0, 30) is below that from (1, -1, 30)",
        level,
        falling,
    )
    case.printed.coq("the same", "Counterexamples", ["zero_slope_is_not_least"], true=False)
    for s, c in lemmas.systems(f):
        start = [c[0], 0, *c[2:]]
        found = [theory.transient(s, start, 0, order) for order in (0, 1)]
        case.instead.identity(f"x(0) = c1 and x'(0) = 0, {lemmas.ALL_N}", found, [c[0], 0])
