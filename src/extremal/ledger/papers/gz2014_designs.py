"""GZ2014's oscillatory designs: whether they are optimal, and apart from that, their numbers."""

from functools import partial
from typing import Any

from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence
from extremal.ledger.symbols import Symbols, exact, theory
from extremal.numbers.real import ONE
from extremal.theory.published_designs import real_polynomial

entry = partial(claim, "GZ2014")
_ONE_PART = "All roots have the real part alpha. The evidence is for alpha = -1."
_UNIT = "alpha = -1 and c1 = 1."
_ARITHMETIC = "This is about the arithmetic. The design is not optimal."
_NOT_OPTIMAL = (
    "This frequency makes the right side of the equation zero, but not its left side, "
    "sin(2 omega tau). The design has an extremum of x at tau, but tau is not stationary in the "
    "roots. `extremal design --stationary` gives roots where it is."
)


def _is_optimal(case: ClaimEvidence, pattern: str, coq: list[str], *starts: str) -> None:
    roots = theory.published_roots.exact(pattern, ONE)
    den = real_polynomial(roots)
    left, right = theory.frequency_equation.exact(den, -ONE, roots[-2].imag)
    case.premise.equal("the right side of the frequency equation is zero", right, 0)
    case.printed.equal("its left side, sin(2 omega tau), is zero too", left, 0)
    case.printed.coq("the same", "Designs", ["sines_are_not_zero"], true=False)
    for start in starts:
        found = theory.design(pattern, start, digits=12)
        known = [None if c == "?" else exact(c) for c in start.split(", ")]
        c, tau = theory.optimal_initial_values.exact(roots, known), theory.optimal_time.exact(den)
        conditions = [theory.transient.exact(roots, c, tau, 1), theory.dn_value.exact(den, c, tau)]
        case.premise.equal(f"for c = ({start}), x'(tau) and D_n(tau) are zero", conditions, 0)
        assert found.sensitivity is not None and found.sensitivity.roots is not None
        by_roots = found.sensitivity.roots
        case.printed.equal(
            f"for c = ({start}), the derivatives of tau in {', '.join(by_roots.parameters)} "
            "are zero",
            by_roots.time.gradient,
            0,
        )
    case.premise.coq(
        f"for c = ({starts[0]}), x' is zero at tau, and that zero moves with the roots",
        "Designs",
        [f"{coq[0]}_has_an_extremum"],
    )
    case.printed.coq(f"tau is stationary for c = ({starts[0]})", "Designs", coq, true=False)


@entry(
    "106-109, 153, 154, Fig. 1",
    "omega = alpha sqrt(sqrt 2 - 1) solves (105), and so gives the optimal time "
    "-(1 + sqrt 2)/alpha for one real root and a pair.",
    _ONE_PART,
    _NOT_OPTIMAL,
    quotation="One of the solutions of Eqn. (105) is [...] Then sin(2 omega tau) = 0.",
)
def third_order_design(case: ClaimEvidence, f: Symbols) -> None:
    _is_optimal(case, "r,p", ["design_153", "real_and_pair_solves"], "1, ?, ?")


@entry(
    "135, 163, Fig. 2",
    "omega = alpha 3^(1/4) solves (134), and so gives the optimal time for a double root and a "
    "pair.",
    _ONE_PART,
    _NOT_OPTIMAL,
    quotation="From Eqn. (132), we obtain (134) and its solution gives",
)
def double_root_design(case: ClaimEvidence, f: Symbols) -> None:
    _is_optimal(case, "r2,p", ["design_163", "double_real_and_pair_solves"], "1, 0, ?, ?")


@entry(
    "138, 166, 172, 173, Fig. 3",
    "omega = alpha sqrt 3 solves (137), and so gives the optimal time for a double pair.",
    _ONE_PART,
    _NOT_OPTIMAL,
    "Here tau is stationary in omega, but not in alpha.",
    quotation="From (137) we obtain that omega = +-alpha sqrt 3.",
)
def double_pair_design(case: ClaimEvidence, f: Symbols) -> None:
    _is_optimal(case, "p2", ["design_172", "double_pair_solves"], "1, 0, ?, ?")


