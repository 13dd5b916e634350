"""What the Bode and Nyquist diagrams show, against closed forms."""

from math import pi, sqrt

import numpy
import pytest
from pytest import approx

from extremal import InputError, frequency


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "g", "crossover", "margin"),
    [
        ("2/(s^3+3*s^2+2*s)", lambda s: 2 / (s * (s + 1) * (s + 2)), sqrt(2), 3),
        ("0.5/(z-0.9)", lambda s: 0.5 / (numpy.exp(s) - 0.9), pi, 3.8),
        ("exp(-s)/s", lambda s: numpy.exp(-s) / s, pi / 2, pi / 2),
    ],
)
def test_the_curves_and_the_margins_are_where_they_belong(system, g, crossover, margin, tmp_path):
    nyquist, gain, phase = frequency(system).plot(tmp_path / "bode.svg").axes
    w, decibels = gain.lines[0].get_data()
    drawn = 10 ** (decibels / 20) * numpy.exp(1j * numpy.radians(phase.lines[0].get_ydata()))
    assert len(w) > 500 and drawn == approx(g(1j * w))
    locus = nyquist.lines[0].get_xydata() @ [1, 1j]
    shown = numpy.isfinite(locus)
    assert shown.sum() > 500 and locus[shown] == approx(drawn[shown])

    marks = {line.get_label()[:11]: line.get_xydata() for line in (*gain.lines, *phase.lines)}
    ends = [[crossover, 0], [crossover, -20 * numpy.log10(margin)]]
    assert marks["gain margin"] == approx(numpy.array(ends))
    (at, bottom), (_, top) = marks["phase margi"]
    assert bottom == approx(-180) and g(1j * at) == approx(numpy.exp(1j * numpy.radians(top)))
    dots = [line.get_xydata()[0] @ [1, 1j] for line in nyquist.lines if line.get_marker() == "o"]
    assert (dots[0], dots[-1]) == approx((-1 / margin, g(1j * at)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "dt"), [("1e400/(s+1)", None), ("1e-400/(s^2+1)", None), ("1/(z-0.5)", "1e-400")]
)
def test_what_floats_cannot_hold_is_refused(system, dt, tmp_path):
    with pytest.raises(InputError, match="beyond what can be drawn"):
        frequency(system, 6, dt=dt).plot(tmp_path / "bode.svg")
