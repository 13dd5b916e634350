"""A limit that a point only just meets keeps that point, and a slightly harder one discards it.

The values at the points come from `step`, `analyze` and `frequency`.
"""

from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from flint import arb, fmpq
from optimization_helpers import CORNERS, ONE, admits, point_of, s

import extremal
from extremal.numbers.functions import sqrt
from extremal.numbers.real import ball
from extremal.optimization.conditions.relaxation import WarmStart
from extremal.optimization.models.box import Box
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.family import FloatPoint
from extremal.optimization.models.taylor import TooWideError
from extremal.optimization.problem import OptimizationProblem
from extremal.optimization.quantities import frequency
from extremal.optimization.quantities.catalogue import FREQUENCY_QUANTITIES, LOWER_IS_WORSE
from extremal.optimization.specification import read_specification

pytestmark = pytest.mark.usefixtures("precision")
LOOPS = {
    "continuous": ("(1-s/4)/(s+1)^2", "a+b/s", {}),
    "gain": ("-2/(s^2+b*s+1)", "a/4", {}),
    "sampled": ("0.1*(2-z)/(z*(z-0.8))", "1.5*a+0.5*b*z/(z-1)", {"dt": "0.5"}),
    "delayed": ("1/(2*s+1)", "a+0.6*b/s", {"delay": "1"}),
}
TIMES = ["Overshoot", "Undershoot", "Peak", "SettlingTime", "RiseTime", "PeakTime"]
INTEGRALS = ["ISE", "IAE", "ITAE"]
CASES = [
    *(
        (kind, name, direction)
        for kind in ("continuous", "sampled")
        for name in (*TIMES, *INTEGRALS, *FREQUENCY_QUANTITIES)
        for direction in (1, -1)
        if not (kind == "sampled" and name in INTEGRALS[1:] and direction < 0)
    ),
    *(("gain", name, direction) for name in ("Peak", "GainMargin") for direction in (1, -1)),
    *(("delayed", name, 1) for name in ("Overshoot", "SettlingTime", *INTEGRALS)),
    *(("delayed", name, -1) for name in ("StabilityMargin", "PhaseMargin")),
]


def case_id(case):
    return f"{case[0]} {case[1]} {'at most' if case[2] > 0 else 'at least'}"


@cache
def quantity_of(kind, name):
    plant, controller, times = LOOPS[kind]
    goal = {"maximize" if name in LOWER_IS_WORSE else "minimize": name}
    given = {"system": plant, "controller": controller, "params": ["a=0.8..1.2", "b=0.8..1.2"]}
    return (
        OptimizationProblem(read_specification(given | times | goal, "binary"), 6, 1)
        .goal()
        .quantity
    )


@cache
def true_values(kind, point, of_frequency):
    plant, controller, times = LOOPS[kind]
    options = {"params": dict(zip("ab", map(str, point), strict=True)), "digits": 12, **times}
    if not of_frequency:
        response = extremal.step(plant, controller=controller, integrals=True, **options)
        return {**response.metrics, **response.integrals}
    values = dict(extremal.frequency(plant, controller=controller, **options).metrics)
    if kind != "delayed":
        closed = extremal.frequency(f"feedback(({plant})*({controller}), 1)", **options).metrics
        values |= {name: closed[name] for name in ("PeakGain", "Bandwidth")}
    return values


def true_value(kind, name, point, direction):
    """The end of the enclosure that makes the limit hold."""
    ends = true_values(kind, tuple(point), name in FREQUENCY_QUANTITIES)[name].bounds()
    return fmpq(*Fraction(ends[direction > 0]).as_integer_ratio())


def examined(condition, box, warm_start=None):
    return condition.examine(BoxModels(box, 72), warm_start or WarmStart())


def around(radius):
    return Box(((1 - radius, 1 + radius),) * 2)


