"""The conditions at the edges of their spans of time and frequency, and with poor guesses."""

import pytest
from flint import arb, fmpq
from optimization_helpers import ONE, a, admits, b, box_of, s, signal_at

from extremal.optimization.conditions import time_guesses
from extremal.optimization.conditions.exists_sample import ExistsSample
from extremal.optimization.conditions.exists_time import ExistsTime, TimeCover
from extremal.optimization.conditions.for_all_time import ForAllTime
from extremal.optimization.conditions.frequency import AtCrossovers
from extremal.optimization.conditions.relaxation import Relaxation, Side, WarmStart, Window
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.family import SignalFamily
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.rational import Ratio
from extremal.optimization.quantities.base import ParameterFormula, SettlingTime, Signal
from extremal.optimization.quantities.event_times import first_crossing
from extremal.optimization.quantities.integrals import IntegralAtLeast, IntegralAtMost
from extremal.optimization.search.points import PointEvaluator
from extremal.optimization.search.requirements import Objective, Requirement

pytestmark = pytest.mark.usefixtures("precision")
FALLING, RISING = (SignalFamily.of(sign * ONE, s + a) for sign in (1, -1))
UP = [Side(1, Ratio(s * 0))]


def examined(condition, radius=0):
    return condition.examine(BoxModels(box_of(fmpq(radius)), 72), WarmStart())


def test_times_outside_a_span_do_not_count():
    late = ForAllTime(FALLING, UP, arb(0.5), start=arb(1))
    early = ForAllTime(RISING, UP, arb(-0.25), end=arb(1))
    assert admits(examined(late), [0, 0]) and admits(examined(early), [0, 0])
    assert late._within(arb(0.5)) == early._within(arb(2)) == 1


def test_a_moving_time_stays_in_its_span():
    """The peak is just after the start at the centre, and before it at the corner."""
    family, radius = SignalFamily.of(a * b, (s + fmpq(1, 10)) ** 2 + a * a), fmpq(1, 100)
    level = signal_at(family, [1 + radius] * 2, fmpq(47, 32))
    assert admits(examined(ForAllTime(family, UP, level, arb(47 / 32)), radius), [1, 1])


def test_a_level_reached_only_in_the_limit_is_kept():
    relaxation = examined(ExistsTime(RISING, UP, arb(0)))
    assert relaxation.warm_start.windows[-1].end is None
    halving = SignalFamily.of(-ONE, s - fmpq(1, 2), is_sampled=True)
    assert admits(examined(ExistsSample(halving, UP, arb(0))), [0, 0])


def test_the_windows_hold_every_time_at_which_the_level_is_reached():
    windows = examined(ExistsTime(FALLING, UP, arb(0.5)), fmpq(1, 16)).warm_start.windows
    for k in range(101):
        time = arb(2).log() * 16 / 15 * k / 100
        assert any(start <= time <= end for _, start, end in windows)


def test_a_blocked_cover_hands_down_the_times_that_it_has_not_seen():
    expansion = BoxModels(box_of(fmpq(0)), 72).expansion(SignalFamily.of(ONE, s - 1))
    cover = TimeCover(expansion, {1: Quadratic.affine(arb(2), [arb(0)] * 2)}, 72)
    cover.run(windows := [Window(1, arb(0), arb(1)), Window(1, arb(1), None)])
    assert cover.is_blocked and cover.live == windows[::-1]


def test_the_outermost_windows_bound_a_time():
    windows = (Window(1, arb(1), arb(2)), Window(-1, arb(3), arb(4)))
    relaxation = Relaxation(WarmStart(windows=windows), [])
    quantity = SettlingTime(Signal(FALLING), fmpq(1, 50))
    assert [quantity.bound(direction, arb(0), relaxation) for direction in (1, -1)] == [1, -4]


def test_a_rise_on_a_wide_box_lies_between_its_ends():
    on_box = BoxModels(box_of(fmpq(1, 4)), 72)
    crossing = first_crossing(on_box, RISING, arb(-0.125), Window(1, arb(0), None), None)
    assert crossing.start < arb(8).log() / 1.25 and arb(8).log() / 0.75 < crossing.end


@pytest.mark.parametrize(("sign", "times"), [(1, [1]), (-1, [40]), (1, [1, 40])], ids=str)
def test_any_pattern_of_signs_gives_true_bounds_on_an_integral(monkeypatch, sign, times):
    pattern = time_guesses.SignPattern(sign, [arb(t) for t in times])
    monkeypatch.setattr(time_guesses, "sign_pattern", lambda *_: pattern)
    for kind in (IntegralAtLeast, IntegralAtMost):
        assert admits(examined(kind(FALLING, 0, arb(1))), [0, 0])


def test_moving_zeros_make_an_integral_right_to_the_second_order():
    """The integral of |exp(-t) sin(a t)| is a/(1 + a^2) coth(pi/(2 a))."""
    family, radius = SignalFamily.of(a, (s + 1) ** 2 + a * a), fmpq(1, 500)
    for x in (1, -1):
        w = arb(1 + x * radius)
        true = w / (1 + w * w) * (arb.pi() / (2 * w)).coth()
        assert admits(examined(IntegralAtMost(family, 0, true), radius), [x, 0])
        assert not admits(examined(IntegralAtMost(family, 0, true - 3e-7), radius), [x, 0])


def test_a_crossover_that_may_not_exist_or_has_two_ways_to_hold_demands_nothing():
    for crossing, alternatives in [((s - 1) ** 2 + a - 1, [ONE]), (s - 1, [a - 1, 1 - a])]:
        condition = AtCrossovers(crossing, alternatives, (), True, 2)
        assert admits(examined(condition, fmpq(1, 64)), [1, 0])


def test_only_a_feasible_point_of_the_box_is_kept():
    limit = Requirement(ParameterFormula(Ratio(b)), 1, fmpq(1), strict=True)
    evaluator = PointEvaluator(
        [limit], Objective(ParameterFormula(Ratio(a)), 1), box_of(fmpq(1)), tuple, 6
    )
    evaluator.consider((fmpq(1), fmpq(1)))
    assert evaluator.best is None
    evaluator.consider((fmpq(-5), fmpq(1, 2)))
    assert evaluator.best.point == (0, fmpq(1, 2))
