import math
from fractions import Fraction

import float_solvers
import mpmath
import pytest

import extremal
from extremal.testing.assertions import validate_function
from extremal.validate.selection import own_case

LN2 = math.log(2)
ONE_PEAK = {"den": "1 6 11 6", "initial": "1 1 3"}
LATE_PEAK = {"roots": "-1/10 -1/5", "initial": "0 1"}
SWINGING = {"den": "1 0.25 4", "initial": "1 1", "until": "9"}
SECOND_ORDER = {"num": "1", "den": "1 1 1"}
FIRST_ORDER = {"num": "1", "den": "1 1"}
CLOSE_POLES = {"task": "residue", "num": "1", "den": "1 0.0006 0.00000005"}
DOUBLE_POLE = {"task": "residue", "num": "2 5", "den": "1 2 1"}
EVEN_ORDER = {"task": "amplitudes", "roots": "-1 -2", "initial": "1 0"}
ODD_ORDER = {"task": "amplitudes", "roots": "-1 -1+2j -1-2j", "initial": "1 0 -3"}


def verdicts(function, problem, **options):
    answer = function
    if not callable(function):

        def function(problem):
            return answer

    return validate_function(function, [own_case("case", problem)], **options)[0].judged[0].verdicts


def not_passing(function, problem, **options):
    found = verdicts(function, problem, **options)
    assert found
    return {(v.quantity, v.outcome) for v in found if v.outcome != "pass"}


@pytest.mark.parametrize(
    ("function", "problem"),
    [
        *((float_solvers.transient, p) for p in (ONE_PEAK, LATE_PEAK, SWINGING)),
        (float_solvers.residue, CLOSE_POLES),
        (float_solvers.modal_coefficients, EVEN_ORDER),
        (float_solvers.printed_sign, ODD_ORDER),
    ],
)
def test_a_correct_implementation_passes(function, problem):
    assert not_passing(function, problem, rtol=1e-10) == set()


@pytest.mark.parametrize(
    ("function", "problem", "headings"),
    [
        (float_solvers.wrong_sign, ONE_PEAK, {("stationary.value", "wrong-value")}),
        (
            float_solvers.coarse_grid,
            ONE_PEAK,
            {("stationary.time", "wrong-value"), ("stationary.value", "wrong-value")},
        ),
        (float_solvers.short_horizon, LATE_PEAK, {("stationary", "missed-extremum")}),
        (float_solvers.short_horizon, SWINGING, {("stationary", "missed-extremum")}),
        (float_solvers.invents_a_point, SWINGING, {("stationary", "spurious-extremum")}),
        (
            float_solvers.merged_poles,
            CLOSE_POLES,
            {("p", "wrong-multiplicity"), ("r", "wrong-multiplicity")},
        ),
        (float_solvers.printed_sign, EVEN_ORDER, {("A", "wrong-value")}),
    ],
)
def test_each_planted_fault_is_caught_under_its_heading(function, problem, headings):
    assert not_passing(function, problem) == headings


def test_a_reversed_sign_is_named():
    assert "sign is reversed" in verdicts(float_solvers.printed_sign, EVEN_ORDER)[0].note