@entry(
    "142, 176, 181-185, Fig. 4, Fig. 5, Fig. 6",
    "omega = alpha solves (141), and so gives the optimal time for a real root and a double pair.",
    _ONE_PART,
    _NOT_OPTIMAL,
    quotation="In the same way, we obtain (141), from which we have omega = +-alpha.",
)
def fifth_order_design(case: ClaimEvidence, f: Symbols) -> None:
    starts = "1, 0, 0, ?, ?", "1, 0, ?, 0, ?", "1, ?, ?, 0, 0"
    _is_optimal(case, "r,p2", ["design_181", "real_and_double_pair_solves"], *starts)


@entry(
    "145",
    "omega = 0.7606336797 alpha solves (144), and so gives the optimal time for a triple root and "
    "a pair.",
    _ONE_PART,
    _NOT_OPTIMAL,
    quotation="In this case, we obtain (144) and its solution is omega = 0.7606336797 alpha.",
)
def triple_root_design(case: ClaimEvidence, f: Symbols) -> None:
    case.premise.digits("the frequency", "0.7606336797", theory.published_roots("r3,p")[3].im)
    _is_optimal(case, "r3,p", ["design_145", "triple_real_and_pair_solves"], "1, 0, 0, ?, ?")


class _Example:
    """The numbers of one design. `modes` are those of the real root, then the Bs, then the Cs."""

    def __init__(self, pattern: str, start: str | None = None) -> None:
        found = theory.design(pattern, start, digits=15)
        self.omega, self.tau = found.roots[-2].im, found.tau
        self.den, self.initial = found.den, found.initial
        roots = theory.published_roots.exact(pattern, ONE)
        den = real_polynomial(roots)
        self.slope = theory.basis_responses.exact(roots, theory.optimal_time.exact(den), 1)
        self.weights = theory.dn_weights.exact(den)
        terms = sorted(found.analysis.real_form or (), key=lambda term: hasattr(term, "omega"))
        self.modes = [c for term in terms for name in "ABC" for c in getattr(term, name, ())]


def _pick(values: Any, *indices: int) -> list[Any]:
    """The entries that go with these c_i."""
    return [values[i - 1] for i in indices]


@entry(
    "125",
    "At the third-order design, x'(tau) = 0 is 0.0800187074 alpha^2 c1 - 0.07571678 alpha c2 + "
    "0.01954085 c3 = 0.",
    "The roots are those of (106). The evidence is for alpha = -1.",
    note="The left side is a constant multiple of x'(tau).",
)
def third_order_existence(case: ClaimEvidence, f: Symbols) -> None:
    first, *rest = theory.basis_responses.exact(
        theory.published_roots.exact("r,p", ONE), exact("1 + sqrt(2)"), 1
    )
    scaled = [x * exact("0.0800187074") / first for x in rest]
    case.printed.digits(
        "the factors of c2 and c3, given that of c1", "0.07571678, 0.01954085", scaled
    )


@entry("146-154", "The numbers of the third-order example.", _UNIT, note=_ARITHMETIC)
def third_order_example(case: ClaimEvidence, f: Symbols) -> None:
    found, digits = _Example("r,p"), case.printed.digits
    digits("(148), (149)", "0.6435942526, 2.414213563", [found.omega, found.tau])
    digits("(150)", "-0.3001615506, -0.2840244129, -0.07330051053", found.slope)
    digits("(151)", "11.65685425, 11.65685425, 3.414213562", found.weights)
    digits("(152)", "3, 3.414213562, 1.414213562", found.den[1:])
    digits("(153)", "-1.477984236, 1.631940262", found.initial[1:])
    digits("(154)", "0.2177267, 0.7822733, -0.74267947", found.modes)


