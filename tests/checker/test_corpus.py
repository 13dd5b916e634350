"""A seeded sample of the corpus. .ci/steps/verify.sh checks all of it."""

import json
import random

import pytest
from falsifying import falsifications

from extremal.checker.claims.record import check_record
from extremal.reference import corpus_directory

TASKS = sorted(path.stem for path in corpus_directory().glob("*.jsonl"))


@pytest.mark.parametrize("task", TASKS)
def test_a_sample_is_confirmed(run, task):
    size = {"transient": 25, "step": 25, "step-delay": 1}.get(task, 10)
    path = corpus_directory() / f"{task}.jsonl"
    status, out, _ = run("verify", path, "--sample", size, "--seed", 6, "--json")
    report = json.loads(out)
    assert (report["reasons"], report["confirmed"], status) == ([], size, 0)


@pytest.mark.slow
@pytest.mark.parametrize("task", TASKS)
def test_every_case_is_refuted_with_one_claim_falsified(task):
    rng, passed = random.Random(6), []
    lines = (corpus_directory() / f"{task}.jsonl").read_text(encoding="utf-8").splitlines()
    for line in lines[:: 6 if task == "step-delay" else 1]:  # those take half a second each
        # Without its doubles a moved enclosure has to be caught for what it is.
        claims = json.loads(line, object_hook=without_doubles)
        place, changed = next(falsifications(claims, rng))
        if "refuted" not in {finding.verdict for finding in check_record(changed)}:
            passed.append((claims["id"], place))
    assert passed == []


def without_doubles(data):
    return {key: value for key, value in data.items() if key not in ("double", "doubles")}
