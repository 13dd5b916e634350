"""True records are confirmed, and every way of falsifying one is refuted."""

import json
import math
from functools import cache, reduce
from operator import getitem

import pytest
from checker.helpers import is_refuted, verdicts
from falsifying import NO_CLAIMS, falsifications, move, places

from extremal.checker.claims.record import check_record
from extremal.reference import solve

PROBLEMS = {
    "two extrema": {"task": "transient", "den": "1 6 11 6", "initial": "1 -2 15"},
    "swings": {"task": "transient", "den": "1 1 4", "initial": "1 0", "until": "7"},
    "inflection": {"task": "transient", "roots": "-1 -2 -3", "initial": "1/12 -1/4 5/4"},
    "everything": {
        "task": "transient",
        "roots": "-1,-1,-2,-1+sqrt(3)*j,-1-sqrt(3)*j",
        "num": "1 3 2",
        "until": "5",
        "levels": "0 1/10",
        "at": "0 1",
        "derivatives": 1,
    },
    "periodic": {"task": "transient", "den": "1 0 1 0", "num": "1", "until": "2*pi"},
    "unbounded": {"task": "transient", "den": "1 0 0 0", "initial": "1 2 -3"},
    "constant": {"task": "transient", "den": "1 0", "initial": "2"},
    "step": {"task": "step", "system": "(2-s)/((s+1)(s^2+s+5))", "integrals": True},
    "negative gain": {"task": "step", "system": "-(s+2)(s+3)/((s+2)(s^2+s+1))"},
    "touching slope": {"task": "step", "system": "2/((s+1)(s^2+2s+2))", "integrals": True},
    "no steady state": {"task": "step", "system": "1/(s^2+1)"},
    "zero final value": {"task": "step", "system": "s/(s^2+s+1)"},
    "light damping": {"task": "step", "system": "1/(s^2+2e-6s+1)"},
    "tiny overshoot": {"task": "step", "system": "1/(s^2+1.9999999s+1)"},
    "never risen": {"task": "step", "system": "1/(s+1)", "rise_limits": "0 1"},
    "legacy": {"task": "step", "system": "(s+1)^2/(s^2+s+1)", "convention": "matlab-legacy"},
    "julia": {"task": "step", "system": "(3s^2+s+1)/(s^2+s+1)", "convention": "controlsystems-jl"},
    "vandermonde": {"task": "vandermonde", "roots": "-1,-1+sqrt(2)*j,-1-sqrt(2)*j"},
    "amplitudes": {"task": "amplitudes", "roots": "-1/3 -1+j -1-j", "initial": "1 2 3"},
    "conditions": {"task": "conditions", "den": "2 12 22 13", "initial": "1 1 3"},
    "subsystems": {"task": "subsystems", "roots": "-1 -1 -2 -1+j -1-j", "initial": "1 1"},
    "design": {"task": "design", "roots": "-1 -2 -1+j -1-j", "initial": "1 0 ? ?"},
    "residue": {"task": "residue", "system": "(s^7+2)(s+1)/((s+1)^3 (s^2+s+1)^2)"},
}


@cache
def _solved(name):
    return json.dumps(solve(PROBLEMS[name], digits=30))


def record(name):
    return json.loads(_solved(name))


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_true_record_is_confirmed(name):
    assert record(name)["status"] == "certified"
    assert verdicts(record(name)) == set()


QUICK = ("negative gain", "constant", "no steady state")


@pytest.mark.parametrize(
    "name",
    [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in PROBLEMS],
)
def test_any_one_claim_falsified_is_refuted(name):
    changes = dict(falsifications(record(name)))
    assert len(changes) > 10
    assert [place for place, changed in changes.items() if not is_refuted(changed)] == []


