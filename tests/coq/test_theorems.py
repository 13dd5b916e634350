"""coqc accepts true exports, and rejects false ones."""

import os
import re
import subprocess

import pytest
from outside_tools import require_tool

from extremal.coq import compiler, library, prove, prove_step, transient

pytestmark = pytest.mark.slow
BY_THE_CHECKER = "true = true"  # coqc's complaint when `check` computes to false
BY_ARITHMETIC = "Cannot find witness|No matching clauses"  # when the statement does not follow


@pytest.fixture(scope="module")
def compiled_library(tmp_path_factory):
    require_tool("coqc")
    folder = tmp_path_factory.mktemp("coq")
    (folder / "Library.v").write_text(library.library(), encoding="utf-8")
    subprocess.run(["coqc", "-q", "Library.v"], cwd=folder, check=True, timeout=1800)
    return folder


@pytest.fixture
def check(compiled_library, monkeypatch):
    """Checks an export against the compiled library, which saves most of coqc's time."""
    paths = [str(compiled_library), *filter(None, [os.environ.get("COQPATH")])]
    monkeypatch.setenv("COQPATH", os.pathsep.join(paths))
    head = 'Set Warnings "-ambiguous-paths". Require Import Library.\n'
    return lambda source: compiler.check(head + library.own_part(source))


def changed(source, *pairs):
    for old, new in pairs:
        assert old in source
        source = source.replace(old, new)
    return source


@pytest.mark.parametrize(
    "problem",
    [
        {"den": "1, 3, 2", "initial": "0, 0"},
        {"den": "1, 0, -1", "initial": "1, -1"},
        {"den": "1, 1000001, 1000000", "initial": "0, -1"},
        {"roots": "-1, -1.000001", "num": "1"},
        {"den": "1, 2e-5, 1", "initial": "0, 1"},
        {"den": "1, 2e9, 3e18", "initial": "1e-12, 0"},
        {"den": "1, 2, 3, 1", "initial": "1, 0, -2", "until": 8},
        {"system": "1/(s+1)^4", "until": 5},
        {"system": "1/(s+1) + 2/(s+1)^3", "until": 5},
        {"system": "z/(z^2-z+0.5)", "dt": "1/3", "until": 4},
        {"system": "(z^2+z+1)/z^4", "until": 8},
    ],
    ids=[
        *("zero", "cancelled unstable root", "stiff", "close roots", "light damping", "scales"),
        *("extremum at 0", "flat start", "inflection", "sampled", "finite pulse"),
    ],
)
def test_a_transient_is_accepted(check, problem):
    assert check(prove(**problem, digits=6).source) == []


@pytest.mark.parametrize(
    ("system", "options"),
    [
        ("2", {}),
        (([3], [2]), {"dt": "0.1"}),
        ("-(2*s+1)*s/((s+1)*s)", {}),
        ("(0.1*s+1)/(s+1)", {}),
        ("(0.98*s+1)/(s+1)", {}),
        ("1/(s^2+0.002*s+1)", {}),
        ("1/(s+1)", {"rise_limits": "0, 1", "settling_threshold": "1/3"}),
        ("0.1/(z-0.9)", {"dt": "0.1"}),
        ("(0.98*z+0.02)/z^3", {}),
        ("0.002/((z-0.999)*(z+0.95))", {"dt": "1/3"}),
    ],
    ids=[
        *(
            "static",
            "sampled static",
            "cancelled integrator",
            "starts on a level",
            "starts on the band",
        ),
        *("light damping", "no rise time", "sample on a level", "sample on the band", "slow"),
    ],
)
def test_a_step_is_accepted(check, system, options):
    assert check(prove_step(system, 3, **options).source) == []


@pytest.mark.parametrize("system", ["1/(s^10+(s+1)^9*5)", "1/(z^10-0.5*z-0.25)"])
def test_order_ten_is_accepted(check, system):
    assert check(prove(system=system, digits=3).source) == []


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ([("1.500000001", "1.499999999")], BY_THE_CHECKER),
        ([("1.499999999", "1.500000001")], BY_THE_CHECKER),
        ([("bound : R := 1.500000001", "bound : R := 1.499999999")], BY_ARITHMETIC),
        ([("11 * Derive_n", "12 * Derive_n")], BY_ARITHMETIC),
        ([("11 * Derive_n", "12 * Derive_n"), ("[6; 11; 6", "[6; 12; 6")], BY_THE_CHECKER),
        ([("Derive_n x 2 0 = 3", "Derive_n x 2 0 = 4")], "No product"),
    ],
    ids=["bound", "reached", "stated bound", "stated coefficient", "coefficient", "start"],
)
def test_a_false_peak_is_rejected(check, changes, complaint):
    """The peak is exactly 3/2."""
    with pytest.raises(compiler.RejectedError, match=complaint):
        check(changed(prove([1, 6, 11, 6], [1, 1, 3]).source, *changes))


@pytest.mark.parametrize("metric", ["Overshoot", "SettlingTime", "RiseTime"])
@pytest.mark.parametrize("system", ["1/(s^2+s+1)", "0.3/(z^2-z+0.3)"])
def test_a_metric_moved_inward_is_rejected(check, system, metric):
    proof = prove_step(system, 4)
    low, high = proof.metrics[metric].to_json().values()
    head, theorem = proof.source.split("Theorem step")
    middle = "v" if "s" in system or metric == "Overshoot" else "v * 1"
    stated = f"{low} <= {middle} <= {high}"
    for false in (f"{high} + 1e-9 <= {middle} <= 100", f"0 <= {middle} <= {low} - 1e-9"):
        with pytest.raises(compiler.RejectedError, match=BY_ARITHMETIC):
            check(f"{head}Theorem step{changed(theorem, (stated, false))}")


@pytest.mark.parametrize("kept", [slice(0, 2), slice(2, 3)], ids=["last", "two that cancel"])
def test_a_dropped_extremum_is_rejected(check, monkeypatch, kept):
    """The exporter is made to overlook it, so that the statement and the certificate agree."""
    problem = {"system": "1/(s^2+s+1)", "until": 10, "digits": 4}
    plans, plan_for, windows = [], library.plan_for, transient._windows
    monkeypatch.setattr(library, "plan_for", lambda *a: plans.append(plan_for(*a)) or plans[0])
    whole = prove(**problem)
    assert len(whole.stationary) == 3 and check(whole.source) == []
    monkeypatch.setattr(library, "plan_for", lambda *a: plans[0])
    monkeypatch.setattr(transient, "_windows", lambda *a: windows(*a)[kept])
    with pytest.raises(compiler.RejectedError, match=BY_THE_CHECKER):
        check(prove(**problem).source)


def test_an_extremum_dropped_from_the_statement_is_rejected(check):
    source = prove(system="1/(s^2+s+1)", until=10, digits=4).source
    with pytest.raises(compiler.RejectedError):
        check(changed(source, (re.search(r"  \(Minimum, [\d.]+, .*\n", source)[0], "")))


def test_a_dropped_turn_of_a_sequence_is_rejected(check):
    source = prove(system="z/(z^2-0.25)", until=3).source
    with pytest.raises(compiler.RejectedError, match=BY_THE_CHECKER):
        check(changed(source, ("Rises, 0, 0", "Rises, 0, 2"), ("0 0 (Some 0%Q)", "0 0 (Some 2%Q)")))
