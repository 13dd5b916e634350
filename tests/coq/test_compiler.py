"""The running of coqc, and the audit of axioms."""

import pytest
from outside_tools import require_tool

from extremal import UndecidedError
from extremal.coq import compiler, prove


@pytest.fixture(autouse=True)
def coq():
    require_tool("coqc")


def test_an_export_compiles_alone():
    assert compiler.check(prove([1, 2, 3, 1], [1, 1, 3], digits=3).source) == []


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