@pytest.mark.parametrize("part", ["time", "value"])
@pytest.mark.parametrize("side", [1, -1])
def test_a_value_moved_in_its_27th_digit(part, side):
    data = record("two extrema")
    move(data["stationary"][1][part], 27, side)
    (finding,) = check_record(data)
    assert finding.verdict == "refuted" and finding.claim.startswith("stationary")


@pytest.mark.parametrize("dropped", [[0], [1], [2], [1, 2], [4]])
def test_a_dropped_extremum(dropped):
    data = record("swings")
    data["stationary"] = [p for k, p in enumerate(data["stationary"]) if k not in dropped]
    assert verdicts(data) == {("stationary", "refuted")}


def test_a_dropped_pair_of_extrema_1e_minus_20_apart():
    problem = {
        "task": "transient",
        "roots": "-1 -2 -3",
        "initial": "1/12-1e-40 -1/4+1e-40 5/4-1e-40",
    }
    data = solve(problem, digits=30)
    assert [point["kind"] for point in data["stationary"]] == ["minimum", "maximum"]
    assert verdicts(data) == set()
    assert verdicts(data | {"stationary": []}) == {("stationary", "refuted")}


def test_a_dropped_inflection():
    problem = {"task": "transient", "roots": "-1 -2 -3", "initial": "1/12 -1/4 5/4"}
    data = solve(problem, digits=30)
    assert [point["kind"] for point in data["stationary"]] == ["inflection"]
    assert verdicts(data) == set()
    assert verdicts(data | {"stationary": []}) == {("stationary", "refuted")}


@pytest.mark.parametrize("kind", ["maximum", "inflection", "undecided"])
def test_a_wrong_kind(kind):
    data = record("swings")
    data["stationary"][1]["kind"] = kind
    assert verdicts(data) == {("stationary[1].kind", "refuted")}


@pytest.mark.parametrize("claimed", ["inf", "8.2"])
def test_a_false_complete_until(claimed):
    data = record("swings")  # the next point is at 8.11
    data["problem"]["until"], data["status"] = None, "undecided"
    assert verdicts(data | {"complete_until": {"lo": "8.1", "hi": "8.1"}}) == set()
    data["complete_until"] = {"lo": claimed, "hi": claimed}
    assert verdicts(data) == {("stationary", "refuted")}


def cut(data, count, end):
    return data | {
        "stationary": data["stationary"][:count],
        "complete_until": {"lo": end, "hi": end},
    }


@pytest.mark.parametrize(("count", "end"), [(0, "0"), (1, "0.5"), (2, "1e6")])
def test_a_short_list_is_owed_whole(count, end):
    data = cut(record("two extrema"), count, end)
    assert verdicts(data) == {("complete_until", "refuted")}
    assert verdicts(data | {"status": "undecided"}) == set()


def test_an_endless_list_owes_ten_points():
    data = solve({"task": "transient", "den": "1 1 4", "initial": "1 0"}, digits=8)
    assert verdicts(cut(data, 10, "15")) == set()
    assert verdicts(cut(data, 9, "14")) == {("complete_until", "refuted")}
    assert verdicts(cut(data, 10, "14")) == {("complete_until", "refuted")}


def test_a_list_owes_the_points_up_to_its_extremes():
    # t e^(-t/40) sin t, which is largest near t = 40
    roots = "-1/40+j -1/40+j -1/40-j -1/40-j"
    data = solve({"task": "transient", "roots": roots, "num": "2 1/20"}, digits=8)
    assert len(data["stationary"]) > 11 and verdicts(data) == set()
    assert verdicts(cut(data, 11, "31")) == {("complete_until", "refuted")}


def test_a_list_of_crossings_is_owed_too():
    data = solve({"task": "transient", "den": "1 3 2", "initial": "0 1", "levels": "0.1"}, digits=8)
    data["crossings"][0] |= {"points": [], "complete_until": {"lo": "0", "hi": "0"}}
    assert verdicts(data) == {("crossings[0].complete_until", "refuted")}


