"""Each bound of proofs/optimization.md, against values found by another route."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq, fmpq_mpoly_ctx
from oracle import mp, state, to_mp

from extremal.numbers.precision import working_precision
from extremal.optimization.conditions import exists_time
from extremal.optimization.conditions.contraction import contract_box
from extremal.optimization.conditions.relaxation import Relaxation, WarmStart
from extremal.optimization.models import taylor
from extremal.optimization.models.box import Box
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.family import SignalFamily, hurwitz_conditions
from extremal.optimization.models.quadratic import WHOLE, Quadratic
from extremal.optimization.models.rational import Ratio

s, a, b = fmpq_mpoly_ctx.get(("x", 3), "lex").gens()
FAMILIES = {
    "critical": SignalFamily.of(s + b, s**2 + 2 * a * s + b),
    "triple root": SignalFamily.of(s**2 * a - b, (s + a) * (s + b) * (s + 1)),
    "fixed triple root": SignalFamily.of(a * s + b**4, (3 * s + 1) ** 3),
    "rational": SignalFamily.of(s - a, (a + 2 * b) * s**2 + a * b * s + 3 * a**3),
    "stiff": SignalFamily.of(100 * b, (s + 100 * a) * (s**2 + b * s + 1)),
    "double pair": SignalFamily.of(s**3 + a, (s**2 + a * s + 1) * (s**2 + b * s + 1)),
}


@pytest.fixture(autouse=True)
def precision():
    with working_precision(192):
        yield


def box_of(radius):
    return Box(((1 - radius, 1 + radius),) * 2)


def shares(draw, count):
    return [fmpq(draw.choice([-8, 8, draw.randrange(-8, 9)]), 8) for _ in range(count)]


def fraction(x):
    return Fraction(int(x.p), int(x.q))


def signal_at(family, point, t):
    num, den = ([fraction(c.at(point)) for c in part[::-1]] for part in (family.num, family.den))
    initial = []
    for k, c in enumerate(num):
        initial.append((c - sum(den[k - j] * x for j, x in enumerate(initial))) / den[0])
    return arb(mp.nstr(state(den, initial, to_mp(fraction(t)))[0], 50))


def value_of(model, x):
    rows = zip(x, model.slopes, model.curvature, strict=True)
    bends = (y * (g + sum(c * z for c, z in zip(row, x, strict=True))) for y, g, row in rows)
    return model.constant + sum(bends)


def random_model(draw, count):
    def number(scale):
        return arb(draw.randrange(-16, 17) * scale / 8)

    terms = [number(1) for _ in range(count + 1)]
    terms += [number(draw.choice([0, 0.125, 1])) for _ in range(count * (count + 1) // 2)]
    return Quadratic.of_terms(terms, count, arb(draw.choice([0, 0.125])))


def is_within(x, spans):
    return spans is not None and all(p <= y <= q for y, (p, q) in zip(x, spans, strict=True))


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("radius", [fmpq(1, 40), fmpq(1, 1000)])
def test_a_signal_keeps_to_its_models(name, radius):
    draw, family = random.Random(name), FAMILIES[name]
    expansion = BoxModels(box_of(radius), 72).expansion(family)
    for middle, half in [(fmpq(1, 64), fmpq(1, 64)), (fmpq(3, 2), fmpq(1, 4)), (fmpq(6), fmpq(0))]:
        start, end = arb(middle - half), arb(middle + half)
        model = expansion.piece(arb(middle), arb(half)).model
        sizes = [expansion.contours.size(start, e) for e in (end, None)]
        sizes.append(expansion.envelope(start, end))
        assert model.error < 1 and all(size.is_finite() for size in sizes)
        for _ in range(3):
            *x, u = shares(draw, 3)
            true = signal_at(family, [1 + radius * y for y in x], middle + half * u)
            assert abs(true - value_of(model, [*x, u])) < model.error + 1e-40
            assert all(abs(true) < size for size in sizes)


@pytest.mark.parametrize("name", FAMILIES)
def test_a_model_is_right_to_the_second_order(name):
    errors = [
        BoxModels(box_of(fmpq(1, n)), 72)
        .expansion(FAMILIES[name])
        .piece(arb(2), arb(0))
        .model.error
        for n in (1000, 10_000)
    ]
    assert errors[1] < errors[0] / 900


def test_there_is_no_bound_on_the_tail_if_part_of_the_box_is_unstable():
    family = SignalFamily.of(s * 0 + b, s**2 + (a - fmpq(9, 10)) * s + 1)
    contours = BoxModels(box_of(fmpq(1, 9)), 72).expansion(family).contours
    assert contours.abscissa < 0
    assert not contours.size(arb(1000), None).is_finite()


@pytest.mark.parametrize("name", FAMILIES)
def test_the_first_sign_lasts(name):
    family, radius = FAMILIES[name], fmpq(1, 10)
    end = exists_time._first_sign_lasts(BoxModels(box_of(radius), 72), family).fmpq()
    assert end > fmpq(1, 10_000)
    for corner in box_of(radius).corners():
        assert all(signal_at(family, corner, end / k) > 0 for k in (1, 7))


def test_a_ratio_keeps_to_its_taylor_model():
    draw, radius = random.Random(0), fmpq(1, 8)
    ratio = Ratio(a**5 - 3 * a * b + b**2, 1 + a**4 + a * b)
    model = taylor.of_ratio(ratio, box_of(radius))
    quadratic = Quadratic.of_terms(model.terms, 2, model.remainder)
    assert quadratic.error < 0.05
    for _ in range(100):
        x = shares(draw, 2)
        true = ratio.at([1 + radius * y for y in x])
        assert abs(value_of(quadratic, x) - true) < quadratic.error


def test_a_quadratic_is_above_its_floor_and_positive_outside_its_spans():
    draw, narrowed = random.Random(1), 0
    for _ in range(200):
        model = random_model(draw, count := draw.randint(1, 3))
        reach, lesser = model.sublevel, model.least_over_last()
        narrowed += reach.spans != (WHOLE,) * count
        for _ in range(20):
            x = shares(draw, count)
            lowest = value_of(model, x) - model.error
            assert not lowest < reach.lower_bound
            assert lowest > 0 or is_within(x, reach.spans)
            assert not all(value_of(q, x[:-1]) - q.error > lowest for q in lesser)
    assert narrowed > 80


def test_conditions_together_lose_no_point_that_meets_them():
    draw, kept = random.Random(2), 0
    for _ in range(80):
        every, some = ([random_model(draw, 2) for _ in range(2)] for _ in range(2))
        relaxations = (
            Relaxation(WarmStart(), [], all_of=every),
            Relaxation(WarmStart(), [], any_of=some),
        )
        spans = contract_box(relaxations[:1], relaxations[1], 2).spans
        for _ in range(30):
            x = shares(draw, 2)
            met = [[value_of(q, x) <= q.error for q in group] for group in (every, some)]
            if all(met[0]) and any(met[1]):
                kept += 1
                assert is_within(x, spans)
    assert kept > 100


def test_an_alternative_that_holds_everywhere_keeps_the_whole_box():
    everywhere = Quadratic(arb(-1), [arb(0)], [[arb(0)]], arb(0))
    steep = Quadratic(arb(4), [arb(8)], [[arb(0)]], arb(0))
    assert contract_box([], Relaxation(WarmStart(), [], any_of=[everywhere, steep]), 1).spans == (
        WHOLE,
    )


@pytest.mark.parametrize("order", range(1, 9))
def test_the_conditions_of_stability_agree_with_the_roots(order):
    draw, verdicts = random.Random(order), set()
    binomial = [int(c) for c in np.poly([-1] * order)]
    for _ in range(60):
        den = [10 * c + draw.choice([0, draw.randint(-12 * c, 30 * c)]) for c in binomial[1:]]
        slowest = np.roots([10, *den]).real.max()
        if abs(slowest) > 1e-9:
            conditions = hurwitz_conditions([s * 0 + c for c in (*den[::-1], 10)])
            verdicts.add(is_stable := all(Ratio(c).at([fmpq(0)] * 2) > 0 for c in conditions))
            assert is_stable == (slowest < 0)
    assert verdicts == {True, False}
