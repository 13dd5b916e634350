"""Results of format 1, as they were stored, must open and hold in every later release."""

import json
from pathlib import Path

import pytest

import extremal
from extremal import Enclosure


def solved_again(problem):
    task, problem = problem["task"], {k: v for k, v in problem.items() if k != "task"}
    if task == "transient":
        return extremal.analyze(**problem)
    system = (problem.pop("num"), problem.pop("den"))
    if task == "step":
        return extremal.step(system, **problem, integrals=True)
    return extremal.residue(system, **problem)


def assert_holds(stored, fresh):
    """Everything stored is still there, and means the same. New keys may have come."""
    if isinstance(stored, dict) and set(stored) == {"lo", "hi"}:
        assert Enclosure.from_json(stored, 50).overlaps(Enclosure.from_json(fresh, 50))
    elif isinstance(stored, dict):
        for key in stored:
            assert_holds(stored[key], fresh[key])
    elif isinstance(stored, list):
        for old, new in zip(stored, fresh, strict=True):
            assert_holds(old, new)
    else:
        assert stored == fresh


@pytest.mark.parametrize("name", ["analyze", "step", "residue"])
def test_a_stored_result_reads_back_and_verifies(name, run):
    path = Path(__file__).parent / "samples" / f"{name}-1.json"
    stored = json.loads(path.read_text())
    assert_holds(stored, solved_again(stored["problem"]).to_json())
    assert run("verify", path)[0] == 0