@pytest.mark.parametrize("case", CASES, ids=case_id)
def test_a_point_on_the_limit_is_kept(case):
    kind, name, direction = case
    quantity, modelled = quantity_of(kind, name), 0
    for radius, x in [
        (fmpq(1, 16), CORNERS[0]),
        (fmpq(1, 128), CORNERS[1]),
        (fmpq(1, 128), CORNERS[2]),
    ]:
        box = around(radius)
        level = true_value(kind, name, point_of(box, x), direction)
        try:
            relaxation = examined(quantity.condition(direction, level, 144, False), box)
        except TooWideError:
            continue
        modelled += not relaxation.is_partial
        assert admits(relaxation, x)
        assert not quantity.bound(direction, arb(level), relaxation) > direction * level
    assert modelled >= 2


@pytest.mark.parametrize("case", CASES, ids=case_id)
def test_a_harder_limit_discards_a_small_box(case):
    kind, name, direction = case
    quantity, centre = quantity_of(kind, name), (fmpq(1), fmpq(1))
    value = true_value(kind, name, centre, direction)
    assert quantity.estimate(FloatPoint(centre)) == pytest.approx(float(value), rel=1e-3)
    condition = quantity.condition(direction, value * (1 - fmpq(direction, 100)), 144, False)
    assert examined(condition, around(fmpq(1, 4096))).is_impossible


@pytest.mark.parametrize("name", ["Overshoot", "ITAE"])
def test_values_and_bounds_are_in_the_unit_of_the_quantity(name):
    quantity, value = quantity_of("sampled", name), true_value("sampled", name, (1, 1), 1)
    assert abs(ball(quantity.measure([fmpq(1)] * 2, 1).value, 64) / value - 1) < 1e-8
    for level in (value * 9 / 10, value * 11 / 10):
        relaxation = examined(quantity.condition(1, level, 144, False), around(fmpq(1, 4096)))
        assert 0.9 < quantity.bound(1, arb(level), relaxation) / value < 1


@pytest.mark.parametrize(
    ("loop", "limit"),
    [
        ("40*a/(s+1)^3", "PhaseMargin<=10"),  # it is negative
        ("12*a*(s+1)^2/(s^3*(s/20+1)^2)", "GainMargin>=2"),  # another crossover has 0.05
        ("a/4/(z-0.5)", "GainMargin<=7"),  # at the Nyquist frequency
    ],
)
def test_margins_of_either_sign_and_at_either_end(loop, limit):
    assert is_kept(loop, limit, controller="b")


def is_kept(system, limit, **others):
    """Whether a small box keeps its centre, which meets the limit."""
    given = {"system": system, "params": ["a=0.8..1.2", "b=0.8..1.2"], "minimize": "a+b"}
    specification = read_specification(given | others | {"subject_to": limit}, "binary")
    (requirement,) = OptimizationProblem(specification, 6, 1).requirements(with_stability=False)
    return admits(examined(requirement.condition(144), around(fmpq(1, 1024))), [0, 0])


def test_a_peak_beyond_the_bandwidth_limit_does_not_count():
    assert is_kept("(s^2+a*s/10+4)/(s+2)^2", "Bandwidth>=0.3")


def test_a_negative_peak_has_a_time():
    assert is_kept("(1-8*a*s)/(s+1)^2", "PeakTime<=1")


def test_ise_is_cleared_of_its_denominator_only_by_positive_factors():
    assert is_kept("1/(s^2+(2-a)*s+1)", "ISE<=5")


@pytest.mark.parametrize(("w", "bits"), [(8, 100), (12, 100), (fmpq(1, 2), 3), (3, 3)], ids=str)
def test_the_series_of_a_delay_bounds_the_real_part_of_the_loop(w, bits):
    for sign, part in product((1, -1), (ONE * w, s)):  # |N| = |D| at w
        axis = frequency.OnAxis(sign * part, ONE * w, None, sqrt(fmpq(2)))
        turn = (arb(2).sqrt() * w).sin_cos()[part != s]
        assert axis.real_part_at_most(bits)(fmpq(w * w), fmpq(0), fmpq(0)) > sign * w * w * turn


def test_an_irrational_limit_is_rounded_outward():
    low, high = (frequency._rational(sqrt(fmpq(2)), 8, upward) for upward in (False, True))
    assert low * low < 2 < high * high
