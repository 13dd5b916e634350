import math
import random
from collections import Counter
from copy import deepcopy
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from extremal import InputError
from extremal.formats.schema import corpus_schema
from extremal.reference import TASKS, corpus_directory, flag_notes, load_corpus, solve
from extremal.reference.golden.definitions import cases_of
from extremal.reference.golden.flags import NOTES
from extremal.tasks.generators.recipes import PATTERNS
from extremal.tasks.table import TASK_TABLE, problem_of

ROOT = Path(__file__).parents[2]
CASES = load_corpus(TASK_TABLE)
BY_ID = {case["id"]: case for case in CASES}
ADDED = ("id", "source", "binary64", "doubles", "condition", "flags")
SCHEMA = corpus_schema(50)


def of_task(task):
    return [case for case in CASES if case["id"].startswith(f"{task}/")]


def sample(task, count):
    return random.Random(task).sample(of_task(task), min(count, len(of_task(task))))


def enclosures(value):
    if isinstance(value, dict) and "lo" in value:
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from enclosures(item)


def ends(enclosure):
    return Decimal(enclosure["lo"]), Decimal(enclosure["hi"])


def is_tight(enclosure, digits):
    low, high = ends(enclosure)
    with localcontext(prec=200):
        size = 1 if low <= 0 <= high else max(abs(low), abs(high))
        return low == high or 0 < (high - low).scaleb(digits) <= size < math.inf


def differences(stored, fresh, path=""):
    """The paths at which a fresh answer is too wide, misses the stored one, or is another."""
    if isinstance(stored, dict) and isinstance(fresh, dict) and "lo" in stored:
        (a, b), (c, d) = ends(stored), ends(fresh)
        return [] if a <= d and c <= b and is_tight(fresh, 50) else [path]
    if isinstance(stored, dict) and isinstance(fresh, dict) and stored.keys() <= fresh.keys():
        pairs = [(stored[key], fresh[key], f"{path}.{key}") for key in stored]
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        pairs = [(a, b, f"{path}[{k}]") for k, (a, b) in enumerate(zip(stored, fresh, strict=True))]
    else:
        return [] if stored == fresh else [path]
    return [found for pair in pairs for found in differences(*pair)]


def regressions(case):
    claims = {key: x for key, x in case.items() if key not in (*ADDED, "reasons", "warnings")}
    return differences(claims, solve(problem_of(case)), case["id"])


@pytest.mark.parametrize("task", TASK_TABLE)
def test_a_sample_is_recomputed(task):
    assert [
        path for case in sample(task, 30 if task in TASKS else 4) for path in regressions(case)
    ] == []


@pytest.mark.slow
@pytest.mark.parametrize("task", TASK_TABLE)
def test_every_case_is_recomputed_and_fits_the_schema(task):
    validator = Draft202012Validator(SCHEMA)
    for case in of_task(task):
        validator.validate(case)
        assert regressions(case) == []


def test_a_regression_would_be_seen():
    case = deepcopy(BY_ID["transient/paper/gz2016b-fig5"])
    case["peak"]["time"]["lo"] = case["peak"]["time"]["hi"] = case["peak"]["time"]["lo"][:50]
    case["stationary"][0]["kind"] = "minimum"
    case["modes"].pop()
    found = [path.removeprefix(case["id"]) for path in regressions(case)]
    assert found == [".modes", ".stationary[0].kind", ".peak.time"]
    assert differences({"lo": "1", "hi": "1"}, {"lo": "1", "hi": "1." + "0" * 48 + "1"}) == [""]


def test_size_and_share_of_exact_inputs():
    assert len(BY_ID) == len(CASES) >= 2000
    assert sum(file.stat().st_size for file in corpus_directory().iterdir()) < 25_000_000
    assert sum(case["binary64"] for case in CASES) > 0.9 * len(CASES)


def test_the_files_hold_the_defined_cases_and_flags():
    assert {case.id for task in TASK_TABLE.values() for case in cases_of(task)} == BY_ID.keys()
    assert flag_notes() == NOTES
    assert {flag for case in CASES for flag in case["flags"]} == NOTES.keys()


def test_every_enclosure_has_50_digits_and_its_nearest_double():
    undecided = 0
    for enclosure in enclosures(CASES):
        assert is_tight(enclosure, 50), enclosure
        low, high = map(float, ends(enclosure))
        assert enclosure["double"] == (low if low == high and math.isfinite(low) else None)
        undecided += low != high
    assert undecided < 20


