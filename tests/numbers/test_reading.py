from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import mp, pinned

from extremal import InputError
from extremal.notation.reading import read_complex, read_complexes, read_real, split_list
from extremal.notation.writing import exact_text
from extremal.results.enclosing import enclose


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", mp.mpf(1) / 10),
        ("-.5E+3", -500),
        ("1/3", mp.mpf(1) / 3),
        ("−2²", -4),
        ("2^-1", 0.5),
        ("2^3^2", 512),
        ("2pi", 2 * mp.pi),
        ("sqrt(sqrt(2)-1)", mp.sqrt(mp.sqrt(2) - 1)),
        ("3^(1/4)", mp.root(3, 4)),
        ("cbrt(-8)", -2),
        ("e^2", mp.e**2),
        ("2**pi", 2**mp.pi),
        ("tan(pi/8)", mp.sqrt(2) - 1),
        ("(1+2i)(1-2j)", 5),
        ("exp(j*pi)", -1),
        ("ln(3)", mp.log(3)),
    ],
)
def test_text_is_exact_and_reads_back(text, value):
    number = read_real(text)
    assert pinned(enclose(number, 50), value)
    assert pinned(enclose(read_real(exact_text(number)), 50), value)


@pytest.mark.parametrize(
    "value",
    [
        0.375,
        Fraction(3, 8),
        Decimal("0.375"),
        np.float32(0.375),
        mp.mpf(0.375),
        arb(0.375),
        0.375 + 0j,
    ],
)
def test_python_numbers(value):
    assert read_real(value) == fmpq(3, 8)


def test_a_float_is_binary_or_its_shortest_decimal():
    assert read_real(0.1) == fmpq(*(0.1).as_integer_ratio())
    assert read_real(0.1, "decimal") == read_real(np.float32(0.1), "decimal") == fmpq(1, 10)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("1,2,3", 3),
        ("[1 -2  3]", 3),
        ("1 - 2", 1),
        ("(1, 2)", 2),
        ("[1; 2]", 2),
        ("1, 2,", 2),
        ("", 0),
        ("-1 + 2j, -1 - 2j", 2),
        ("(1+2)*(3+4)", 1),
        ("(1 + 2) (3 + 4)", 2),
        ("1\n2\t3", 3),
    ],
)
def test_lists(text, count):
    assert len(split_list(text)) == count


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nan", "not a finite"),
        ("1/0", "division by zero"),
        ("1/(sqrt(2)^2-2)", "division by zero"),
        ("0^-1", "division by zero"),
        ("abc", "not a number"),
        ("1,,2", "missing"),
        ("1e", "incomplete"),
        ("0,5 1,5", "mixes separators"),
        ("1, 2 -3", "mixes separators"),
        ("3/2j", "ambiguous"),
        ("log(-1)", "positive"),
        ("(1", "never closed"),
        ("1.2.3", "unexpected"),
        ("__import__('os')", "unexpected"),
        ("9^9^9^9", "limit"),
        ("1e999999999999", "limit"),
        ("exp(exp(99))", "limit"),
        ("pi^10^9", "limit"),
        ("1e99999*1e99999", "limit"),
        pytest.param("(" * 20_000 + "1" + ")" * 20_000, "limit", id="parentheses"),
        pytest.param("-" * 3000 + "1", "limit", id="signs"),
        pytest.param("1" * 200_000, "limit", id="digits"),
    ],
)
def test_bad_text(text, message):
    with pytest.raises(InputError, match=message):
        read_complexes(text)


@pytest.mark.parametrize(
    "value", [True, None, b"1", arb(1, 0.5), float("inf"), Decimal("NaN"), 10**200_000], ids=type
)
def test_bad_values(value):
    with pytest.raises(InputError):
        read_real(value)


PIECES = [*"0129.+-*/^()[], ej", "sqrt(", "exp(", "log(", "cos(", "pi", "**", "²", "1e5", "1/3"]


@settings(max_examples=1500)
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_the_parser_survives_any_text(text):
    try:
        numbers = read_complexes(text)
    except InputError as error:
        assert "\n" not in str(error)
        return
    for number in numbers:
        assert read_complex(exact_text(number)).ball(128).overlaps(number.ball(128))
