"""`extremal conditions`, `design` and `decompose`."""

import json
import shlex
from fractions import Fraction
from math import comb

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from theory.helpers import agree, any_roots, distinct_roots, values

import extremal
from extremal import Enclosure, theory


@pytest.fixture
def text(run):
    def text(line, status=0):
        found, out, err = run(*shlex.split(line))
        assert (found, err) == (status, "")
        return out

    return text


@pytest.fixture
def stored(text):
    return lambda line: json.loads(text(f"{line} --json"))


def number(enclosure):
    return Enclosure.from_json(enclosure)


def test_conditions_has_the_fixed_keys(stored):
    found = stored("conditions --den 2,12,22,12 --initial 1,1,3")
    assert (found["format"], found["status"]) == (1, "certified")
    assert number(found["resultant"]) == 14 * 10 * 8 and "11/6" in number(found["tau"])
    slope = "-7*exp(-11/6)+20*exp(-11/3)-12*exp(-11/2)"
    assert slope in number(found["slope_at_tau"])
    # GZ2014 (126) over a3^2.
    assert Fraction(11**2 + (6 + 6 * 11) + 11 * 3, 6**2) in number(found["D_at_tau"])


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ("--den 1,6,11,6 --initial 1,1,-11", ["a mode vanishes: yes", "of L and M: -1\n"]),
        ("--den 1,4,12,16,16 --initial 1,0,-8,32", ["hold, and yet tau is not stationary"]),
        ("--roots -1,-1,-1 --initial 1,0,-3", ["the time is stationary, at a minimum"]),
        ("--roots -1,-2,-3 --initial 1,0,-1", ["x is positive and aperiodic: yes"]),
        ("--den 1,1.5,2.5,1 --initial -2,1,3", ["Fig. 2: complex roots, endless extrema"]),
        ("--den 1,3,2 --initial 1,-1.5", ["no extremum: tau would be the logarithm"]),
        ("--den 1,1,0 --initial 1,1", ["There is no optimal time", "a_n = 0"]),
        ("--den 1,-1,2 --initial 1,1", ["before the transient starts", "Hurwitz test: no"]),
        ("--den 1,0,1 --initial 1,0", ["at the time 3.14159"]),
        ("--den 1,2 --initial 1", ["a_(n-1)/a_n = 0.5"]),
        ("--den 1,3,2 --initial 0,0", ["x is constant"]),
        ("--den 1,2,2 --num 1,2 --extremum 3", ["at the time 9.42477"]),
        (f"--roots {','.join(['-1'] * 13)} --num 1", ["past its limit of 12"]),
    ],
)
def test_conditions_in_plain_words(text, system, words):
    out = text(f"conditions {system}")
    assert [word for word in words if word not in out] == []


def test_conditions_that_cannot_be_proved_are_undecided(text):
    assert "Undecided" in text("conditions --den 1,2,1 --initial 1,-log(4)/log(2)", status=3)


def test_a_published_design_and_the_engines_verdict(text, stored):
    out = text("design --pattern r,p --tau 2")
    assert "In the roots, the time is not stationary" in out
    (command,) = (line for line in out.splitlines() if "extremal analyze" in line)
    (first, *_) = stored(command.partition("extremal")[2])["stationary"]
    assert abs(number(first["time"]) - 2) < 1e-25


def test_a_stationary_design(stored):
    found = stored("design --pattern r2,p --stationary --branch 2 --decay 3 --initial 1,1,?,0")
    assert found["sensitivity"]["roots"]["time"]["verdict"] == "saddle"
    assert -3 in number(found["roots"][0]["re"]) and number(found["unique_within"]) > 0
    assert [number(found["initial"][k]) for k in (0, 1, 3)] == [1, 1, 0]


def test_the_published_pair_has_no_extremum_at_tau(text):
    assert "x has no extremum at that tau" in text("design --pattern p")


def test_a_design_for_given_roots(stored):
    found = stored("design --roots -1,-1,-1 --initial 1,0,?")
    assert (number(found["tau"]), number(found["initial"][2])) == (3, -3)


def test_a_pattern_with_no_known_solution_is_undecided(run):
    status, _, err = run("design", "--pattern", "p,p", "--stationary")
    assert status == 3 and "no solution is known" in err


def test_the_list_of_patterns(text, stored):
    patterns = stored("design --list")["patterns"]
    assert len(patterns) == 28 == len(text("design --list").splitlines()) - 3


