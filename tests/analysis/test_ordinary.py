"""The short way for ordinary systems gives the general engine's answers, or stands back."""

import random
from fractions import Fraction
from unittest.mock import Mock

import numpy as np
import pytest

from extremal import Enclosure, analyze, step, step_info
from extremal.analysis import transient
from extremal.analysis.step_ordinary import ordinary_metrics
from extremal.analysis.step_settings import read_settings
from extremal.reference import load_corpus
from extremal.systems.conversion import read_system


def random_system(seed):
    """Stiff or not, at any scale, with any relative degree, and zeros on either side."""
    draw = random.Random(seed)
    spread, scale = draw.choice([3, 30, 3000]), draw.choice([1, 1, 1e-6, 1e5])
    order = draw.choice([1, 2, 2, 3, 3, 4, 5, 7, 12])

    def size():
        return scale * spread ** draw.random()

    poles = []
    while len(poles) < order:
        if order - len(poles) > 1 and draw.random() < 0.6:
            decay = size()
            pole = complex(-decay, decay * 30 ** draw.uniform(-1, 1))
            poles += [pole, pole.conjugate()]
        else:
            poles.append(-size())
    zeros = [draw.choice([-1, -1, 1]) * size() for _ in range(draw.randint(0, order))]
    num, den = np.atleast_1d(np.poly(zeros)), np.poly(poles).real
    return (num * draw.choice([-3, 0.5, 1])).tolist(), den.tolist(), scale


def short_way(system, threshold=None, limits=None, digits=30):
    settings = read_settings(threshold, limits, "python-control", "binary", ("band", "rise"))
    return ordinary_metrics(read_system(system), settings, digits)


def assert_same(quick, general):
    assert quick.is_tight() and quick.overlaps(general)
    assert quick.is_exact or not general.is_exact


def compare_metrics(seed):
    num, den, _ = random_system(seed)
    threshold = [None, "0.05", "1e-4", "0.6"][seed % 4]
    limits = [None, "0,0.5", "0.05,0.999"][seed % 3]
    quick = short_way((num, den), threshold, limits, digits=[30, 5, 80][seed % 7 % 3])
    if quick is not None:
        general = step((num, den), 40, settling_threshold=threshold, rise_limits=limits).metrics
        assert list(quick) == list(general)
        for name in general:
            assert_same(quick[name], general[name])
    return quick is not None


def compare_points(seed, monkeypatch):
    num, den, scale = random_system(seed)
    problem = {"den": den, "num": num[1 - len(den) :], "until": [0, 0.01, 0.3][seed % 3] / scale}
    with monkeypatch.context() as patch:
        patch.setattr(transient, "ordinary_findings", lambda *_: None)
        general = analyze(**problem, digits=40)
    with monkeypatch.context() as patch:
        patch.setattr(transient, "_general_findings", Mock(side_effect=NotImplementedError))
        try:
            quick = analyze(**problem)
        except NotImplementedError:
            return False
    assert [p.kind for p in quick.stationary] == [p.kind for p in general.stationary]
    for ours, theirs in zip(
        (quick.peak, quick.maximum, quick.minimum, *quick.stationary),
        (general.peak, general.maximum, general.minimum, *general.stationary),
        strict=True,
    ):
        assert_same(ours.time, theirs.time)
        assert_same(ours.value, theirs.value)
    return True


def test_step_metrics_agree_with_the_general_engine():
    assert sum(compare_metrics(seed) for seed in range(150)) > 120


def test_stationary_points_agree_with_the_general_engine(monkeypatch):
    assert sum(compare_points(seed, monkeypatch) for seed in range(100)) > 80


def test_step_metrics_agree_with_the_corpus():
    answered = 0
    for case in load_corpus("step"):
        problem = case["problem"]
        system, band = (problem["num"], problem["den"]), problem["settling_threshold"]
        quick = short_way(system, band, problem["rise_limits"])
        if quick is not None and problem["convention"] == "python-control":
            answered += 1
            for name, stored in case["metrics"].items():
                assert quick[name].overlaps(Enclosure.from_json(stored, 60)), (case["id"], name)
    assert answered > 250


@pytest.mark.parametrize(
    "system",
    [
        "1/(s+1)^2",
        "(s+1)/((s+1)(s+2))",
        "1/((s+1)(s^2+2s+2))",  # two slowest modes
        "1/(s^2+1)",
        "1/(s^2-s+1)",
        "s/(s^2+s+1)",
        "1/(s+sqrt(2))",
        "(0.98s+1)/(s+1)",  # it starts on the edge of the band
        "(1-s)/(s+1)",  # the start and the limit tie for the peak
    ],
)
def test_what_is_not_ordinary_is_left_to_the_general_engine(system):
    assert short_way(system) is None


def test_a_summit_just_outside_the_band_sets_the_settling_time():
    overshoot = step("1/(s^2+s+1)", 60).metrics["Overshoot"].to_fraction() / 100
    peak_time, hair = step_info("1/(s^2+s+1)")["PeakTime"], Fraction(1, 10**25)
    inside, outside = (
        step_info("1/(s^2+s+1)", SettlingTimeThreshold=overshoot + shift)["SettlingTime"]
        for shift in (hair, -hair)
    )
    assert inside < 2.1 and peak_time < outside < peak_time + 1e-10
