"""Files that release 0.1.0 wrote must open, and mean the same, in every later release."""

import json
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import extremal
from extremal import theory
from extremal.formats.schema import corpus_schema
from extremal.moved import MOVED
from extremal.reference import TASKS, corpus, load_corpus

SAMPLES = Path(__file__).parent / "samples"
# name -> (a pickle, the JSON of what was pickled)
PICKLES = pickle.loads((SAMPLES / "results-1.pickle").read_bytes())


def loaded(name):
    return pickle.loads(PICKLES[name][0])


def assert_contains(new, old):
    """New keys may have come."""
    if isinstance(old, dict):
        for key in old:
            assert_contains(new[key], old[key])
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_contains(*pair)
    else:
        assert new == old


@pytest.mark.parametrize("name", PICKLES)
def test_a_released_pickle_loads_shows_itself_and_pickles_again(name):
    result, stored = loaded(name), json.loads(PICKLES[name][1])
    again = pickle.loads(pickle.dumps(result))
    assert (str(again), repr(again)) == (str(result), repr(result))
    if stored is None:
        assert type(result).__name__ == name
    else:
        assert_contains(theory.as_json(again), stored)


def test_a_loaded_result_is_of_todays_class_and_can_be_used():
    analysis, info = loaded("analyze"), loaded("step_info")
    assert type(analysis) is extremal.Analysis and analysis.status is extremal.Status.CERTIFIED
    assert analysis.at(1).overlaps(analysis.samples[0].values[0])
    assert "Certified to 8 digits" in str(analysis)
    assert type(info) is extremal.StepInfo and "Overshoot" in info._repr_html_()


def test_pickles_load_in_a_program_that_has_imported_nothing():
    code = (
        "import pickle, sys; samples = pickle.load(open(sys.argv[1], 'rb'));"
        "print(pickle.loads(samples['step'][0]))"
    )
    command = [sys.executable, "-c", code, SAMPLES / "results-1.pickle"]
    assert subprocess.check_output(command, text=True).strip() == str(loaded("step"))


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_name_leads_to_its_new_home(old):
    (module, _, name), (home, _, new_name) = old.partition(":"), MOVED[old].partition(":")
    module, home = import_module(f"extremal.{module}"), import_module(f"extremal.{home}")
    if name:
        assert getattr(module, name) is getattr(home, new_name)
    assert not hasattr(module, "never_there")


def test_other_missing_modules_stay_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("extremal.engine.never_there")


@pytest.mark.parametrize("task", TASKS)
def test_a_released_corpus_is_read_and_each_schema_fits_the_others_cases(task, monkeypatch):
    folder, today = SAMPLES / "corpus-1", load_corpus(task)
    released_schema = json.loads((folder / "schema.json").read_text())
    monkeypatch.setattr(corpus, "corpus_directory", lambda: folder)
    assert "stiff" in corpus.flag_notes()
    for case in load_corpus(task):
        (same,) = (other for other in today if other["id"] == case["id"])
        assert same["problem"] == case["problem"]
        Draft202012Validator(corpus_schema(50)).validate(case)
        Draft202012Validator(released_schema).validate(same)


def test_the_checker_confirms_a_released_corpus(run):
    assert run("verify", SAMPLES / "corpus-1")[0] == 0