@entry(
    "155-160, 162, 163",
    "The numbers of the example with a double root and a pair.",
    f"{_UNIT} c2 = 0.",
    note=_ARITHMETIC,
)
def double_root_example(case: ClaimEvidence, f: Symbols) -> None:
    found, digits = _Example("r2,p"), case.printed.digits
    digits("(157), (158)", "1.316074013, 2.732050808", [found.omega, found.tau])
    digits("(159)", "-0.314690486, -0.430314558, -0.224546377, -0.04383663", found.slope)
    digits("(160)", "-0.31469047, -0.224546377, -0.0438366299", _pick(found.slope, 1, 3, 4))
    digits("(162)", "415.8460971, 263.63586, 55.7128129", _pick(found.weights, 1, 3, 4))
    digits("c3, c4", "0.7312184409, -10.92426443", found.initial[2:])
    digits("(163)", "1.999519, -3.463269, -0.999519433, 3.39135125", found.modes)


@entry(
    "164, 167-173",
    "The numbers of the example with a double pair.",
    f"{_UNIT} c2 = 0.",
    note=f"{_ARITHMETIC} The initial values are exactly (1, 0, -8, 32).",
)
def double_pair_example(case: ClaimEvidence, f: Symbols) -> None:
    found, digits = _Example("p2"), case.printed.digits
    digits("(167), (169)", "1.732050808, 1", [found.omega, found.tau])
    digits("(168)", "4, 12, 16, 16", found.den[1:])
    digits("(170)", "-0.7165473715, 0.1505743654, 0.06003569669", _pick(found.slope, 1, 3, 4))
    digits("(171)", "4096.00008, 1536.00002, 256.00003", _pick(found.weights, 1, 3, 4))
    digits("(172)", "-8.0000005, 32.0000002", found.initial[2:])
    digits("(173)", "1, -2, 1.732050808, -1.154700539", found.modes)
    case.printed.equal("c3 and c4 are exactly -8 and 32", found.initial[2:], [-8, 32])


@entry(
    "174, 175, 177, 178, 180-183, 185",
    "The numbers of the fifth-order examples.",
    _UNIT,
    note=_ARITHMETIC,
)
def fifth_order_examples(case: ClaimEvidence, f: Symbols) -> None:
    found, digits = _Example("r,p2"), case.printed.digits
    digits("(177), (178)", "5, 12, 16, 12, 4, 3", [found.den[1:], found.tau])
    digits("(180)", "20736, 10368, 1728", _pick(found.weights, 1, 4, 5))
    digits("(181)", "-4.942537184, 17.6552231", found.initial[3:])
    digits(
        "(182)", "1.885074362, -0.8850743624, 1.471268592, -0.47126859, 0.0574628215", found.modes
    )
    digits("(183)", "-1.145649523, 6.33039236", _Example("r,p2", "1,0,?,0,?").initial[2::2])
    found = _Example("r,p2", "1,?,?,0,0")
    digits("c2, c3 for c4 = c5 = 0", "-0.9458611703, 0.5111482271", found.initial[1:3])
    digits("(185)", "0.5223, 0.4777035489, 0.125, -0.07086117224, 0.048564717", found.modes)


@entry(
    "179",
    "x'(3) = -0.3541478601 c1 - 0.1112703 c4 - 0.1109075 c5.",
    "The roots are -1 and a double pair -1 +- j, and c2 = c3 = 0.",
    "The factor of c5 is -0.01109075. The solution (181) uses that.",
)
def fifth_order_slope(case: ClaimEvidence, f: Symbols) -> None:
    found = _pick(theory.basis_responses(theory.published_roots("r,p2"), 3, 1), 1, 4, 5)
    case.printed.digits("(179)", "-0.3541478601, -0.1112703, -0.1109075", found)
    case.corrected.digits("(179)", "-0.3541478601, -0.1112703, -0.01109075", found)


@entry(
    "184",
    "The fifth-order transient for c2 = c4 = 0 has the term 1.1651196176 e^-t.",
    _UNIT,
    "The factor is 1.165196186. The other four are right.",
)
def fifth_order_transient(case: ClaimEvidence, f: Symbols) -> None:
    found = _Example("r,p2", "1,0,?,0,?").modes
    rest = "-0.1651961744, 0.7184742831, 0.2815257151, -0.1554228492"
    case.printed.digits("(184)", f"1.1651196176, {rest}", found)
    case.corrected.digits("(184)", f"1.165196186, {rest}", found)
