"""The lists of mutants fit the source, and the runner tells a caught mutant from any other."""

import subprocess
import sys

import pytest
from mutants import run as runner


def test_every_mutant_changes_one_place_and_names_tests_that_exist():
    faults = []
    for mutant in runner.load():
        try:
            mutant.source(runner.ROOT)
            for test in mutant.tests:
                file, *names = test.partition("[")[0].split("::")
                text = (runner.ROOT / file).read_text(encoding="utf-8")
                if names and f" {names[-1]}" not in text:
                    raise ValueError(f"there is no {test}")
        except (OSError, ValueError) as error:
            faults.append(f"{mutant.area}: {mutant.name}: {error}")
    assert faults == []


@pytest.mark.slow
def test_only_a_failing_test_catches_a_mutant(tmp_path):
    source = "def bound(x):\n    return x + 1\n"
    expected = {
        "x + 0": "caught",
        "x + 2": "SURVIVED",
        "y": "BROKEN",
        "x +": "BROKEN",
        "x + 1\n1 / 0": "BROKEN",
        "any(iter(int, 1))": "TIMED OUT",
    }
    entry = "[[mutant]]\nname = '{}'\nfile = '__init__.py'\nold = 'x + 1'\nnew = '''{}'''\n"
    entry += "tests = ['tests/test_bound.py::{}']\n"
    files = {
        "src/extremal/__init__.py": source,
        "tests/test_bound.py": "from extremal import bound\n"
        "def test_bound(): assert bound(1) > 1\n"
        "def test_wrong(): assert bound(1) > 5\n",
        "tests/mutants/a.toml": "".join(
            entry.format(k, new, "test_bound") for k, new in enumerate(expected)
        ),
        "tests/mutants/b.toml": entry.format("b", "x", "test_wrong"),
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    command = [sys.executable, runner.__file__, "--root", tmp_path, "--timeout", "5"]
    done = subprocess.run(command, capture_output=True, text=True)
    words = {line[-1]: line[:9].strip() for line in done.stdout.splitlines() if " s  a: " in line}
    assert words == {str(k): word for k, word in enumerate(expected.values())}
    assert "BROKEN b: the tests do not pass" in done.stdout
    assert "1 of 7 mutants caught" in done.stdout
    assert done.returncode == 1
    assert (tmp_path / "src/extremal/__init__.py").read_text() == source
