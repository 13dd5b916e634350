"""Flipping a sign in a shipped formula breaks the evidence that rests on it."""

import ast
import inspect
import textwrap
from dataclasses import replace

import pytest

from extremal import theory
from extremal.ledger import claims, record
from extremal.ledger.evidence import ClaimVerdict

FLIPS = {ast.Add: ast.Sub, ast.Sub: ast.Add}


def with_one_sign_flipped(function):
    """The function's code, once for each + or - in it."""
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp) and type(node.op) in FLIPS:
            old, node.op = node.op, FLIPS[type(node.op)]()
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            old, node.op = node.op, ast.UAdd()
        else:
            continue
        constants = compile(tree, "flipped", "exec").co_consts
        yield ast.unparse(node), next(c for c in constants if inspect.iscode(c))
        node.op = old


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("vandermonde_inverse", "G2009/vandermonde-inverse"),
        ("vandermonde_determinant", "G2009/vandermonde-inverse"),
        ("symmetric_functions", "G2009/symmetric-functions"),
        ("optimal_time", "GZ2014/optimal-time"),
        ("optimal_time_of_roots", "GZ2014/optimal-time"),
        ("dn_weights", "GZ2014/scaled-determinant"),
        ("two_mode_ratio", "GZ2014/two-roots"),
        ("second_order_time_derivatives", "GZ2014/two-roots-hessian"),
        ("double_root_time_slope", "GZ2014/double-root"),
        ("pair_double_angle", "GZ2014/pair-angle"),
        ("third_order_decay", "GZ2014/third-order-decay"),
        ("laplace_transform", "GZ2016a/cubic-modes"),
        ("cubic_parameters", "GZ2016a/cubic-parameters"),
        ("extremum_invariant", "GZ2016a/extremum-value"),
        ("triple_root_quadratic", "GZ2016b/triple-root"),
        ("mode_cancelling_ratios", "GZ2016b/cancelling-ratios"),
    ],
)
def test_every_flipped_sign_is_caught(name, claim, monkeypatch):
    function = getattr(theory, name).exact
    flipped = list(with_one_sign_flipped(function))
    assert flipped
    for expression, code in flipped:
        monkeypatch.setattr(function, "__code__", code)
        (failure,) = claims(claim, check=True, coq=False).failures or [f"missed: {expression}"]
        assert failure.startswith(f"{claim}: the verdict")


def test_the_command_fails_and_shows_the_counterexample(run, monkeypatch):
    function = theory.two_mode_ratio.exact
    monkeypatch.setattr(function, "__code__", next(with_one_sign_flipped(function))[1])
    status, out, _ = run("claims", "GZ2014/two-roots", "--check")
    assert status == 1
    assert "The check FAILED" in out and "the sides differ at" in out


def test_a_verdict_that_is_typed_into_the_record_is_caught(monkeypatch):
    (claim,) = claims("GZ2014/fifth-order-slope").claims
    monkeypatch.setattr(record, "recorded", lambda: [replace(claim, verdict=ClaimVerdict.HOLDS)])
    found = claims(check=True)
    assert found.status == "undecided" and found.claims[0].verdict == "misprint"
    assert found.failures == (
        f"{claim.id}: the verdict holds no longer follows: the evidence gives misprint",
    )
