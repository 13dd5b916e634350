"""coqc accepts true exports, and rejects false ones."""

import pytest
from outside_tools import require_tool

from extremal import UndecidedError
from extremal.coq import compiler, prove


@pytest.fixture(autouse=True)
def coq():
    require_tool("coqc")


def changed(old, new):
    """The export whose peak is exactly 3/2, with one change."""
    source = prove([1, 6, 11, 6], [1, 1, 3]).source
    assert old in source
    return source.replace(old, new)


def test_an_export_is_accepted():
    assert compiler.check(prove([1, 6, 11, 6], [1, 1, 3]).source) == []


def test_a_bound_below_the_peak_is_rejected():
    with pytest.raises(compiler.RejectedError):
        compiler.check(changed("bound : R := 1.500000001", "bound : R := 1.499999999"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Derive_n x 2 0 = 3", "Derive_n x 2 0 = 4"),
        ("11 * Derive_n x 1 t", "12 * Derive_n x 1 t"),
        ("1.499999999 <=", "1.500000001 <="),
    ],
)
def test_a_false_statement_is_rejected(old, new):
    with pytest.raises(compiler.RejectedError):
        compiler.check(changed(old, new))


@pytest.mark.slow
@pytest.mark.parametrize(
    "system",
    [
        {"den": "1, 3, 2", "initial": "0, 0"},
        {"den": "1, 0, -1", "initial": "1, -1"},
        {"den": "1, 1001, 1000", "initial": "0, -1"},
        {"den": "1, 2, 3, 2, 1", "initial": "0, -1, 0, 2"},
        {"den": "1, 6, 11, 6, 1", "initial": "0, 0, 1, -4"},
        {"roots": "-1, -1.000001", "num": "1"},
        {"roots": "-1+100j, -1-100j, -0.01", "num": "1"},
    ],
    ids=["zero", "cancelled", "stiff", "double pair", "double surds", "close", "fast wave"],
)
def test_hard_exports_are_accepted(system):
    assert compiler.check(prove(**system).source) == []


def test_the_audit_tells_a_proof_from_an_assumption():
    assert compiler.check("Theorem one : True. Proof. exact I. Qed.", ["one"]) == []
    classical = "Require Classical_Prop. Definition one := Classical_Prop.classic."
    assert compiler.check(classical, ["one"]) == ["Classical_Prop.classic"]
    with pytest.raises(compiler.RejectedError, match="assumes mine"):
        compiler.check("Axiom mine : False. Definition one := mine.", ["one"])


def test_a_missing_library_or_a_lack_of_time_is_undecided():
    with pytest.raises(UndecidedError, match="library"):
        compiler.check("From Nowhere Require Import Nothing.")
    with pytest.raises(UndecidedError, match="did not finish"):
        compiler.check(prove([1, 1], [1]).source, seconds=0.01)