@pytest.mark.parametrize(
    ("problem", "answer", "outcome"),
    [
        (SECOND_ORDER, {"Overshoot": 0}, "missed-extremum"),
        (SECOND_ORDER, {"Overshoot": 16}, "wrong-value"),
        (SECOND_ORDER, {"Overshoot": math.nan}, "nan"),
        (SECOND_ORDER, {"Overshoot": None}, "missing"),
        (SECOND_ORDER, {"Overshoot": "unsupported"}, "not-supported"),
        (SECOND_ORDER, {"PeakTime": math.inf}, "missed-extremum"),
        (SECOND_ORDER, {"monotone": True}, "wrong-value"),
        (SECOND_ORDER, {"stability": "Stable"}, "pass"),
        (SECOND_ORDER, {"ISE": 1}, "pass"),
        (SECOND_ORDER, {"something": 1}, "missing"),
        (FIRST_ORDER, {"IAE": 1}, "pass"),
        (FIRST_ORDER, {"Overshoot": 1}, "spurious-extremum"),
        (FIRST_ORDER, {"PeakTime": 7}, "convention"),
        (FIRST_ORDER, {"PeakTime": math.nan}, "convention"),
        (FIRST_ORDER, {"PeakTime": 1}, "spurious-extremum"),
        (FIRST_ORDER, {"response": [[1, 1 - 1 / math.e], [0, 1e-9]]}, "pass"),
        (FIRST_ORDER, {"response": [1 - math.exp(-k / 2) for k in range(9)]}, "pass"),
        (FIRST_ORDER, {"response": [[1, 0.63]]}, "wrong-value"),
        (FIRST_ORDER, {"response": []}, "missing"),
        (FIRST_ORDER, {"response": [[-1, 0]]}, "garbage"),
        ({"num": "1", "den": "1 -1"}, {"SettlingTime": math.nan}, "convention"),
        ({"num": "1", "den": "1 -1"}, {"SettlingTime": None}, "pass"),
        ({"num": "1", "den": "1 -1"}, {"SettlingTime": 4}, "wrong-value"),
        ({"num": "1 0", "den": "1 1"}, {"RiseTime": 0}, "convention"),
        ({"num": "1 0", "den": "1 1"}, {"overshoots": False}, "convention"),
        ({"num": "-1", "den": "1 1"}, {"Peak": -1}, "convention"),
        ({"num": "1 2", "den": "1 1"}, {"RiseTime": math.log(9)}, "convention"),
        ({"num": "1 2", "den": "1 1"}, {"SettlingTime": math.log(50)}, "convention"),
        ({"num": "1 2", "den": "1 1"}, {"SettlingTime": math.log(25)}, "pass"),
        (ONE_PEAK, {"peak": 1.5}, "pass"),
        (ONE_PEAK, {"peak": {"time": 0.7}}, "wrong-value"),
        (ONE_PEAK, {"stationary": LN2}, "pass"),
        (ONE_PEAK, {"stationary": [0, LN2]}, "convention"),
        (ONE_PEAK, {"stationary": [LN2, LN2]}, "spurious-extremum"),
        (ONE_PEAK, {"stationary": [[LN2, 1.5, "min"]]}, "wrong-value"),
        (ONE_PEAK, {"stationary": []}, "missed-extremum"),
        (ONE_PEAK, {"stationary": ["nan"]}, "nan"),
        (ONE_PEAK | {"until": "1"}, {"stationary": [LN2, 5]}, "pass"),
        # x' = (t - 1)^2 exp(-t) has only an inflection.
        ({"den": "1 3 3 1", "initial": "-1 1 -3"}, {"stationary": []}, "convention"),
        (DOUBLE_POLE, ([2, 3], [-1, -1], []), "pass"),
        (DOUBLE_POLE, ([2, 3], [-1, -1], [0]), "pass"),
        (DOUBLE_POLE, ([2, 3], [-1, -1], [1]), "wrong-value"),
        (DOUBLE_POLE, ([3, 2], [-1, -1], []), "convention"),
        (DOUBLE_POLE, {"r": [3, 2], "p": [-1, -1], "powers": [2, 1]}, "pass"),
        (DOUBLE_POLE, {"r": [3, 2], "p": [-1, -1], "powers": [1, 2]}, "wrong-value"),
        (DOUBLE_POLE, {"r": [3, 2], "p": [-1, -1], "powers": [1, 1]}, "garbage"),
        (DOUBLE_POLE, ([2, 3], [-1 - 1e-8, -1 + 1e-8], []), "wrong-multiplicity"),
        (DOUBLE_POLE, ([2], [-1], []), "wrong-multiplicity"),
        (DOUBLE_POLE, ([2], [-1, -1], []), "garbage"),
        (DOUBLE_POLE, {"r": [2, 3]}, "missing"),
        ({"task": "residue", "num": "1 1", "den": "1 3 2"}, ([1], [-2], []), "pass"),
        ({"task": "residue", "num": "1 1", "den": "1 3 2"}, ([1e-9, 1], [-1, -2], []), "pass"),
        (EVEN_ORDER, {"A": [2]}, "missing"),
    ],
)
def test_headings(problem, answer, outcome):
    assert max(verdicts(answer, problem), key=lambda v: v.severity).outcome == outcome


