"""The bounds behind a proof over a box of parameters, with few bits, low degrees and wide boxes."""

import math
import random
from fractions import Fraction
from itertools import product

import mpmath
import pytest
from checker.helpers import real

from extremal.checker.arithmetic.field import Variable
from extremal.checker.arithmetic.parser import parse
from extremal.checker.optima import flow, guesses, separation, times
from extremal.checker.optima.flow import ParametricSignal
from extremal.checker.optima.formulas import ParameterBox, Quotient, beside, value_at
from extremal.checker.optima.frequencies import enclosed_zero
from extremal.checker.optima.requirements import AxisRange, Inequality, hurwitz_conditions
from extremal.checker.optima.separation import one_is_positive
from extremal.checker.optima.taylor import BoxTaylorModel, Space, dot, factors, monomial
from extremal.checker.workspace import BadRecordError, ImpreciseError, workspace

F = Fraction
GRID = list(product((F(-1), F(1, 3), F(1)), repeat=2))


@pytest.fixture(autouse=True)
def _precise():
    with workspace(), mpmath.workprec(200):
        yield


def values(model, x):
    """The two ends of what the model allows at a point."""
    middle = sum(c * math.prod(x[i] for i in factors(key)) for key, c in model.terms)
    return [(middle + side * model.error) * F(2) ** model.exp for side in (-1, 1)]


def holds(model, x, truth):
    low, high = values(model, x)
    return low <= truth <= high if isinstance(truth, F) else real(low) <= truth <= real(high)


def random_model(rng, space):
    keys = [0, monomial(0), monomial(1), monomial(0) + monomial(1), 2 * monomial(0)]
    terms = {key: rng.randint(-9, 30) for key in keys if rng.random() < 0.6}
    terms[0] = rng.choice((3, 100, 200))
    return BoxTaylorModel(terms, rng.choice((0, 0, 7)), rng.choice((0, 0, 0, -2, -60)), space)


@pytest.mark.parametrize("bits", [8, 40])
def test_operations_hold_the_edges_of_their_operands(bits):
    rng = random.Random(bits)
    for _ in range(40):
        a, b = (random_model(rng, Space(2, bits)) for _ in range(2))
        results = [(a + b, F.__add__), (a - b, F.__sub__), (a * b, F.__mul__)]
        results += [(a / b, F.__truediv__)] if b.sign() else []
        for x in GRID[::2]:
            for (model, operation), u, v in product(results, values(a, x), values(b, x)):
                assert holds(model, x, operation(u, v))
            for side in (-1, 1):
                truths = values(a, ((x[0] + side) / 2, x[1]))
                assert all(holds(a.on_half(0, side), x, truth) for truth in truths)


def test_rounding_is_paid_for():
    rounded = BoxTaylorModel({0: 1000, monomial(0): 8, monomial(1): 8}, 15, 0, Space(1, 7))
    assert holds(rounded, (1, 1), F(1000 + 8 + 8 - 15))
    assert holds(Space(1, 8).of(F(1, 3)), (), F(1, 3))
    assert holds(Space(1, 8).of(0).widened(F(1, 3)), (), F(1, 3))


def test_a_faint_product_is_not_lost():
    space = Space(1, 8)
    one, faint = space.of(1), space.of(F(1, 2**40))
    assert holds(dot([(one, one), (-one, one), (one, faint)]), (), F(1, 2**40))


def test_a_model_that_touches_zero_has_no_sign():
    x = BoxTaylorModel({0: 1, monomial(0): 1}, 0, 0, Space(2, 30))
    assert x.sign() == (-x).sign() == (x + 1).widened(F(1)).sign() == 0
    with pytest.raises(ImpreciseError):
        Space(2, 30).of(1) / x


@pytest.mark.parametrize("margin", [F(1, 10**6), F(-1, 10**6)])
def test_one_is_positive_decides_a_near_thing(margin):
    x, y = (Space(3, 80).variable(k, F(-1), F(1)) for k in (0, 1))
    u, v = x - F(1, 3), x * 2 + y - F(1, 5)
    bowl, corner = u * u + v * v * 9, x * y + x * 3 + y * 3 + 5
    for models in ([bowl], [corner], [u * u + v, u * u - v * 3], [u, v, -u - v]):
        assert one_is_positive([model + margin for model in models]) == (margin > 0)