@pytest.mark.parametrize(("ratio", "overshoot"), [("3", 13.87), ("3.5", 48.29)])
def test_the_compensator(stored, ratio, overshoot):
    found = stored(f"design --compensator -2,{ratio}")
    assert round(float(number(found["step"]["metrics"]["Overshoot"])), 2) == overshoot


def test_an_unstable_compensator_has_no_overshoot(text):
    out = text("design --compensator -2,4.25")
    assert "unstable" in out and "Overshoot  " not in out


@pytest.mark.slow
def test_the_domain_map_is_coloured_as_cubic_domain_decides(tmp_path):
    from matplotlib.colors import to_hex
    from matplotlib.image import imread

    from extremal.report.domain_map import COLOURS

    ax = theory.plot_domains(tmp_path / "map.png")
    ax.figure.set_dpi(120)
    pixels, seen = imread(tmp_path / "map.png"), set()
    for point in [(-2, 5), (0.2, -2), (-2.6, 5), (-0.5, -0.5), (-0.1, -3), (-0.6, -4), (-2, -1)]:
        x, y = ax.transData.transform(point)
        seen.add(domain := theory.cubic_domain(*point))
        assert to_hex(pixels[len(pixels) - round(y), round(x)]) == COLOURS[domain]
    assert seen == set(COLOURS)


def test_decompose_marks_the_given_subsystem(stored, text):
    found = stored("decompose --den 1,6,11,6 --initial 1,1,-11")["subsystems"]
    assert [(s["pair"], s["given"]) for s in found] == [
        ([0, 1], False),
        ([0, 2], False),
        ([1, 2], True),
    ]
    assert "log(9/8)" in number(found[2]["extrema"][0]["time"])
    assert text("decompose --roots -1,-1+2j,-1-2j --initial 1,0 --count 3").count("imum ") == 3


@pytest.mark.parametrize("n", [2, 3, 4, 5])
@settings(max_examples=6)
@given(st.data())
def test_each_subsystem_is_the_whole_system_from_its_initial_values(n, data):
    roots, start = data.draw(any_roots(n) | distinct_roots(n)), data.draw(values(2).filter(any))
    found = theory.decompose(roots=roots, initial=start, count=2).subsystems
    assert len(found) == comb(n, 2)
    for subsystem in (s for s in found if s.case != "not real"):
        initial = [c.to_fraction() for c in subsystem.initial]
        analysis = extremal.analyze(roots=roots, initial=initial)
        assert sum(mode.multiplicity for mode in analysis.modes) <= 2
        points = analysis.stationary[: 2 if subsystem.case == "complex" else None]
        for mine, true in zip(subsystem.extrema, points, strict=True):
            assert agree(mine.time, true.time) and agree(mine.value, true.value)
            assert mine.kind is true.kind


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("conditions --den 1,2,1 --initial 1", "--initial"),
        ("conditions --den 1,2,1 --initial 1,1 --extremum -1", "--extremum"),
        (f"conditions --roots {','.join(['-1'] * 25)} --num 1", "limit of 24"),
        ("decompose --den 1,1 --initial 1", "order must be 2"),
        ("decompose --den 1,6,11,6 --initial 1", "--initial: give c1 and c2"),
        ("decompose --den 1,6,11,6", "the formula needs it, or else num"),
        ("decompose --den 1,2,2 --initial 1,0 --count 0", "--count"),
        ("design", "give --pattern"),
        ("design --pattern x", "--pattern: 'x' is not a pattern"),
        ("design --pattern r99", "limit of 24"),
        ("design --pattern r,r", "no published design"),
        ("design --pattern r,r --stationary", "never make tau stationary"),
        ("design --pattern r,p --tau 0", "--tau: it must be positive"),
        ("design --pattern r,p --tau 1 --decay 1", "only one of"),
        ("design --pattern r,p --branch 2", "--branch: it applies only"),
        ("design --pattern r,p --stationary --branch 4", "--branch"),
        ("design --pattern r,p --stationary --near -1", "--near"),
        ("design --pattern r,p --initial 1,0,?", "--initial: 2 of them"),
        ("design --pattern r,p --initial 0,?,?", "must not be zero"),
        ("design --roots 1,2", "not positive"),
        ("design --roots -1,-1+j", "--roots"),
        ("design --compensator 0,1", "--compensator: c1/c2 is zero"),
        ("design --compensator -2,3 --damping 0", "--damping"),
        ("design --compensator -2,3 --tau 1", "--tau"),
        ("design --pattern r,p --damping 1", "needs --compensator"),
        ("design --domain-map map.txt", "--domain-map"),
    ],
)
def test_bad_input(run, line, message):
    status, out, err = run(*shlex.split(line))
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err
