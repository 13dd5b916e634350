"""What the pictures show, against closed forms."""

from math import exp, log, pi, sqrt

import numpy
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from pytest import approx

import extremal


def drawn(result):
    ax = result.plot(ax=Figure().add_subplot())
    return ax, {artist.get_label().partition(" ")[0]: artist for artist in (*ax.lines, *ax.patches)}


def test_a_transient_has_its_curve_maximum_and_peak():
    ax, marks = drawn(extremal.analyze([1, 3, 2], [0, 1]))
    t, x = ax.lines[0].get_data()
    assert len(t) > 500 and t[0] < 1e-3 and t[-1] > 4
    assert x == approx(numpy.exp(-t) - numpy.exp(-2 * t), abs=1e-6)
    for name in ("maximum", "peak"):
        assert marks[name].get_xydata() == approx(numpy.array([[log(2), 0.25]]), abs=1e-6)
    assert ax.get_title().startswith("Transient: peak |x| 0.25")
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("t", "x(t)")


def test_a_step_response_has_its_curve_peak_and_extrema():
    ax, marks = drawn(extremal.step("1/(s^2+s+1)"))
    (t, y), omega = ax.lines[0].get_data(), sqrt(3) / 2
    swing = numpy.cos(omega * t) + numpy.sin(omega * t) / sqrt(3)
    assert y == approx(1 - numpy.exp(-t / 2) * swing, abs=1e-5)
    turns = numpy.array([[k * pi / omega, 1 - (-exp(-pi / sqrt(3))) ** k] for k in (1, 2)])
    assert marks["peak"].get_xydata() == approx(turns[:1], abs=1e-5)
    extrema = marks["extrema"].get_xydata()
    assert extrema[extrema[:, 0] > 0][:2] == approx(turns, abs=1e-4)
    assert ax.get_title() == "Step response: overshoot 16.303 %"


def test_the_rise_and_the_settling_are_marked_where_they_happen():
    ax, marks = drawn(extremal.step_info("2/(s+1)"))
    assert marks["settling"].get_xdata() == approx([log(50)] * 2)
    rise = marks["rise"].get_bbox()
    assert (rise.x0, rise.x1) == approx((log(10 / 9), log(10)), abs=1e-5)
    (band,) = (patch.get_bbox() for patch in ax.patches if patch is not marks["rise"])
    assert (band.y0, band.y1) == approx((1.96, 2.04), abs=1e-5)


@pytest.mark.parametrize(("system", "curve"), [("1/s", lambda t: t), ("2", lambda t: 2 + 0 * t)])
def test_a_response_without_metrics_is_drawn_and_titled(system, curve):
    ax, _ = drawn(extremal.step(system))
    t, y = ax.lines[0].get_data()
    assert y == approx(curve(t), rel=1e-5) and ax.get_title().startswith("Step response")


def test_a_discrete_response_shows_its_samples():
    ax, marks = drawn(extremal.step("0.5/(z^2 - z + 0.5)", dt=0.25))
    (t, y), curve = ax.lines[0].get_data(), ax.lines[0]
    assert t == approx(numpy.arange(len(t)) / 4) and curve.get_marker() == "o"
    assert y[:7] == approx([0, 0, 0.5, 1, 1.25, 1.25, 1.125])
    assert marks["peak"].get_xydata() == approx(numpy.array([[1, 1.25]]))
    rise = marks["rise"].get_bbox()
    assert (rise.x0, rise.x1, *marks["settling"].get_xdata()) == (0.5, 0.75, 2.75, 2.75)
    (band,) = (patch.get_bbox() for patch in ax.patches if patch is not marks["rise"])
    assert (band.y0, band.y1) == approx((0.98, 1.02))

    t, x = drawn(extremal.analyze([1, 0.5], [1], dt=2))[0].lines[0].get_data()
    assert t == approx(2 * numpy.arange(len(t))) and x == approx((-0.5) ** (t / 2), rel=1e-5)


def test_a_trillion_samples_are_thinned_out():
    ax, marks = drawn(extremal.step("1e-12/(z - 1 + 1e-12)"))
    t, y = ax.lines[0].get_data()
    assert "some" in marks and len(t) < 1000 and t[-1] > 4e12 and (t == t.round()).all()
    assert y == approx(-numpy.expm1(-1e-12 * t), abs=1e-5)


def test_dead_time_is_drawn_with_its_jumps():
    t, y = drawn(extremal.step("exp(-2*s)*(s+2)/(s+1)"))[0].lines[0].get_data()
    assert y == approx((t >= 2) * (2 - numpy.exp(2 - t)), abs=1e-5)
    t, y = drawn(extremal.step("0.5*exp(-s)", controller=1))[0].lines[0].get_data()
    assert y == approx((1 - (-0.5) ** numpy.floor(t)) / 3, abs=1e-5)
    assert abs(t - 3).min() < 1e-4
    t, y = drawn(extremal.step("2*exp(-s)/s", controller=1))[0].lines[0].get_data()
    assert y[t < 2] == approx(2 * (t[t < 2] - 1).clip(0), abs=1e-5) and t[-1] > 10


def test_the_commands_save_the_picture(run, tmp_path):
    png, svg, pdf = (tmp_path / f"picture.{suffix}" for suffix in ("png", "svg", "pdf"))
    assert run("analyze", "1/(s^2-s+9)", "--plot", png)[0] == 0
    blue = abs(imread(png)[..., :3] * 255 - (0x1F, 0x5F, 0xA8)).max(axis=2) < 8
    assert blue.any(axis=0).mean() > 0.8  # the curve crosses the picture
    assert run("step", "(1-s)/(s^2+s+1)", "--plot", svg)[0] == 0
    assert "settling time 8.9930" in svg.read_text()
    assert run("step", "1/(s+1)", "--plot", pdf)[0] == 0
    assert pdf.read_bytes().startswith(b"%PDF") and b"/Count 1" in pdf.read_bytes()
