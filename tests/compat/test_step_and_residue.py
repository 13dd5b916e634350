"""The stand-ins for python-control's step_info and SciPy's residue and residuez."""

import inspect
import json
import math
import random

import control
import mpmath as mp
import numpy as np
import pytest
from scipy import signal

import extremal
from extremal import compat


def same(ours, theirs, **tolerance):
    return list(ours) == list(theirs) and ours == pytest.approx(theirs, nan_ok=True, **tolerance)


@pytest.mark.parametrize("peer", [control.step_info, signal.residue, signal.residuez])
def test_the_signatures_are_the_peers(peer):
    ours, theirs = (inspect.signature(f).parameters for f in (getattr(compat, peer.__name__), peer))
    assert [(p.name, p.default) for p in ours.values()] == [
        (p.name, p.default) for p in theirs.values()
    ]


def test_floats_are_correctly_rounded():
    info = compat.step_info(control.tf(1, [1, 1]), 5)
    with mp.workdps(40):
        assert (info["RiseTime"], info["SettlingTime"]) == (float(mp.log(9)), float(mp.log(50)))
    assert info["PeakTime"] == math.inf and json.loads(json.dumps(info)) == info
    assert {type(value) for value in info.values()} == {float}


@pytest.mark.parametrize(
    ("num", "den", "yfinal"),
    [
        ([-1, 1], [1, 1, 1], None),
        ([-1, 1], [1, 1, 1], 1.015),
        ([-1, 1], [1, 1, 1], 0.99),
        ([1, -1], [1, 1, 1], -1.1),
        ([1, -1], [1, 1, 1], -0.5),
        ([1, 0], [1, 1, 1], None),
        ([1], [1, 1, 0], None),
    ],
)
def test_a_system_agrees_with_python_control_on_a_fine_grid(num, den, yfinal):
    system = control.tf(num, den)
    with np.errstate(all="ignore"):
        theirs = control.step_info(system, np.linspace(0, 30, 6001), yfinal=yfinal)
    assert same(compat.step_info(system, yfinal=yfinal), theirs, abs=0.006)


@pytest.mark.parametrize("yfinal", [None, 1.01, 0.99, 0.7])
def test_a_system_in_z_agrees_with_python_control_on_its_samples(yfinal):
    system = control.tf([-0.07, 0.21], [1, -1.57, 0.71], 0.25)
    theirs = control.step_info(system, np.arange(400) / 4, yfinal=yfinal)
    assert same(compat.step_info(system, yfinal=yfinal), theirs, rel=1e-12)


def test_a_level_that_is_never_reached_gives_nan():
    for info in (
        compat.step_info(control.tf(1, [1, 1]), yfinal=2),
        compat.step_info([0, 0.5, 1], [0, 1, 2], yfinal=2),
    ):
        assert math.isnan(info["RiseTime"]) and math.isnan(info["SettlingTime"])
        assert (info["Peak"], info["Overshoot"]) == (1, 0)


def test_samples_agree_with_python_control():
    draw = np.random.default_rng(0)
    samples = draw.normal(size=(4, 5, 30)) / np.arange(1, 31) ** 2 + draw.normal(size=(4, 5, 1))
    samples[0, 0, -1] = 0
    times = np.cumsum(draw.random(30))
    with np.errstate(all="ignore"):
        theirs = control.step_info(samples, T=times, SettlingTimeThreshold=0.05)
    ours = compat.step_info(samples, T=times, SettlingTimeThreshold=0.05)
    assert all(same(ours[i][j], theirs[i][j], rel=1e-12) for i in range(4) for j in range(5))


def test_samples_are_judged_exactly():
    # The double 0.3 is just below a tenth of 3, and 49 is exactly on the edge of the band of 50.
    assert compat.step_info([0, 0.3, 1, 3], [0, 1, 2, 3])["RiseTime"] == 1
    assert compat.step_info([0, 49, 50], [0, 1, 2])["SettlingTime"] == 2


def test_errors_have_the_peers_types():
    with pytest.raises(ValueError, match="matching time vector"):
        compat.step_info([1, 2, 3], T=[0, 1])
    with pytest.raises(TypeError, match="unrecognized"):
        compat.step_info("1/(s+1)", dt=1)
    with pytest.raises(TypeError, match="multiple values"):
        compat.step_info("1/(s+1)", 1, T=2)
    with pytest.raises(ValueError, match="is zero"):
        compat.residuez(1, [0, 0])
    with pytest.raises(extremal.UndecidedError, match=r"float\(\)"):
        min([extremal.step_info("1/(s+1)")["RiseTime"] for _ in range(2)])


@pytest.mark.parametrize("name", ["residue", "residuez"])
@pytest.mark.parametrize("unit", [0, 1j])
def test_partial_fractions_agree_with_scipy(name, unit):
    draw = random.Random(f"{name}{unit}")
    for length in range(1, 7):
        b, a = ([draw.gauss(0, 1) + unit * draw.random() for _ in range(n)] for n in (length, 4))
        for ours, theirs in zip(
            getattr(compat, name)(b, a), getattr(signal, name)(b, a), strict=True
        ):
            assert ours.dtype == theirs.dtype and ours == pytest.approx(theirs, rel=1e-7)


def test_close_poles_are_kept_apart_with_a_warning():
    with pytest.warns(extremal.SystemWarning, match="within tol"):
        r, p, _ = compat.residue(1, [1, 2, 1 - 2.0**-30])
    assert (r.tolist(), p.tolist()) == ([2**14, -(2**14)], [-1 + 2**-15, -1 - 2**-15])


def test_complex_coefficients_with_repeated_conjugate_and_cancelled_poles():
    den = np.poly([1j, 1j, 1j, -1j, 2, 1 + 2j])
    found = extremal.residue(np.polyadd(2j * den, np.poly([1j, 2])), den)
    assert [complex(p) for p in found.p] == [1j, 1j, 1j, -1j, 2, 1 + 2j]
    assert found.powers == (1, 2, 3, 1, 1, 1) and [complex(k) for k in found.k] == [2j]
    assert [(complex(c.root), c.multiplicity) for c in found.cancelled] == [(1j, 1), (2, 1)]
    terms = zip(found.r, found.p, found.powers, strict=True)
    total = sum(complex(r) / (3 - complex(p)) ** m for r, p, m in terms)
    assert total == pytest.approx(1 / ((3 - 1j) ** 2 * (3 + 1j) * (2 - 2j)), rel=1e-14)


def test_a_pole_is_told_from_its_very_close_conjugate():
    found = extremal.residue("1", "1, -(2/3 + 2e-60j), (1/3 + 1e-60j)^2")
    assert found.powers == (1, 2) and all(p.im > 0 for p in found.p)
