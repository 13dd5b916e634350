"""A seeded sample of the corpus. .ci/steps/verify.sh checks all of it."""

import json
import random

import pytest
from falsifying import falsifications

from extremal.checker.claims.record import check_record
from extremal.reference import TASKS, corpus_directory, load_corpus


@pytest.mark.parametrize("task", TASKS)
def test_a_sample_is_confirmed(run, task):
    size = 25 if task in ("transient", "step") else 10
    path = corpus_directory() / f"{task}.jsonl"
    status, out, _ = run("verify", path, "--sample", size, "--seed", 6, "--json")
    report = json.loads(out)
    assert (report["reasons"], report["confirmed"], status) == ([], size, 0)


@pytest.mark.slow
@pytest.mark.parametrize("task", TASKS)
def test_every_case_is_refuted_with_one_claim_falsified(task):
    rng, passed = random.Random(6), []
    for case in load_corpus(task):
        # Without its doubles a moved enclosure has to be caught for what it is.
        claims = json.loads(json.dumps(case), object_hook=without_doubles)
        place, changed = next(falsifications(claims, rng))
        if "refuted" not in {finding.verdict for finding in check_record(changed)}:
            passed.append((case["id"], place))
    assert passed == []


def without_doubles(data):
    return {key: value for key, value in data.items() if key not in ("double", "doubles")}
