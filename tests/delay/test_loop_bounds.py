"""Each bound of proofs/delay.md, where it is attained or nearly so."""

import pytest
from flint import acb, acb_poly, arb, arb_poly, fmpq

from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ball, deferred
from extremal.signals.delayed import tail as tails
from extremal.signals.delayed.characteristic import Characteristic, Rectangle
from extremal.signals.delayed.closed_form import PolynomialMode, remainder_of, taylor_of
from extremal.signals.delayed.intervals import Formula, LoopError
from extremal.signals.delayed.loop import DelayLoop
from extremal.signals.delayed.response import LoopResponse
from extremal.signals.delayed.roots import root_in
from extremal.signals.delayed.shifted import ShiftedResponse
from extremal.signals.delayed.tail import ContourBound, LoopMode, Tail
from extremal.workload import budget_for_order


@pytest.fixture(autouse=True)
def precision():
    with working_precision(128):
        yield


def budget():
    return budget_for_order(2, 64, 30)


def unity(num, den):
    num, den = (Polynomial(map(fmpq, p.split())) for p in (num, den))
    return DelayLoop(num, num, den, fmpq(1))


def attains(bound, value):
    return abs(bound - value) < 1e-15 * abs(value)


def planted(modes, *rest):
    """The error of an integrator, with the modes and the contour integrals that a test wants."""
    error = LoopError(unity("1/2", "0 1"), budget())
    error.tail.modes = lambda bits=0: [LoopMode(*map(type(rate), (rate, w))) for rate, w in modes]
    error.tail.rest = [ContourBound(*map(arb, each)) for each in rest]
    return error


@pytest.mark.parametrize("extra", [0, 3])
@pytest.mark.parametrize("order", [0, 1, 4])
def test_the_remainder_is_attained_where_all_terms_are_positive(order, extra):
    modes = [
        PolynomialMode(arb(2), arb_poly([1, 2, 3])),
        PolynomialMode(arb(0), arb_poly([1] * 40)),
    ]
    largest = taylor_of(modes, arb(0.625), order + 1)[order]
    bound = remainder_of(modes, arb(0.5), arb(0.125), order, extra)
    assert largest * 0.9999999 < bound < largest * 2


def test_the_remainder_of_a_decaying_wave_is_attained_at_the_left():
    mode = PolynomialMode(acb(-3, 4), acb_poly([1]))
    assert attains(mode.derivative_bound(arb(1), arb(1), 2), arb(25) / 2)


def test_a_root_is_proved_only_where_there_is_one():
    function = Characteristic(Polynomial([fmpq(1, 4)]), Polynomial([0, 1]))
    root = arb(-0.25).lambertw()
    assert root_in(function, root.mid() + arb(0.005, 0.01)).contains(root)
    assert root_in(function, root.mid() + arb(0.011, 0.01)) is None
    # A ball about the real axis would count its root twice.
    assert root_in(function, acb(root.mid() + arb(0, 0.01), arb(0, 0.01))) is None


def points_of(segment, box):
    along = 1 if segment.middle.imag == box.top else acb(1j)
    return [segment.middle + segment.radius * along * step for step in (-1, 0, 1)]


def test_the_contour_integral_is_nearly_attained_on_short_segments():
    loop = unity("1/100", "0 1")
    tail, function = Tail(loop, budget()), Characteristic(*loop.characteristic)
    box = Rectangle(arb(-1.5), arb(1), arb(2))
    boundary = list(function.segments(box, budget(), lambda segment: segment.radius < 0.02))
    bound, total = tail._integral(boundary, arb(1)), arb(0)
    for segment in boundary:
        s = segment.middle
        total += 4 * segment.radius * abs(0.01 / (s * function.value(s))) * (-s.real).exp().max(1)
        assert all(bound.near < abs(z) < bound.far for z in points_of(segment, box))
    assert total < bound.size * 2 * arb.pi() < total * 1.15
    assert bound.near > 0.98 and bound.far < 2.52 and bound.right == 1


def test_the_output_is_bounded_on_all_of_a_segment():
    tail = Tail(unity("1/100", "1"), budget())
    side = next(tail._function.segments(Rectangle(arb(9), arb(10), arb(2)), budget()))
    tail._output = acb_poly([-side.middle, 1])  # |s - middle| has the mean 1/2
    assert tail._integral([side], arb(1)).size * arb.pi() > 0.1


