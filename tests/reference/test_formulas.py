"""The formula tasks, on problems small enough for their answers to be written down."""

import math

import pytest

from extremal import InputError
from extremal.reference import solve


def plain(value):
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, dict) and "re" in value:
        return complex(plain(value["re"]), plain(value["im"]))
    return float(value["lo"]) if isinstance(value, dict) else value


def answer(task, key, **problem):
    return plain(solve({"task": task, **problem})[key])


def test_vandermonde_and_amplitudes():
    assert answer("vandermonde", "inverse", roots="-1 -2") == [[2, 1], [-1, -1]]
    assert answer("amplitudes", "A", roots="-1 -2 -3", initial="1 1 3") == [7, -10, 4]
    assert answer("amplitudes", "A", roots="j -j", initial="0 1") == [-0.5j, 0.5j]


def test_conditions():
    result = solve({"task": "conditions", "den": "2 6 4", "initial": "1 0"})
    assert (plain(result["resultant"]), plain(result["tau"])) == (2, 1.5)
    assert plain(result["slope_at_tau"]) == pytest.approx(2 * math.exp(-3) - 2 * math.exp(-1.5))
    result = solve({"task": "conditions", "den": "1 1 0", "initial": "1 1"})
    assert (result["tau"], result["status"]) == (None, "certified")
    assert "a root is zero" in result["reasons"][0]


def test_a_design_is_stationary_at_tau():
    assert answer("design", "initial", roots="-1 -1", initial="1 ?") == [1, -2]


def test_subsystems_are_the_real_and_the_conjugate_pairs():
    problem = {"task": "subsystems", "roots": "-1 -1-j -2 -1+j", "initial": "0 1"}
    real, swinging = ({k: plain(x) for k, x in s.items()} for s in solve(problem)["subsystems"])
    assert real == {"pair": [0, 2], "initial": [0, 1, -3, 7], "tau": math.log(2), "value": 0.25}
    assert (swinging["pair"], swinging["tau"]) == ([1, 3], math.pi / 4)


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ({"task": "vandermonde", "roots": "-1 -1"}, "repeated"),
        ({"task": "amplitudes", "roots": "-1 -2"}, "initial: .* needs it"),
        ({"task": "amplitudes", "roots": "-1 -2", "initial": "1"}, "initial"),
        ({"task": "subsystems", "roots": "-1 -2+j", "initial": "1 0"}, "roots: .*conjugate"),
        ({"task": "subsystems", "roots": "-1 -2", "initial": "1"}, "c1 and c2"),
        ({"task": "design", "roots": "-1 -2", "initial": "1 0"}, "initial"),
        ({"task": "design", "roots": "0 -2", "initial": "1 ?"}, "zero"),
    ],
)
def test_bad_problems_are_refused(problem, cause):
    with pytest.raises(InputError, match=cause):
        solve(problem)