def test_a_value_that_is_not_zero_is_owed_its_digits():
    problem = {"task": "transient", "den": "1 3 2", "initial": "0 1", "at": "1e-40 0"}
    data, nearly_zero = solve(problem, digits=30), {"lo": "-1e-35", "hi": "1e-35"}
    data["samples"][1]["values"] = [nearly_zero]
    assert verdicts(data) == set()
    data["samples"][0]["values"] = [nearly_zero]
    assert verdicts(data) == {("samples[0].values[0]", "refuted")}
    assert verdicts(data | {"status": "undecided"}) == set()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["everything", "step", "residue", "subsystems"])
def test_no_key_can_be_removed(name):
    data = record(name)
    keys = [place for place in places(data) if isinstance(place[-1], str)]
    keys += [(key,) for key in data.keys() - NO_CLAIMS]
    kinds = {tuple(part for part in place if isinstance(part, str)): place for place in keys}
    for *parents, key in kinds.values():
        changed = record(name)
        del reduce(getitem, parents, changed)[key]
        assert check_record(changed), (*parents, key)


def test_a_warning_cannot_be_removed():
    data = solve({"task": "step", "num": "1 -1", "den": "1 0 -1"}, digits=8)
    assert verdicts(data) == set()
    assert verdicts(data | {"warnings": []}) == {("warnings", "refuted")}


def test_a_false_complete_until_with_a_late_extremum():
    data = solve({"task": "transient", "roots": "-1 -1.001", "initial": "1-1e-40 -1.001+1e-40"})
    assert float(data["stationary"][0]["time"]["lo"]) > 90_000
    assert verdicts(data | {"stationary": []}) == {("stationary", "refuted")}


def test_a_later_equal_peak_is_not_the_first():
    data = solve(PROBLEMS["periodic"] | {"until": "10"})
    data["peak"]["time"] = data["stationary"][3]["time"]
    assert verdicts(data) == {("peak.time", "refuted")}


def test_an_overshoot_of_1e_minus_4000_is_not_zero():
    data = record("tiny overshoot")
    data["metrics"]["Peak"] = {"lo": "1", "hi": "1"}
    assert verdicts(data) == {("metrics.Peak", "refuted")}


@pytest.mark.slow
def test_width_and_null_are_claims_only_in_a_certified_record():
    data = record("step")
    data["metrics"] |= {"Peak": {"lo": "0", "hi": "9"}, "RiseTime": None}
    assert verdicts(data) == {("metrics.Peak", "refuted"), ("metrics.RiseTime", "refuted")}
    assert verdicts(data | {"status": "undecided"}) == set()
    data["metrics"]["Peak"] = {"lo": "8", "hi": "inf"}
    assert verdicts(data | {"status": "undecided"}) == {("metrics.Peak", "refuted")}


def test_a_certified_enclosure_has_its_digits():
    data = record("constant")
    data["peak"]["value"] = {"lo": "2", "hi": "2." + "0" * 29 + "2"}
    assert verdicts(data) == set()
    data["peak"]["value"]["hi"] += "1"
    assert verdicts(data) == {("peak.value", "refuted")}


def test_an_undecided_point_stands_for_all_within_it():
    data = record("swings") | {"status": "undecided"}
    vague = {"time": {"lo": "1", "hi": "4"}, "value": {"lo": "-1", "hi": "1"}, "kind": "undecided"}
    data["stationary"][1:3] = [vague]
    assert verdicts(data) == set()
    vague["count"] = 5
    assert verdicts(data) == {("stationary[1].count", "unconfirmed")}
    vague["value"]["lo"] = "0"
    assert verdicts(data) == {("stationary[1].value", "refuted")}


def test_completeness_without_a_list_is_not_confirmed():
    data = record("swings") | {"status": "undecided", "stationary": None}
    assert {verdict for _, verdict in verdicts(data)} == {"unconfirmed"}
    assert verdicts(data | {"complete_until": None}) == set()