def test_a_function_that_is_not_convex_is_not_taken_for_one():
    x = Space(3, 80).variable(0, F(-1), F(1))
    assert not one_is_positive([x * x * x + x * x + x / 2 + F(49, 100)])
    assert not one_is_positive([-(x * x) + F(99, 100)])


@pytest.mark.parametrize("weights", [[1.0, 0.0], [0.0, -1.0], [0.0, 1.0]])
def test_floats_only_guess_the_weights(monkeypatch, weights):
    """Both are negative at x = 1/2."""
    x = Space(2, 80).variable(0, F(-1), F(1))
    monkeypatch.setattr(separation, "_weights", lambda *_: [(weights, [0.0]), (weights, [0.5])])
    bowl = (x - F(1, 2)) * (x - F(1, 2)) - F(1, 100)
    assert not one_is_positive([bowl, -(x * x) + F(1, 100)])
    for model in (bowl, -bowl):
        lower = separation._Minorant(model, [0]).tangent([0.0]).shifted(model.size)
        assert all(values(lower, point)[0] <= values(model, point)[1] for point in GRID)


def test_exact_signs_on_a_box():
    names = {name: Variable(k).number() for k, name in enumerate("ab")}
    box = ParameterBox([(F(1, 10), F(3)), (F(-1), F(1, 3))], Space(2, 30))
    for text in ("(a-0.1)*(1/3-b)", "3-a", "b+1"):
        assert box.is_never_negative(parse(text, names))
        assert not box.is_never_negative(parse(text + "-1e-40", names))
    assert [Inequality(parse("3-a", names), x).excludes(box) for x in (False, True)] == [0, 1]
    ratio = Quotient(parse("1/(a+b/a)", names))
    assert value_at(ratio.top, [F(0), F(1)]) == 0 != value_at(ratio.bottom, [F(0), F(1)])
    assert [part.spans[0] for part in box.cut(0, F(7))] == [(F(1, 10), 3), (3, 3)]
    assert beside(parse("sqrt(2)"), -1) ** 2 < 2 < beside(parse("sqrt(2)"), 1) ** 2
    for text in ("exp(a)", "2^a", "a^0.5"):
        with pytest.raises(BadRecordError, match="rational in its unknowns"):
            parse(text, names)


def test_hurwitz_conditions_agree_with_the_roots():
    rng = random.Random(1)
    for _ in range(60):
        den = [F(1)]
        factors_ = [(F(rng.randint(-1, 9), 4), rng.randint(1, 9)) for _ in range(rng.randint(1, 3))]
        for damping, square in factors_:
            pairs = zip([0, 0, *den], [0, *den, 0], [*den, 0, 0], strict=True)
            den = [a + damping * b + square * c for a, b, c in pairs]
        is_stable = all(damping > 0 for damping, _ in factors_)
        assert all(c > 0 for c in hurwitz_conditions(den)) == is_stable


def test_the_rest_of_the_exponential_series():
    for reach, bits in product((F(1, 2), F(1), F(8)), (-12, 0, 3, 20)):
        count, rest = flow.series_length(reach, bits)
        taken = sum(reach**k / math.factorial(k) for k in range(count))
        assert mpmath.exp(real(reach)) - real(taken) <= real(rest)


@pytest.mark.parametrize(("bits", "width"), [(28, 0), (60, F(1, 8))])
@pytest.mark.parametrize("rate", [F(1), F(-1), F(3)])
def test_a_flow_holds_an_exponential(bits, width, rate):
    space = Space(2, bits)
    moving = ParametricSignal([F(1)], [-Variable(0).number(), F(1)], False)
    f = moving.on(ParameterBox([(rate - width, rate)], space))
    for (start, end), order in product(
        [(0, 0), (0, F(2, 5)), (1, 1), (F(1), F(2)), (5, 5)], (0, 2)
    ):
        model = f.at(space.variable(1, F(start), F(end)), order)
        for x in GRID:
            s, t = rate + width * (x[0] - 1) / 2, start + (end - start) * (x[1] + 1) / 2
            assert holds(model, x, real(s) ** order * mpmath.exp(real(s * t)))


