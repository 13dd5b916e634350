"""Seeded random problems, judged by `step` and `analyze` at sampled points and by closed forms."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import eighths, mp, pinned, to_mp

import extremal

STEP = ["Overshoot", "Undershoot", "Peak", "SettlingTime"]
TRANSIENT = ["Peak", "Maximum", "Minimum"]
SEEDS = [*range(10), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 30))]


def random_system(draw, names):
    """Of order 2 to 4, stable, and with roots that meet and part as the parameters move."""

    def coefficient(low, high):
        base, slope, middle = (f"{draw.uniform(*x):.2f}" for x in ((low, high), (0, 2), (0, 1)))
        p, q = draw.choice(names), draw.choice(names)
        shapes = [base, f"{base}+{slope}*{p}", f"{base}+{slope}*({p}-{middle})^2"]
        return f"({draw.choice([*shapes, f'{base}/(0.7+{p}*{q})'])})"

    pair = f"(s^2+({coefficient(0.5, 2)}+{'*'.join(names)})*s+{coefficient(0.5, 2)})"
    lags = "".join(f"*(s+{coefficient(0.5, 3)})" for _ in range(draw.choice([0, 1, 1, 2])))
    return f"({coefficient(-2, 3)}*s+{coefficient(1, 2)})/({pair}{lags})"


def measured(system, point, name, transient):
    for parameter, value in point.items():
        system = system.replace(parameter, f"({value})")
    response = extremal.step(system, digits=15)
    if not transient:
        return response.metrics[name]
    num, den = response.problem["num"], response.problem["den"]
    return getattr(extremal.analyze(den, num=num, digits=15), name.lower()).value


def samples(draw, names, near):
    for _ in range(8):
        yield {name: Fraction(draw.randrange(101), 100) for name in names}
    for scale in (100, 1000, 10_000, 100_000) if near else ():
        moved = {p: Fraction(x) + Fraction(draw.randrange(-9, 10), scale) for p, x in near.items()}
        yield {p: min(max(x, 0), 1) for p, x in moved.items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_no_sample_beats_the_bound_and_the_point_attains_it(seed):
    draw = random.Random(seed)
    names, transient = draw.choice(["a", "a", "ab"]), draw.random() < 0.3
    system, quantities = random_system(draw, names), TRANSIENT if transient else STEP
    name, held = draw.sample(quantities, 2)
    goal, level = draw.choice(["minimize", "maximize"]), None
    if draw.random() < 0.4:
        middle = measured(system, dict.fromkeys(names, "1/2"), held, transient)
        level = Fraction(f"{float(middle) * draw.uniform(0.9, 1.1):.3g}") or None
    limits = [] if level is None else [f"{held}<={level}"]
    params, options = dict.fromkeys(names, (0, 1)), {goal: name, "subject_to": limits}
    result = extremal.optimize(system, params, transient=transient, digits=6, **options)

    assert result.status == "certified", (system, options)
    for point in samples(draw, names, result.at):
        if level is None or measured(system, point, held, transient).hi <= level:
            value = measured(system, point, name, transient)
            assert result.feasible
            assert (
                value.hi >= result.value.lo if goal == "minimize" else value.lo <= result.value.hi
            )
    if result.feasible:
        assert result.value.is_tight()
        assert measured(system, result.at, name, transient).overlaps(result.value)
        assert level is None or measured(system, result.at, held, transient).lo <= level
    if result.feasible and not transient:
        assert extremal.step_info(result.system)[name].overlaps(result.attained[name])


@settings(max_examples=15)
@given(eighths(0.125, 1.75), eighths(0.125, 2), eighths(1, 3), eighths(0.125, 1), st.booleans())
def test_second_order_systems_match_their_closed_form(c, c_width, k, k_width, is_worst):
    params = {"c": (c, c + c_width), "k": (k, k + k_width)}
    goal = "maximize" if is_worst else "minimize"
    c, k = (c, k + k_width) if is_worst else (c + c_width, k)
    square = to_mp(k - c * c / 4)
    overshoot = 100 * mp.exp(-mp.pi * to_mp(c) / 2 / mp.sqrt(square)) if square > 0 else 0
    result = extremal.optimize("k/(s^2+c*s+k)", params, digits=8, **{goal: "Overshoot"})
    assert pinned(result.value, overshoot)