def test_roots_may_come_in_any_order_but_not_twice():
    data = record("two extrema")
    data["modes"].reverse()
    assert verdicts(data) == set()
    data["modes"][0] = data["modes"][1]
    assert verdicts(data) == {("modes[1]", "refuted")}


def test_roots_closer_than_the_digits_are_matched():
    problem = {"task": "residue", "system": "1/((s+1/3)(s+1/3+1e-40)(s+1/3+3e-40))"}
    assert verdicts(solve(problem, digits=10)) == set()


def test_a_double_must_be_the_nearest():
    data = record("negative gain")
    data["metrics"]["SteadyStateValue"]["double"] = -3.0
    data["metrics"]["Peak"]["double"] = peak = float(data["metrics"]["Peak"]["lo"])
    assert verdicts(data) == set()
    data["metrics"]["Peak"]["double"] = math.nextafter(peak, 0)
    assert verdicts(data) == {("metrics.Peak.double", "refuted")}
    data["metrics"]["Peak"]["double"] = None
    assert verdicts(data) == {("metrics.Peak.double", "refuted")}


def test_binary64_is_a_claim():
    assert verdicts(record("two extrema") | {"binary64": True}) == set()
    assert verdicts(record("light damping") | {"binary64": True}) == {("binary64", "refuted")}


def test_the_problem_in_doubles_is_a_claim():
    data = record("everything")
    roots = [{"re": re, "im": 0.0} for re in (-1.0, -1.0, -2.0)]
    roots += [{"re": -1.0, "im": side * math.sqrt(3)} for side in (1, -1)]
    doubles = {"roots": roots, "until": 5.0, "levels": [0.0, 0.1]}
    assert verdicts(data | {"doubles": doubles}) == set()
    for change, finding in [
        ({"levels": [0.0, math.nextafter(0.1, 0)]}, ("doubles.levels[1]", "refuted")),
        ({"levels": [0.0]}, ("doubles.levels", "refuted")),
        ({"roots": [*roots[:4], roots[3]]}, ("doubles.roots[4].im", "refuted")),
        ({"den": [1.0]}, ("doubles.den", "unconfirmed")),
    ]:
        assert verdicts(data | {"doubles": doubles | change}) == {finding}


def test_a_certified_step_record_owes_its_ise():
    assert verdicts(record("negative gain") | {"integrals": {}}) == {("", "unreadable")}


def test_what_the_checker_has_no_test_for_is_never_passed():
    data = record("step")
    data["metrics"]["DelayTime"] = {"lo": "1", "hi": "1"}
    assert verdicts(data) == {("metrics.DelayTime", "unconfirmed")}
    for change in ({"padding": "1"}, {"task": "bode"}, {"convention": "other"}):
        data = record("step")
        data["problem"] |= change
        assert verdicts(data) == {("", "unconfirmed")}
    assert verdicts(record("step") | {"format": 2}) == {("", "unconfirmed")}


@pytest.mark.parametrize("effort", [1e-6, 1e-5, 1e-4, 1e-3])
def test_a_starved_check_is_unconfirmed_and_never_wrong(effort):
    data = record("step")
    assert {verdict for _, verdict in verdicts(data, effort)} == {"unconfirmed"}
    move(data["metrics"]["SettlingTime"], 27)
    assert {claim for claim, _ in verdicts(data, effort)} & {"", "metrics.SettlingTime"}


@pytest.mark.parametrize("junk", [None, 7, "x", [], {}, [[]], True])
@pytest.mark.parametrize("name", ["swings", "negative gain", "residue"])
def test_junk_in_any_key_is_reported(name, junk):
    data = record(name)
    for key in data.keys() - {"reasons", "warnings"}:
        if data[key] != junk:
            assert check_record(data | {key: junk}), key
    for key in {"den", "digits", "task"}:
        if (key, junk) != ("digits", 7):
            assert check_record(data | {"problem": data["problem"] | {key: junk}}), key