def test_binary64_marks_the_cases_whose_doubles_are_exact():
    seen = Counter()
    for case in of_task("step"):
        texts = case["problem"]["num"] + case["problem"]["den"]
        if not any("sqrt" in text for text in texts):
            exact = list(map(Fraction, texts))
            doubles = case["doubles"]["num"] + case["doubles"]["den"]
            assert doubles == list(map(float, exact))
            assert case["binary64"] == (doubles == exact)
            seen[case["binary64"]] += 1
    assert seen.keys() == {True, False}


@pytest.mark.parametrize("task", TASKS)
def test_each_task_has_orders_2_to_5(task):
    problems = [case["problem"] for case in of_task(task)]
    orders = Counter(len(p["roots"]) if "roots" in p else len(p["den"]) - 1 for p in problems)
    assert min(orders[n] for n in range(2, 6)) >= 10


def test_transients_have_every_root_pattern_up_to_order_5():
    def pattern(modes, side):
        chosen = [
            m
            for m in modes
            if (m["root"]["im"]["double"] > 0, m["root"]["im"]["double"] == 0) == side
        ]
        return tuple(sorted((mode["multiplicity"] for mode in chosen), reverse=True))

    modes = [case["modes"] for case in of_task("transient")]
    assert len(PATTERNS) == 1 + 3 + 4 + 9 + 12
    assert {(pattern(m, (False, True)), pattern(m, (True, False))) for m in modes} >= set(PATTERNS)


@pytest.mark.parametrize(
    ("name", "index", "printed"),
    [
        ("gz2014-fig1", 0, "2.4142135"),
        ("gz2016a-fig3", 0, "2.302983683"),
        ("gz2016a-fig4", 0, "2.101652954"),
        ("gz2016a-fig5", 0, "2.32549596"),
        ("gz2016a-fig6", 0, "2.272247399"),
        ("gz2016b-fig5", 0, "0.69314718"),
        ("gz2016b-fig6", 1, "0.863379"),
        ("gz2016b-fig8", 0, "1.471779"),
        ("gz2016b-fig9", 3, "5.03413953"),
        ("gz2016b-fig10", 2, "0.474964164"),
    ],
)
def test_the_papers_examples_have_their_printed_times(name, index, printed):
    time = BY_ID[f"transient/paper/{name}"]["stationary"][index]["time"]["double"]
    assert time == pytest.approx(float(printed), abs=10.0 ** (2 - len(printed)))


def test_planted_features_are_there():
    def kinds(case):
        return [point["kind"] for point in case["stationary"]]

    assert all("inflection" in kinds(case) for case in load_corpus("transient", "tangencies"))
    assert {len(kinds(case)) for case in load_corpus("transient", "near-tangencies")} == {0, 2}
    assert all(case["cancelled"] for case in load_corpus("step", "cancellations"))
    for case in load_corpus("transient", "ties"):
        first, _, third = case["stationary"][:3]
        assert first["value"]["double"] == third["value"]["double"]


@pytest.mark.parametrize("task", TASK_TABLE)
def test_a_sample_fits_the_schema(task):
    Draft202012Validator.check_schema(SCHEMA)
    for case in sample(task, 10):
        Draft202012Validator(SCHEMA).validate(case)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda case: case.pop("stationary"),
        lambda case: case.update(format=2),
        lambda case: case.update(metrics={}),
        lambda case: case["problem"].update(den=["1", "1"]),
        lambda case: case["peak"]["value"].update(lo=1.5),
        lambda case: case["stationary"][0].update(kind="saddle"),
    ],
)
def test_the_schema_rejects_a_spoilt_case(spoil):
    case = deepcopy(BY_ID["transient/paper/gz2016b-fig5"])
    spoil(case)
    assert not Draft202012Validator(SCHEMA).is_valid(case)


def test_cases_are_selected_by_task_flag_and_id():
    chosen = load_corpus(["step", "residue"], flags="filter", ids=["*/bessel/[23]", "*/trap/*"])
    names = ["step/bessel/2", "step/bessel/3", "residue/bessel/2", "residue/bessel/3"]
    assert [case["id"] for case in chosen] == names


@pytest.mark.parametrize("wrong", [{"task": "bode"}, {"flags": "soft"}, {"ids": "step/none"}])
def test_a_selection_of_nothing_known_is_refused(wrong):
    with pytest.raises(InputError, match=next(iter(wrong.values()))):
        load_corpus(**{"task": "design"} | wrong)


def test_the_manual_shows_the_counts_as_they_are():
    page = (ROOT / "docs/corpus.md").read_text(encoding="utf-8")
    assert f"{len(load_corpus()):,} " in page
    for task in TASKS:
        assert f"| `{task}` | {len(of_task(task))} |" in page
