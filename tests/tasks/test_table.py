"""Every part of the package knows every task, and a new kind reaches only those who ask."""

import json

import pytest
from click.testing import CliRunner
from hypothesis import find
from jsonschema import Draft202012Validator

from extremal import InputError, strategies
from extremal.checker.claims.record import check_record
from extremal.formats.schema import corpus_schema
from extremal.reference import TASKS, corpus, load_corpus, solve
from extremal.reference.families import family_problems
from extremal.reference.golden import building, records
from extremal.reference.golden.definitions import cases_of
from extremal.reference.golden.flags import NOTES
from extremal.tasks.description import Sampling, named
from extremal.tasks.inputs import INPUTS
from extremal.tasks.step import STEP
from extremal.tasks.table import TASK_TABLE, task_of

each_task = pytest.mark.parametrize("task", TASK_TABLE.values(), ids=TASK_TABLE)


def test_loops_over_the_tasks_see_only_the_released_ones():
    assert (
        *("transient", "step", "residue", "vandermonde"),
        *("amplitudes", "conditions", "subsystems", "design"),
    ) == TASKS


@each_task
def test_the_checker_confirms_a_case_of_every_task(task):
    case = min(load_corpus(task.name), key=lambda case: len(str(case)))
    assert list(check_record(case, 1)) == []


@each_task
def test_a_description_is_consistent(task):
    assert {*task.required, *task.marks, *task.sampling.choices} <= {*task.keys}
    assert {*task.inputs} <= INPUTS.keys()
    assert task.counts.keys() <= task.families.keys() & NOTES.keys()
    assert task_of(find(strategies.problems(task.name), bool)) is task


@each_task
def test_the_quantities_are_the_keys_of_the_answer(task):
    (row,) = family_problems(next(iter(task.counts)), task.name, 1)
    result = solve(row.problem, 5)
    assert task_of(result["problem"]) is task
    described = {path.partition(".")[0] for path, x in task.quantities.items()}
    optional = {path for path, member in task.quantities.items() if member.may_be_absent}
    assert described - optional <= result.keys()
    assert result.keys() - described == {"format", "problem", "status", "reasons"}


def test_an_unknown_task_is_an_error_everywhere():
    for use in (load_corpus, strategies.problems, lambda name: family_problems("stiff", name, 1)):
        with pytest.raises(InputError, match="'bode' is not one of"):
            use("bode")


@pytest.fixture
def variant(monkeypatch):
    """Any input can mark a kind."""
    base = TASK_TABLE["transient"]
    kind = base.variant(
        "levels",
        ("levels",),
        summary="Transients with a level.",
        pose=lambda plant, random: base.pose(plant, random) | {"levels": ["1/4"], "until": "2"},
        sampling=Sampling("transient", choices={"levels": [[0.25]]}),
        counts={"distinct": 2},
        cases=lambda: [kind.case("lag", "trap", den="1 1", initial="1", levels="0.5")],
    )
    monkeypatch.setitem(TASK_TABLE, kind.name, kind)
    return kind


def test_a_variant_has_a_file_of_its_own_that_is_loaded_only_by_name(
    variant, tmp_path, monkeypatch
):
    lines = [building.line_of(case) for case in cases_of(variant)]
    for name in TASKS:
        (tmp_path / f"{name}.jsonl").touch()
    (tmp_path / "transient-levels.jsonl").write_text("".join(lines))
    (tmp_path / "flags.json").write_text(json.dumps({"flags": NOTES}))
    monkeypatch.setattr(corpus, "corpus_directory", lambda: tmp_path)
    assert load_corpus() == load_corpus("transient") == load_corpus(flags="trap") == []
    cases = load_corpus("transient-levels")
    assert [case["id"].removeprefix("transient-levels/") for case in cases] == [
        *("lag", "distinct/0-1", "distinct/0-2")
    ]
    assert load_corpus(ids="transient-levels/*") == cases
    for case in cases:
        assert case["problem"]["task"] == "transient"
        Draft202012Validator(corpus_schema(50)).validate(case)
    assert find(strategies.problems(variant.name), bool)["levels"] == [0.25]


def test_a_case_of_a_variant_cannot_slip_into_the_file_of_its_base(variant):
    with pytest.raises(InputError, match=r"belongs in transient-levels\.jsonl"):
        records.record_of(named("transient", "lag", "trap", den="1 1", initial="1", levels="0.5"))


def test_a_variant_cannot_inherit_the_problems_of_its_base():
    with pytest.raises(TypeError, match="counts, pose, sampling"):
        STEP.variant("slow", ("delay",), summary="")


def test_one_file_is_rebuilt_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(building, "cases_of", lambda task: cases_of(task)[:2])
    result = CliRunner().invoke(building.command, [str(tmp_path), "--task=design", "--jobs=1"])
    assert result.exit_code == 0
    assert {file.name for file in tmp_path.iterdir()} == {
        "design.jsonl",
        "flags.json",
        "schema.json",
    }
    rebuilt = map(json.loads, (tmp_path / "design.jsonl").read_text().splitlines())
    assert list(rebuilt) == load_corpus("design")[:2]