def test_the_modes_are_those_of_lambert_w():
    rate, weight = Tail(unity("1/2", "0 1"), budget()).modes()[0]
    root = acb(-0.5).lambertw()
    assert rate.overlaps(root) and weight.overlaps(1 / (root * (1 + root)))


@pytest.mark.parametrize("loop", [("1/2", "0 1"), ("1 1", "2 1 1"), ("3/4 1/4", "0 1")])
def test_the_gain_is_bounded_on_a_rectangle_around_every_pole(loop):
    loop = unity(*loop)
    poles = [loop.place(each, 128) for each in loop.singularities] + [acb(-30, 20), arb(9)]
    box, boundary, gain = Tail(loop, budget())._enclose(poles, 0j)
    num, den = (acb_poly(p.balls(128)) for p in loop.characteristic)
    assert all(map(box.surrounds, poles)) and gain < 1
    assert all(abs(num(z) / den(z)) < gain for each in boundary for z in points_of(each, box))


def test_the_slack_is_attained_by_a_point_of_the_contour():
    # size exp(-decay (k + 1)) s^order exp(s u), as if all of the contour were at one point s
    tail, size = planted([], (3, 1, 0.5, 4, 2)).tail, 3 * arb(-6).exp()
    assert attains(tail.slack(5, 2), size * 16)
    assert attains(tail.slack(5, -2), size * 4)
    assert attains(tail.slack(5, 0, arb(-0.25)), size * arb(1).exp())
    assert attains(tail.slack(5, 0, arb(1.25)), size * arb(0.5).exp())


def test_a_bound_counts_the_left_side_of_a_jump():
    tail = planted([], (1, 1, 1, 1, 0)).tail
    assert attains(tail.bound(1, arb(3)), arb(-3).exp())
    assert attains(tail.bound(1, arb(3.5)), arb(-4).exp())


def test_a_bound_takes_each_mode_at_its_highest():
    real, wave = planted([(arb(-1), 2)]).tail, planted([(acb(-1, 3), acb(3, 4))]).tail
    assert attains(real.bound(1, arb(1), arb(2)), 2 * arb(-1).exp())
    assert attains(real.bound(-1, arb(1), arb(2)), -2 * arb(-2).exp())
    assert real.bound(-1, arb(1)) == 0
    assert attains(wave.bound(-1, arb(1), arb(2)), 5 * arb(-1).exp())


@pytest.mark.parametrize(
    ("others", "rest", "expected"),
    [
        ([(arb(-2), 100)], [], (1, 1)),
        ([(arb(-2), -100)], [], (1, 6)),  # log(100) = 4.6
        ([(acb(-2, 1), 100)], [], (1, 6)),
        ([], [(100, 2, 1, 1, 0)], (1, 6)),
        ([], [(1e-9, 0.5, 1, 1, 0)], None),
        ([(acb(-0.5, 1), 1e-9)], [], None),
    ],
)
def test_a_sign_lasts_once_the_slowest_mode_outweighs_its_rivals(others, rest, expected):
    assert planted([(arb(-1), 1), *others], *rest).tail.lasting_sign() == expected


@pytest.mark.parametrize(
    "mislead",
    [
        lambda roots: [],
        lambda roots: roots[1:],
        lambda roots: roots[:1],
        lambda roots: roots[:1] * 2,
        lambda roots: [z + 0.01 for z in roots],
    ],
    ids=["none", "slowest-missed", "second-missed", "slowest-twice", "inaccurate"],
)
def test_the_tail_holds_whatever_is_guessed(mislead, monkeypatch):
    guess = tails.guess_delay_roots
    monkeypatch.setattr(tails, "guess_delay_roots", lambda *given: mislead(guess(*given)))
    loop = unity("1/3", "0 1")  # its slowest roots are -0.62 and -1.51
    tail = Tail(loop, budget())
    for t in (0, 3, 60):
        true = ball(loop.sum_of_echoes(t, 0, fmpq(t)) - 1, 256)
        modes = sum((weight * (rate * t).exp()).real for rate, weight in tail.modes())
        assert abs(true - modes) < tail.slack(t, 0) + abs(true) * 1e-30


def test_a_value_from_the_modes_includes_the_slack():
    error = planted([], (1, 1, 1, 2, 1))
    error.formula = lambda *_: Formula([], 1000, 0, is_modal=True)
    function, size = error.on(4), arb(-5).exp()
    assert size * 4 / 2 < function.taylor(arb(4.5), 3)[2].rad() * 1.000001
    assert attains(function.remainder(arb(3.5), arb(4.5), 3), size * arb(1).exp() * 8 / 6)
    assert attains(function.remainder(arb(4.5), arb(5.5), 3), size * arb(0.5).exp() * 8 / 6)


