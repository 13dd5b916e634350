import json
from decimal import Decimal

import pytest
from click.testing import CliRunner

from extremal.reference import condition, load_corpus, solve
from extremal.reference.condition import condition_of
from extremal.reference.golden import building, records
from extremal.reference.golden.records import nearest_doubles, record_of, stored
from extremal.tasks.description import named

SWING = named("transient", "swing", "trap", den="1 1 4", initial="1 1")
LAG = named("step", "lag", "trap", num="1", den="0.1 1")


def test_the_bytes_do_not_follow_the_last_digits_of_the_engine(monkeypatch):
    first = record_of(SWING)
    monkeypatch.setattr(records, "_WORKING_DIGITS", 93)
    assert record_of(SWING) == first


def test_an_endless_list_is_ended_between_two_points():
    record = record_of(SWING)
    assert (record["problem"]["until"], len(record["stationary"])) == ("7.5", 5)
    assert record["complete_until"] == {"lo": "7.5", "hi": "7.5", "double": 7.5}


@pytest.mark.parametrize(
    ("low", "high", "wanted"),
    [
        ("0." + "3" * 70, "0." + "3" * 69 + "4", ("0." + "3" * 52, "0." + "3" * 51 + "4", 1 / 3)),
        ("-0." + "6" * 60, "-0." + "6" * 60, ("-0." + "6" * 51 + "7", "-0." + "6" * 52, -2 / 3)),
        ("-1e-80", "3e-75", ("-1e-52", "1e-52", None)),
        ("1e400", "1e400", ("1e400", "1e400", None)),
        ("-inf", "-inf", ("-inf", "-inf", None)),
        (str(2**53 + 1), str(2**53 + 1), (str(2**53 + 1), str(2**53 + 1), 2.0**53)),
        (str(2**53 + 1), f"{2**53 + 1}.1", (str(2**53 + 1), f"{2**53 + 1}.1", None)),
    ],
)
def test_rounding_is_outward_and_a_double_is_given_only_if_decided(low, high, wanted):
    found = stored({"lo": low, "hi": high})
    assert (Decimal(found["lo"]), Decimal(found["hi"])) == tuple(map(Decimal, wanted[:2]))
    assert found["double"] == wanted[2]


def test_the_doubles_of_a_problem():
    problem = {"roots": ["-1/3+sqrt(2)*j"], "initial": ["0.1", "?"], "until": None, "digits": 50}
    assert nearest_doubles(problem) == {
        "roots": [{"re": -1 / 3, "im": 2**0.5}],
        "initial": [0.1, None],
    }


@pytest.mark.parametrize("power", [4, 12, 24])
def test_the_condition_estimate_follows_a_known_condition_number(power):
    """A_1 = -s_2/(s_1 - s_2) has the condition number 2/gap, to first order in the gap."""
    problem = {"task": "amplitudes", "roots": f"-1 -1-2^-{power}", "initial": "1 0"}
    assert 2**power / 5 < condition_of(solve(problem))["A"] < 2**power * 80


def test_an_ill_posed_quantity_is_told_from_the_others():
    """Rounding can make a critically damped system overshoot, but hardly moves its rise."""
    found = condition_of(solve({"task": "step", "num": "1", "den": "1 2 1"}))
    assert (found["metrics.PeakTime"], found["metrics.RiseTime"] <= 100) == ("inf", True)
    (touching,) = load_corpus("transient", ids="*/tangencies/0-1")
    assert touching["condition"]["stationary.time"] == "inf"


def test_points_that_a_nudge_adds_far_out_do_not_spoil_the_listed_ones():
    found = condition_of(solve({"task": "transient", "den": "1 2 1", "initial": "1 1"}))
    assert found["stationary.time"] <= 100


@pytest.fixture
def build(tmp_path, monkeypatch):
    def build(*cases, options=()):
        def cases_of(task):
            return [case for case in cases if case.id.startswith(f"{task.name}/")]

        monkeypatch.setattr(building, "cases_of", cases_of)
        return CliRunner().invoke(building.command, [str(tmp_path), "--jobs=1", *options])

    return build


def test_a_rebuild_may_add_cases_but_not_lose_or_change_an_id(build, tmp_path):
    assert build(LAG).exit_code == build(LAG, SWING).exit_code == 0
    files = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert json.loads(files[tmp_path / "step.jsonl"]) == record_of(LAG)
    for cases in ([SWING], [SWING, named("step", "lag", "trap", num="2", den="1 1")]):
        result = build(*cases)
        assert (result.exit_code, "such as step/lag" in result.output) == (1, True)
        assert {file: file.read_bytes() for file in tmp_path.iterdir()} == files


def test_a_case_without_an_answer_stops_the_build(build, tmp_path):
    result = build(LAG, named("step", "improper", "trap", num="1 1", den="1"))
    assert (result.exit_code, "step/improper: " in result.output) == (1, True)
    assert not list(tmp_path.iterdir())


def test_a_well_posed_peak_is_rated_whatever_the_budget(monkeypatch):
    """A nudge parts the equal real parts, and whether y ever overshoots is then hard to say."""
    result = solve({"task": "step", "num": "65 80 64", "den": "128 48 516 64"})
    found = condition_of(result)
    assert (found["metrics.Peak"], found["metrics.PeakTime"]) == (10, "inf")
    monkeypatch.setattr(condition, "_EFFORT", 0.01)
    assert condition_of(result) == found
