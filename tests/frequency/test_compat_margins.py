"""python-control's margin functions, with true values."""

import math
from fractions import Fraction

import pytest

from extremal import Enclosure, UndecidedError, compat
from extremal.compat.rounding import nearest_floats

CONDITIONAL = "20*(s+1)^2/(s^3*(0.05*s+1)^2)"


def test_results_are_the_nearest_floats():
    gm, pm, wcg, wcp = compat.margin(([2], [1, 3, 2, 0]))
    assert (gm, wcg) == (3, math.sqrt(2))
    assert (pm, wcp) == (32.6130970477744312919847897, 0.749368275822262357740317698)
    assert compat.linfnorm("0.1/(z+0.9)") == (1, math.pi)


def test_rounding_asks_for_more_digits_near_the_middle_of_two_floats():
    gain = 1 + Fraction(1, 2**53) + Fraction(1, 10**40)
    assert compat.linfnorm(f"{gain}/(s+1)") == (1 + 2**-52, 0)
    with pytest.raises(UndecidedError):
        nearest_floats(lambda digits: [Enclosure.from_json({"lo": "1", "hi": "2"})])


def test_all_margins_and_those_above_a_frequency():
    gm, pm, sm, wpc, _, wms = compat.stability_margins(CONDITIONAL, returnall=True)
    assert list(gm) == [0.0311767195007951436625940928, 1.6037607804992048563374059]
    assert (len(pm), list(sm)) == (1, [0.19283032007893203247783086])
    assert compat.stability_margins(CONDITIONAL)[::3] == (gm[1], wpc[1])
    assert compat.stability_margins(CONDITIONAL, epsw=1)[5] == wms[0]
    assert compat.stability_margins(CONDITIONAL, epsw=20)[:3] == (math.inf,) * 3


def test_the_stability_margin_as_python_control_defines_it():
    sm, wms = compat.stability_margins("1/(s+1)")[2::3]
    assert sm == math.inf and math.isnan(wms)
    assert compat.stability_margins("0.5/z")[2::3] == (0.5, math.pi)


def test_bandwidth_as_python_control_defines_it():
    assert compat.bandwidth("10/(s+1)", -20) == math.sqrt(99)
    assert math.isnan(compat.bandwidth("1/s")) and compat.bandwidth("2") == math.inf
    with pytest.raises(ValueError, match="negative"):
        compat.bandwidth("1/(s+1)", 3)


def test_samples_and_several_channels_are_refused():
    with pytest.raises(ValueError, match="samples"):
        compat.stability_margins(([1, 0.5], [-90, -180], [1, 2]))
    two_inputs = ([[-1]], [[3, 4]], [[1]], [[0, 0]])
    with pytest.raises(TypeError, match="SISO"):
        compat.bandwidth(two_inputs)
    assert compat.linfnorm(two_inputs) == (5, 0)