def test_a_named_convention_is_the_only_one():
    problem, answer = {"num": "1 2", "den": "1 1"}, {"SettlingTime": math.log(50)}
    assert not not_passing(answer, problem, convention="matlab-legacy")
    found = not_passing(answer, problem, convention="python-control")
    assert found == {("SettlingTime", "wrong-value")}


@pytest.mark.parametrize(("side", "outcome"), [(-1, "pass"), (1, "wrong-value")])
def test_the_reference_is_refined_when_the_edge_falls_inside_it(side, outcome):
    with mpmath.workdps(300):
        answer = mpmath.log(2) * (1 + mpmath.mpf("1e-6") + side * mpmath.mpf("1e-200"))
    assert verdicts({"peak.time": answer}, ONE_PEAK, atol=0)[0].outcome == outcome


def test_a_stored_integral_is_refined_too():
    """y - yf = -sqrt(2) exp(-t)."""
    problem = {"num": "sqrt(2)", "den": "1 1", "integrals": True}
    (verdict,) = verdicts({"IAE": "sqrt(2)"}, problem, rtol="1e-60", atol=0, exact=True)
    assert verdict.outcome == "pass"


def test_an_edge_that_no_precision_settles_is_undecided():
    (verdict,) = verdicts({"peak": "1.5"}, ONE_PEAK, rtol=0, atol=0)
    assert verdict.outcome == "undecided"


def test_a_double_precision_tool_is_judged_on_the_doubles():
    problem = {"num": "0.1", "den": "1 1"}
    for answer, exact in ((0.1, False), (Fraction(1, 10), True)):
        options = {"rtol": 1e-25, "atol": 0}
        assert not not_passing({"SteadyStateValue": answer}, problem, exact=exact, **options)
        assert not_passing({"SteadyStateValue": answer}, problem, exact=not exact, **options)


def test_rounding_the_input_may_split_a_pole():
    problem = {"task": "residue", "num": "1", "den": "1 0.2 0.01"}
    answer = ([0, 1], [-0.1, -0.1], [])
    assert not not_passing(answer, problem, exact=True)
    assert ("p", "wrong-multiplicity") in not_passing(answer, problem)


def test_input_past_the_range_of_doubles_is_not_asked():
    assert not_passing({}, {"num": "1e400", "den": "1 1"}) == {("all", "not-supported")}


@pytest.mark.parametrize("given", [{"roots": "-1 -2 -3"}, {"den": "1 6 11 6"}])
@pytest.mark.parametrize("start", [{"initial": "1 1 3"}, {"num": "1 7 20"}])
def test_a_transient_is_always_posed_by_den_and_initial(given, start):
    received = []
    verdicts(
        lambda den, initial: received.extend([den, initial]), {"task": "transient"} | given | start
    )
    assert received == [[1, 6, 11, 6], [1, 1, 3]]


def test_our_own_intervals_pass():
    def analyze(den, initial, until):
        return extremal.analyze(den, initial, until=until, digits=40)

    assert not not_passing(analyze, SWINGING)
    assert not not_passing(lambda num, den: extremal.step((num, den), 10), SECOND_ORDER)
    assert not not_passing(lambda num, den: extremal.residue(num, den, digits=10), CLOSE_POLES)


def test_a_tie_is_marked_ill_conditioned():
    problem = {"den": "1 0 1", "initial": "0 1"}
    (later,) = verdicts({"maximum.time": 2.5 * math.pi}, problem)
    (elsewhere,) = verdicts({"maximum.time": 3}, problem)
    assert (later.outcome, later.ill_conditioned) == ("wrong-value", True)
    assert (elsewhere.outcome, elsewhere.ill_conditioned) == ("wrong-value", False)


def test_a_wrong_multiplicity_shows_poles_as_poles_and_residues_as_residues():
    r, p = verdicts(([7, 8], [-1.5, -0.5], []), DOUBLE_POLE)[:2]
    assert (r.quantity, r.got, r.expected[0]["re"]["lo"]) == ("r", [7, 8], "2")
    assert (p.quantity, p.got, p.expected[0]["re"]["lo"]) == ("p", [-1.5, -0.5], "-1")