def test_a_value_on_a_ball_includes_the_curvature():
    # e = u - u^2/2 on the interval from 1, which peaks at u = 1.
    function = LoopError(unity("1", "0 1"), budget()).on(1)
    assert function.value(arb(2, 0.25)).contains(0.5 - 1 / 32)
    assert function.minus(fmpq(-7)).remainder(arb(1), arb(2), 0) >= 7.5


def test_a_ball_of_times_about_a_jump_holds_both_sides():
    error = LoopError(unity("1/2", "1"), budget())
    value = ball(error.at(deferred(lambda _: arb(1, 1e-9))), 128)
    assert value.contains(fmpq(1, 6)) and value.contains(fmpq(-1, 12))


def test_no_interval_is_passed_if_the_slope_may_vanish_on_it():
    def slope_sign(modes, *rest, end=1):
        return LoopResponse(planted(modes, *rest), 64).slope_sign(0, end, budget())

    far = (1e-30, 1, 1, 1, 0)
    rising = [(arb(-1), -1)]  # the slope falls to exp(-1)
    assert slope_sign(rising, (0.5, 1, 1, 1, 0)) == 1
    assert slope_sign(rising, (1.01, 1, 1, 1, 0)) == 0
    assert slope_sign([(acb(-0.01, 1), acb(0, -1))], far) == 1  # about cos(t)
    assert slope_sign([(acb(-0.01, 1), acb(0, -1))], far, end=2) == 0
    # About 1 - 2 exp(-100 t), whose zero only the remainder sees.
    assert slope_sign([(arb(-1e-9), -1e9), (arb(-100), 0.02)], far) == 0


def test_a_shifted_bound_counts_the_rest_before_the_delay():
    inner = LoopResponse(LoopError(unity("1/2", "1"), budget()), 64)
    shifted = ShiftedResponse(inner, inner.point_at, fmpq(100), fmpq(3), fmpq(2))
    assert shifted.bound(1, arb(2), None, budget()) == 100
    assert attains(
        shifted.bound(1, arb(10), None, budget()), inner.bound(1, arb(3.5), None, budget())
    )


@pytest.mark.parametrize("start", [arb(2), arb(5), arb(5.5), arb(6.5)])
def test_a_later_partition_begins_at_its_start_and_loses_no_point(start):
    inner = LoopResponse(LoopError(unity("3/4 1/4", "0 1"), budget()), 64)
    shifted = ShiftedResponse(inner, inner.point_at, fmpq(-1), fmpq(2), fmpq(3))

    def turns(partition):
        while not partition.points[-1].start > 12:
            partition.extend(budget())
        points = [
            (float(ball(p.time, 64)), float(ball(p.value, 64)), p.turn) for p in partition.points
        ]
        return [(t, round(value, 9)) for t, value, turn in points if turn != 0 and t < 12]

    whole, later = turns(shifted.partition(arb(0))), turns(shifted.partition(start))
    expected = [point for point in whole if point[0] >= start]
    assert later[0][0] == start and later[-len(expected) :] == expected
    assert len(later) <= len(expected) + 1


def test_a_segment_keeps_away_from_the_origin():
    function = Characteristic(Polynomial([1]), Polynomial([100]))
    box = Rectangle(arb(-1), arb(-0.01), arb(0.01))
    for segment in function.segments(box, budget(), tails._avoids_origin):
        assert segment.radius < abs(segment.middle) * 0.9


def test_a_fraction_is_a_zero_only_if_that_is_proved():
    function, near = LoopError(unity("1", "0 1"), budget()).on(0), arb(0.5, 1e-30)  # e = t - 1
    assert function.minus(fmpq(-1, 2)).closed_form(near, arb(0), arb(1)).time == fmpq(1, 2)
    assert function.minus(fmpq(1, 10**99) - fmpq(1, 2)).closed_form(near, arb(0), arb(1)) is None


def test_a_horizon_is_on_the_far_side_of_the_lasting_sign():
    response = LoopResponse(planted([(arb(-1), -1)], (100, 2, 1, 1, 0)), 64)
    assert response.horizon(1, fmpq(0), budget()).time == 6
    assert response.horizon(-1, fmpq(0), budget()) is None
    assert response.horizon(1, fmpq(-1, 10**9), budget()) is None
