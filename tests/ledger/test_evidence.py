"""The arithmetic that identities are proved in, and the rules that give a verdict."""

from fractions import Fraction

import pytest

from extremal import Enclosure, UndecidedError
from extremal.ledger.evidence import (
    About,
    ClaimEvidence,
    Evidence,
    EvidenceKind,
    support_of,
    verdict_of,
)
from extremal.numbers.precision import working_precision


@pytest.fixture
def case():
    with working_precision(128):
        yield ClaimEvidence({})


@pytest.mark.parametrize(
    ("left", "right", "true"),
    [
        ("(x^2 - y^2)/(x - y)", "x + y", True),
        ("(x^2 - y^2)/(x - y)", "x - y", False),
        ("(1 + j)^2", "2 j", True),
        ("sqrt(8 x^3)", "2 x sqrt(2) sqrt(x)", True),
        ("sqrt(s^2)", "-s", True),  # s is negative at the sample point
        ("sqrt(s^2)", "s", False),
        ("cbrt(-8 x^3)", "-2 x", True),
        ("exp(x + 2 y)", "exp(x) exp(y)^2", True),
        ("exp(x y)", "exp(x) exp(y)", False),
        ("exp(2 log(x))", "x^2", True),
        ("sin(2 x)", "2 sin(x) cos(x)", True),
        ("cos(x + pi)", "-cos(x)", True),
        ("cos(x + pi)", "cos(x)", False),
        ("sin(atan(x))", "x/sqrt(1 + x^2)", True),
        ("sin(atan(-x))", "x/sqrt(1 + x^2)", False),
    ],
)
def test_identities(case, left, right, true):
    f = case.symbols
    case.printed.identity("it", f(left), f(right))
    assert [piece.true for piece in case.evidence] == [true]


@pytest.mark.parametrize(
    ("function", "slope"),
    [
        ("1/(x + y)", "-1/(x + y)^2"),
        ("exp(x y)", "y exp(x y)"),
        ("sqrt(1 + x^2)", "x/sqrt(1 + x^2)"),
        ("log(x/y)", "1/x"),
        ("atan(x y)", "y/(1 + x^2 y^2)"),
        ("sin(x^2)", "2 x cos(x^2)"),
    ],
)
def test_derivatives(case, function, slope):
    f = case.symbols
    assert (f(function).diff(f("x")) - f(slope)).is_zero()


def test_a_true_identity_beyond_the_rules_is_not_called_false(case):
    f = case.symbols
    with pytest.raises(UndecidedError):
        case.printed.identity("it", f("log(x y)"), f("log(x) + log(y)"))


def test_replacing_a_variable_never_leaves_a_function_of_it_behind(case):
    f = case.symbols
    value, x, wave = f("x exp(x)/(1 + x), x, exp(x)")
    assert (value.at((wave, 3), (x, 2)) - 2).is_zero()
    with pytest.raises(ValueError, match="still present"):
        value.at((x, 2))
    with pytest.raises(ValueError, match="only an indeterminate"):
        value.at((2 * x, 2))


def test_one_false_case_makes_the_shared_piece_false(case):
    for right in (1, 2, 1):
        case.printed.identity("it", 1, right)
    assert [piece.true for piece in case.evidence] == [False]


def test_overlapping_enclosures_are_not_called_equal(case):
    wide = Enclosure.from_json({"lo": "-1e-40", "hi": "1e-40"})
    with pytest.raises(UndecidedError):
        case.printed.equal("it", wide, 0)


@pytest.mark.parametrize(
    ("printed", "true"),
    [("0.3333", True), ("0.3335", False), ("0.3333332", True), ("0.333332", False), ("0.3", False)],
)
def test_printed_digits(case, printed, true):
    case.printed.digits("a third", printed, Fraction(1, 3))
    assert case.evidence[0].true is true


def pieces(text):
    """Such as "printed identity false"."""
    outcomes = {"true": True, "false": False, "none": None}
    words = (part.split() for part in text.split(", ") if part)
    return [
        Evidence(About(about), EvidenceKind(kind), "it", outcomes[true])
        for about, kind, true in words
    ]


@pytest.mark.parametrize(
    ("evidence", "verdict"),
    [
        ("printed identity true, printed coq true", "holds"),
        ("printed identity false, corrected identity true", "misprint"),
        ("printed unreadable none, corrected identity true", "unreadable"),
        ("printed unreadable none, printed identity true", "holds"),
        ("printed enclosure false, restricted written true", "conditional"),
        ("printed identity true, printed enclosure false, instead identity true", "fails"),
    ],
)
def test_verdicts(evidence, verdict):
    assert verdict_of(pieces(evidence)) == verdict


@pytest.mark.parametrize(
    "evidence",
    [
        "",
        "printed unreadable none",
        "printed coq false",
        "printed written true",
        "printed identity false, corrected identity false",
        "printed identity true, corrected identity true",
        "printed enclosure false, premise enclosure false",
    ],
)
def test_no_verdict_follows(evidence):
    with pytest.raises(UndecidedError):
        verdict_of(pieces(evidence))


def test_every_n_needs_the_theorems_for_every_n():
    general = Evidence(About.PRINTED, EvidenceKind.COQ, "it", True, "General.v: resultant")
    assert support_of([general], every_n=True) == "for every n"
    for evidence in (pieces("printed coq true"), [general, *pieces("printed written true")]):
        with pytest.raises(UndecidedError):
            support_of(evidence, every_n=True)


def test_support_is_that_of_the_weakest_step(case):
    case.printed.identity("it", 1, 1)
    case.instead.written("what is true instead", "A heading")
    assert support_of(case.evidence, every_n=False) == "in full"
    case.printed.identity("it, n = 2 to 5", 1, 1)
    assert support_of(case.evidence, every_n=False) == "for n up to 5"
    case.printed.written_for_every_n("A heading")
    assert support_of(case.evidence, every_n=False) == "for n up to 5"
    case.premise.written("a further step", "A heading")
    assert support_of(case.evidence, every_n=False) == "written proof"
