"""docs/guarantee.md accounts for all the code that a certificate can depend on."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "src/extremal"
ROW = re.compile(r"^\| ([^|`]+) \| (`[^|]+`) \|(?: ([\d,]+) \|)?", re.MULTILINE)
ROWS = ROW.findall((ROOT / "docs/guarantee.md").read_text(encoding="utf-8"))
LISTED = {path: part for part, paths, _ in ROWS for path in re.findall(r"`(.+?)`", paths)}


def part_of(file):
    """The row that names the file, or else the one that names its nearest folder."""
    name = file.relative_to(PACKAGE).as_posix()
    paths = [path for path in LISTED if name == path or (path[-1] == "/" and name.startswith(path))]
    return LISTED[max(paths, key=len)] if paths else None


def imported_by(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("extremal"):
            base = PACKAGE.joinpath(*node.module.split(".")[1:])
            for path in (base, *(base / alias.name for alias in node.names)):
                if path.with_suffix(".py").is_file():
                    yield path.with_suffix(".py")


def test_every_listed_path_exists():
    assert len(LISTED) > 20 and [path for path in LISTED if not (PACKAGE / path).exists()] == []


def test_all_that_an_analysis_imports_is_listed():
    folders = ("entry_points", "analysis", "optimization", "theory")
    waiting, seen = [file for name in folders for file in (PACKAGE / name).rglob("*.py")], set()
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += imported_by(file)
    assert PACKAGE / "numbers/real.py" in seen
    assert sorted(file.name for file in seen if part_of(file) is None) == []


@pytest.mark.parametrize(("part", "stated"), [(part, lines) for part, _, lines in ROWS if lines])
def test_the_stated_sizes_are_right_to_a_tenth(part, stated):
    files = [file for file in PACKAGE.rglob("*.py") if part_of(file) == part]
    lines = sum(file.read_text(encoding="utf-8").count("\n") for file in files)
    assert int(stated.replace(",", "")) == pytest.approx(lines, rel=0.1)


def test_no_analysis_uses_the_reading_code():
    """If one did, `problem` would not show a fault in the reading."""
    reading = LISTED["readers/"]
    exempt = {reading, LISTED["optimization/"], LISTED["theory/"], None}
    users = {
        file.relative_to(PACKAGE).as_posix()
        for file in PACKAGE.rglob("*.py")
        if part_of(file) not in exempt and reading in map(part_of, imported_by(file))
    }
    assert users == {
        "notation/evaluate.py",  # for the types of the tree
        "results/enclosure.py",
        "results/transient.py",  # for the type of the argument of `at`
    }
