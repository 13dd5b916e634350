import math
import subprocess
import sys

import float_solvers
import pytest
from hypothesis import given, settings

import extremal
from extremal import strategies
from extremal.reference import load_corpus
from extremal.testing import KnownFailureWarning, assert_close, assert_corpus, assert_correct

pytest_plugins = ["pytester"]

STEP = {"num": [1], "den": [1, 1, 1]}


def final_value(num, den):
    return {"SteadyStateValue": num[-1] / den[-1]}


def test_assert_close():
    time = extremal.analyze(den=[1, 6, 11, 6], initial=[1, 1, 3]).peak.time
    assert_close(math.log(2), time, rtol=1e-15, atol=0)
    for wrong in (math.nan, None, 0.7, "[0, 0.5]", "[-inf, inf]"):
        with pytest.raises(AssertionError):
            assert_close(wrong, time)
    with pytest.raises(extremal.InputError, match="enclosure"):
        assert_close(time, 0.7)


@settings(max_examples=8)
@given(strategies.systems(max_order=3))
def test_drawn_systems_can_be_passed_as_they_are(system):
    assert_correct(final_value, system, rtol=1e-15)


def test_a_failure_carries_a_reproduction_that_fails_again():
    def wrong(num, den):
        return {"Overshoot": 16}

    with pytest.raises(AssertionError, match="Overshoot: wrong value") as first:
        assert_correct(wrong, STEP, rtol=1e-3)
    with pytest.raises(AssertionError) as again:
        exec(str(first.value).partition("reproduce")[2].strip(), globals(), {"wrong": wrong})
    assert str(again.value) == str(first.value)


def test_the_functions_exception_is_the_cause():
    with pytest.raises(AssertionError, match="crash") as caught:
        assert_correct(lambda num, den: 1 / 0, STEP)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_nothing_compared_is_no_pass():
    with pytest.raises(AssertionError, match="nothing was compared"):
        assert_correct(float_solvers.transient, STEP)
    with pytest.raises(AssertionError, match="Peak: missing"):
        assert_correct(final_value, STEP, quantities=["Peak", "SteadyStateValue"])


@pytest.mark.parametrize(
    "function",
    [
        lambda den, num: num[0] / den[-1],
        lambda b, a: b[0] / a[-1],
        lambda system: system[0][0] / system[1][-1],
        lambda problem: problem["num"][0] / problem["den"][-1],
        lambda *both: both[0][0] / both[1][-1],
        lambda **named: named["num"][0] / named["den"][-1],
        lambda num, /, *, den, other=0: num.pop() / den.pop() + other,
    ],
)
def test_ways_to_take_a_problem(function):
    assert_correct(function, {"num": [3], "den": [1, 4]}, quantities="SteadyStateValue")


def test_assert_corpus_with_known_failures(tmp_path):
    options = {"sample": 12, "allow_ill_conditioned": True}
    with pytest.raises(AssertionError, match="the sign is reversed"):
        assert_corpus(float_solvers.printed_sign, "amplitudes", **options)
    known = tmp_path / "known.txt"
    known.write_text("* A wrong-value\n")
    assert_corpus(float_solvers.printed_sign, "amplitudes", known_failures=known, **options)
    with pytest.warns(KnownFailureWarning, match="line 1"):
        assert_corpus(
            lambda problem: extremal.reference.solve({k: problem[k] for k in KEYS}),
            "amplitudes",
            known_failures=known,
            sample=2,
        )


KEYS = ("task", "roots", "initial")


def test_the_plugin_runs_a_test_for_each_case(pytester):
    names = [case["id"] for case in load_corpus("conditions") if case["tau"]][:4]
    pytester.makefile(".txt", known=f"'{names[1]}' tau\n")
    pytester.makepyfile(f"""
        import pytest
        def tau(id, den):
            if id == {names[3]!r}:
                raise NotImplementedError
            return {{"tau": den[-2] / den[-1] + (id != {names[0]!r})}}
        @pytest.mark.extremal("conditions", ids={names!r}, known_failures="known.txt")
        def test_tau(extremal_case):
            extremal_case.check(tau)
    """)
    result = pytester.runpytest_subprocess("--strict-markers")
    result.assert_outcomes(passed=1, xfailed=1, failed=1, skipped=1)


@pytest.mark.slow
def test_the_plugin_fails_a_test_that_skipped_every_case(pytester):
    pytester.makepyfile("""
        import pytest
        @pytest.mark.extremal("step", sample=2)
        def test_step(extremal_case):
            extremal_case.check(lambda roots: None)
    """)
    result = pytester.runpytest_subprocess()
    assert result.ret == 1
    result.stdout.fnmatch_lines(["FAILED *test_step: nothing was compared"])


def test_the_plugin_imports_nothing_until_it_is_used(pytester):
    pytester.makepyfile("""
        import sys
        def test_other_project():
            ours = {name for name in sys.modules if name.startswith(("extremal", "flint"))}
            tables = {"extremal.moved", "extremal.registry", "extremal.report"}  # of names only
            assert ours == {"extremal", "extremal.pytest_plugin", *tables}
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_the_assertions_need_neither_pytest_nor_hypothesis():
    code = "import sys, extremal.testing; assert not {'pytest', 'hypothesis'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.slow
def test_the_plugin_takes_a_golden_file_of_ones_own(pytester, run):
    pytester.makefile(".csv", plants="id,num,den\nmotor,2,1 4\nbad,x,1\ntank,3,1 1\n")
    run("generate", "plants.csv", "--out", "golden.jsonl")
    pytester.makepyfile("""
        import pytest
        @pytest.mark.extremal(problems="golden.jsonl")
        def test_gain(extremal_case):
            extremal_case.check(lambda num, den: {"SteadyStateValue": num[0]})
    """)
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1, warnings=1)
    result.stdout.fnmatch_lines(["*leaving out 'bad'*", "FAILED *test_gain?motor?*"])
    with pytest.warns(UserWarning, match="leaving out"):
        assert_corpus(final_value, problems=pytester.path / "golden.jsonl")
