"""The pages on the papers' formulas against the code."""

import inspect
import json
import re
import shlex
from pathlib import Path
from unicodedata import digit

import pytest
import sympy

from extremal import theory

DOCS = Path(__file__).parents[2] / "docs"
EQUATIONS, DESIGN = (
    (DOCS / page).read_text(encoding="utf-8") for page in ("equations.md", "design.md")
)
RESULTS = {
    "Amplitudes",
    "CompensatorDesign",
    "Conditions",
    "Decomposition",
    "Design",
    "Sensitivity",
}
EXAMPLES = re.findall(r"^extremal (.*)", DESIGN, re.MULTILINE)


def test_the_tables_name_exactly_the_public_functions():
    rows = "".join(line for line in EQUATIONS.splitlines() if line.startswith("|"))
    assert set(re.findall(r"`([^`]*)`", rows)) == set(theory.__all__) - RESULTS - {"as_json"}


def test_every_formula_is_public_and_has_an_example():
    for name in theory.__all__:
        item = getattr(theory, name)
        if hasattr(item, "exact"):
            assert ">>>" in item.__doc__ and "digits" in inspect.signature(item).parameters
            neighbours = vars(inspect.getmodule(item)).items()
            assert {
                key for key, x in neighbours if hasattr(x, "exact") and inspect.isfunction(x)
            } <= set(theory.__all__)


@pytest.mark.parametrize("line", EXAMPLES)
def test_the_commands_run_and_each_of_their_keys_is_described(run, line, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, _ = run(*shlex.split(line), "--json")
    keys = json.loads(out).keys() - {"format", "problem", "status", "reasons"}
    assert status == 0 and [key for key in keys if f"`{key}`" not in DESIGN] == []


@pytest.mark.parametrize("pattern", ["r,p", "r2,p", "r3,p", "r,p2", "r,p,p"])
def test_the_table_of_stationary_roots(pattern):
    (row,) = (line for line in DESIGN.splitlines() if line.startswith(f"| `{pattern}` |"))
    roots = theory.stationary_roots(pattern).roots
    pairs = [f"{z.re.text(10)} ± {z.im.text(10)}j" for z in roots if hasattr(z, "im") and z.im > 0]
    assert row.endswith(f"| {roots[0].text(10)} | {', '.join(dict.fromkeys(pairs))} |")


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_the_table_of_conditions(n):
    (condition,) = re.findall(rf"\| {n} \| (.*) = 0 \|", (DOCS / "formulas.md").read_text("utf-8"))
    den, initial = [1, 3, 7, 19, 31, 53][: n + 1], [2, 5, 11, 17, 29][:n]
    values = {"a": den, "c": [None, *initial]}
    text = re.sub(
        "([ac])([₁-₅])([²³⁴]?)",
        lambda x: f"*{values[x[1]][digit(x[2])]}**{digit(x[3] or '1')}",
        condition,
    )
    shown = sympy.sympify(re.sub(r"(^|[ (])\*", r"\1", text))
    scale = den[n] ** (n - 1)
    assert shown == scale * theory.dn_value(den, initial)
