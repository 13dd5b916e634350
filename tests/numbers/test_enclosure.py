import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from extremal import Enclosure, InputError, UndecidedError
from extremal.numbers.functions import exp, sqrt
from extremal.numbers.real import ball, deferred
from extremal.results.enclosing import enclose


@settings(max_examples=300)
@given(st.fractions().filter(bool), st.integers(-400, 400), st.integers(1, 60), st.booleans())
def test_text_is_rounded_outward_tight_and_right(fraction, exponent, digits, as_ball):
    value = fraction * Fraction(10) ** exponent
    exact = fmpq(value.numerator, value.denominator)
    enclosure = enclose(deferred(lambda bits: ball(exact, bits)) if as_ball else exact, digits)
    low, high = (Fraction(enclosure.to_json()[key]) for key in ("lo", "hi"))
    assert low <= value <= high and high - low <= max(abs(low), abs(high)) / 10**digits
    assert (Fraction(enclosure.lo), Fraction(enclosure.hi)) == (low, high)
    assert value in Enclosure.from_json(enclosure.to_json())
    assert pickle.loads(pickle.dumps(enclosure)) == enclosure
    if not str(enclosure).startswith("["):
        printed = Decimal(str(enclosure))
        assert abs(Fraction(printed) - value) <= Fraction(10) ** printed.as_tuple().exponent / 2


def test_conversions():
    root = enclose(sqrt(fmpq(2)), 40)
    assert float(root) == 2**0.5 and abs(root.to_fraction() ** 2 - 2) < Fraction(1, 10**40)
    assert root.to_decimal() == Decimal("1.414213562373095048801688724209698078570")
    assert f"{root:.25f}" == "1.4142135623730950488016887"
    assert root.to_arb().rel_accuracy_bits() > 130 and root.to_arb() in Enclosure.from_ball(
        arb(2).sqrt(), 9
    )
    with mpmath.workdps(60):
        assert abs(mpmath.mpf(root) - mpmath.sqrt(2)) < 1e-40


def test_vast_exponents_print_but_make_no_fraction():
    tiny = enclose(exp(fmpq(-(10**30))), 10)
    with mpmath.workdps(60):
        assert str(tiny) == mpmath.nstr(mpmath.exp(-(10**30)), 10) and tiny.is_tight()
    assert float(tiny) == 0 and tiny > 0 and tiny.lo <= 0 < tiny.hi
    assert Enclosure.from_json(tiny.to_json()).overlaps(tiny)
    with pytest.raises(OverflowError):
        tiny.to_fraction()


def test_comparisons_are_proved_or_refused():
    wide, third = Enclosure.from_ball(arb(1, 0.5), 5), enclose(fmpq(1, 3), 5)
    assert wide < 2 and not wide >= 2 and third <= Fraction(1, 3) and third < wide
    assert third == Fraction(1, 3) and third != 1 / 3 and hash(third) == hash(Fraction(1, 3))
    assert not wide.is_tight() and wide != 1 and str(wide).startswith("[")
    with pytest.raises(UndecidedError):
        assert wide < 1


@pytest.mark.parametrize(
    "stored", [{"lo": "2", "hi": "1"}, {"lo": "nan", "hi": "1"}, {"lo": 1, "hi": 2}, []]
)
def test_bad_stored_enclosures(stored):
    with pytest.raises(InputError):
        Enclosure.from_json(stored)
