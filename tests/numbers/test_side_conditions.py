"""The conditions under which a rule of algebra holds, on numbers that break them."""

import pytest
from flint import fmpq, fmpq_poly

from extremal.notation.reading import read_real
from extremal.numbers import functions
from extremal.numbers.identity import rational_annihilator, rational_value
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import ball, is_zero, sign
from extremal.numbers.roots import root_near

S = fmpq_poly([0, 1])
SQRT2 = functions.sqrt(fmpq(2))


def test_a_negative_power_is_a_reciprocal():
    assert rational_value(SQRT2**-2) == fmpq(1, 2) and is_zero(SQRT2**-1 * SQRT2 - 1)


def test_only_an_odd_root_of_a_negative_number_is_real():
    assert functions.root(fmpq(-8), 3) == -2
    with pytest.raises(ValueError, match="not real"):
        functions.root(fmpq(-4), 2)


def test_numbers_with_an_irrational_ratio_have_no_common_measure():
    assert functions.common_measure([fmpq(1), SQRT2, fmpq(2)]) is None
    assert functions.common_measure([fmpq(3, 2), fmpq(1)]) == (fmpq(1, 2), [3, 2])


@pytest.mark.parametrize("text", ["pi", "sqrt(2)/pi", "sqrt(pi)", "sqrt(2)+exp(1)"])
def test_a_transcendental_number_is_not_proved_algebraic(text):
    assert rational_annihilator(read_real(text)) is None


def test_an_algebraic_number_is_a_root_of_its_annihilator():
    assert rational_annihilator(fmpq(2, 3)) == S - fmpq(2, 3)
    assert rational_annihilator(SQRT2 + 1) == (S - 1) ** 2 - 2


@pytest.mark.parametrize("shift", [0, fmpq(1, 2**300)])
def test_a_root_goes_to_its_own_factor_and_not_to_a_close_one(shift):
    both = Polynomial((S - fmpq(1, 3)) * (S - fmpq(1, 3) - fmpq(1, 2**300)))
    root = fmpq(1, 3) + shift
    assert sign(root_near(both, lambda bits: ball(root, bits)) - root) == 0
