"""The manual's examples give what they show, and its links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^):\s]+)\)", page.read_text(encoding="utf-8")):
        name, _, anchor = target.partition("#")
        linked = page.parent / name if name else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), target


@pytest.mark.parametrize(
    "name", ["frequency.md", "python.md", "migrating.md", "systems.md", "../README.md"]
)
def test_python_examples(name):
    failed, tried = doctest.testfile(str(ROOT / "docs" / name), False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.parametrize("name", ["analyze.md", "frequency.md", "step.md", "systems.md"])
def test_command_examples(name, run):
    text = (ROOT / "docs" / name).read_text(encoding="utf-8")
    examples = re.findall(r"```console\n\$ extremal (.*?)\n(.*?)```", text, re.DOTALL)
    assert examples
    for command, shown in examples:
        assert run(*shlex.split(command)) == (0, shown, "")


def test_ci_runs_the_readmes_test_command():
    (command,) = [line for line in PAGES[0].read_text("utf-8").splitlines() if "bin/pytest" in line]
    assert command.strip() in (ROOT / ".ci" / "run").read_text()
