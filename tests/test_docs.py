"""The manual's examples give what they show, and its links lead somewhere.

Every `>>>` example is run, and every command in a `console` block. In the output that a page shows,
`...` stands for any text. A block that follows "`name.ext`:" is first saved as that file.
"""

import doctest
import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from outside_tools import require_tool

ROOT = Path(__file__).parent.parent
GENERATED = {"api.md", "claims.md", "commands.md"}
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
QUICK = {"README.md", "docs/analyze.md", "docs/formulas.md", "docs/python.md", "docs/step.md"}

BLOCK = re.compile(r"(?:`([\w-]+\.\w+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)
COMMAND = re.compile(r"^\$ (.*?)(?<!\\)\n(.*?)(?=^\$ |\Z)", re.DOTALL | re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
TOOLS = {r"^cc ": "cc", r"\.m\b|octave": "octave-cli", r"coqc|prove .*--check": "coqc"}
# What a page must show for a command that exits with this status.
SIGNS = {1: r"FAILED|[1-9]\d* refuted", 2: r"(?m)^extremal: ", 3: r"(?i)undecided|[1-9]\d* unconf"}


def read(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def pages_with(text):
    return [
        pytest.param(
            page, id=name_of(page), marks=() if name_of(page) in QUICK else pytest.mark.slow
        )
        for page in PAGES
        if text in read(page) and page.name not in GENERATED
    ]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def terminal(run, tmp_path, monkeypatch):
    """Runs a command line in a folder that has the clone's examples. Gives (status, output)."""
    for name in ("examples", "reference_data"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("COLUMNS", "100")

    def terminal(line):
        for pattern, tool in TOOLS.items():
            if re.search(pattern, line):
                require_tool(tool)
        program, *arguments = shlex.split(line.replace("\\\n", ""), comments=True)
        if program == "extremal" and not {"|", ">", "&&", "--adapter"} & set(arguments):
            status, out, err = run(*arguments)
            return status, out + err
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        return done.returncode, done.stdout + done.stderr

    return terminal


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^):\s]+)\)", BLOCK.sub("", read(page))):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target


@pytest.mark.parametrize("page", pages_with("\n>>> "))
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = re.sub(r"(?m)^```", "\n```", read(page))  # a fence ends the expected output
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, tried = doctest.DocTestRunner(optionflags=FLAGS).run(test)
    assert tried and not failed


@pytest.mark.parametrize("page", pages_with("```console"))
def test_command_examples(page, terminal):
    for name, language, text in BLOCK.findall(read(page)):
        if language != "console":
            if name:
                Path(name).write_text(text, encoding="utf-8")
            continue
        assert text.startswith("$ ")
        for line, shown in COMMAND.findall(text):
            status, out = terminal(line)
            assert doctest.OutputChecker().check_output(shown, out, FLAGS), f"$ {line}\n{out}"
            assert re.search(SIGNS[status], shown) if status else "FAILED" not in shown, line


def test_the_readme_links_every_page():
    readme = read(PAGES[0])
    assert [name_of(page) for page in PAGES[1:] if f"]({name_of(page)}" not in readme] == []


def test_the_readmes_first_command_prints_what_it_shows(terminal):
    line, shown = re.search(r"bin/(extremal .*)\n```\n\n```text\n([^`]*)", read(PAGES[0])).groups()
    status, out = terminal(line)
    assert status == 0 and doctest.OutputChecker().check_output(shown, out, FLAGS)


def test_ci_runs_the_readmes_test_command():
    (command,) = [line for line in read(PAGES[0]).splitlines() if "bin/pytest" in line]
    assert command.strip() in read(ROOT / ".ci" / "run")


def test_the_citation_has_the_packages_version_and_licence():
    project = tomllib.loads(read(ROOT / "pyproject.toml"))["project"]
    lines = read(ROOT / "CITATION.cff").splitlines()
    assert {f"version: {project['version']}", f"license: {project['license']}"} <= set(lines)
