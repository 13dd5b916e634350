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


def test_the_commands_save_the_picture(run, tmp_path):
    png, svg, pdf = (tmp_path / f"picture.{suffix}" for suffix in ("png", "svg", "pdf"))
    assert run("analyze", "1/(s^2-s+9)", "--plot", png)[0] == 0
    blue = abs(imread(png)[..., :3] * 255 - (0x1F, 0x5F, 0xA8)).max(axis=2) < 8
    assert blue.any(axis=0).mean() > 0.8  # the curve crosses the picture
    assert run("step", "(1-s)/(s^2+s+1)", "--plot", svg)[0] == 0
    assert "settling time 8.9930" in svg.read_text()
    assert run("step", "1/(s+1)", "--plot", pdf)[0] == 0
    assert pdf.read_bytes().startswith(b"%PDF") and b"/Count 1" in pdf.read_bytes()