def test_the_step_of_a_flow_is_short_enough():
    f = ParametricSignal([F(0), F(1)], [F(-3, 2), F(-3, 2), F(1)], False).on(
        ParameterBox([], Space(1, 60))
    )
    assert F(3, 2) / 4**f.scale + F(3, 2) / 2**f.scale <= 1


def test_the_bound_on_a_tail_where_it_is_sharp():
    box = ParameterBox([], Space(1, 80))
    lag = ParametricSignal([F(3)], [F(1, 3), F(1)], False).on(box)
    assert 3 <= lag.bound_from(F(0)).magnitude < 3.001
    assert real(lag.bound_from(F(1, 3)).magnitude) >= 3 * mpmath.exp(-mpmath.mpf(1) / 9)
    pulse = ParametricSignal([F(3), F(0)], [F(0), F(0), F(1)], True).on(box)
    assert 3 <= pulse.bound_from(F(1)).magnitude < 3.001


def test_a_zero_is_enclosed_from_a_poor_guess():
    space = Space(2, 60)
    square = space.variable(0, F(1), F(4))
    p = [-square, space.of(0), space.of(1)]
    zero = enclosed_zero(p, space.of(F(3, 2)))
    assert holds(zero, (-1,), F(1)) and holds(zero, (1,), F(2))
    assert enclosed_zero([square, space.of(0), space.of(1)], space.of(3)) is None


def test_a_followed_time_stays_within_its_span():
    """t exp(-a t) has its peak at 1/a, which runs from 0.91 to 1.11."""
    a = Variable(0).number()
    f = ParametricSignal([F(1)], [a * a, a * 2, F(1)], False).on(
        ParameterBox([(F(9, 10), F(11, 10))], Space(2, 90))
    )
    assert isinstance(times._followed(f, 1, F(1), F(1, 2), F(2)), BoxTaylorModel)
    assert times._followed(f, 1, F(1), F(19, 20), None) == 1
    assert times._followed(f, 1, F(1), F(0), F(21, 20)) == 1


def test_bad_guesses_prove_nothing_false(monkeypatch):
    box, decay = ParameterBox([], Space(1, 120)), ParametricSignal([F(1)], [F(1), F(1)], False)
    lobes = [(9.0, 1, 1.0), (0.01, -1, 1.0), (9.0, 1, 1.0)]
    monkeypatch.setattr(guesses.FloatSimulation, "lobes", lambda *_: lobes)
    assert not one_is_positive(list(times.AreaAtMost(decay, 0, F(11, 10)).models(box)))
    monkeypatch.setattr(guesses.FloatSimulation, "peaks", lambda *_: [(0.0, 9.0), (5.0, 8.0)])
    late = times.StaysBelow(decay, [times.Excess(1, Quotient(F(1, 2)))], F(1))
    early = times.StaysBelow(decay, [times.Excess(-1, Quotient(F(-1, 3)))], F(0), F(1))
    assert not one_is_positive([*late.models(box), *early.models(box)])


def test_a_peak_just_after_the_start_is_found():
    """exp(-t/10) sin t has one at 1.4711."""
    wave = ParametricSignal([F(1)], [F(101, 100), F(1, 5), F(1)], False).on(
        ParameterBox([], Space(1, 120))
    )
    assert wave.trace.peaks(1, start=1.46)[0][0] == pytest.approx(1.4711, abs=0.01)


def test_the_halves_of_a_window_cover_it():
    for window in (AxisRange(None, F(3), F(8), True), AxisRange(None, F(3), None, True)):
        early, late = window.halves(F(1))
        assert (early.start, early.end + 1, late.end) == (3, late.start, window.end)
    early, late = AxisRange(None, F(3), F(8)).halves(F(1))
    assert early.end == late.start
