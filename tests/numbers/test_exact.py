from concurrent.futures import ThreadPoolExecutor

import pytest
from flint import ctx, fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st

from extremal import UndecidedError, analyze
from extremal.notation.reading import read_real, read_reals
from extremal.numbers.identity import rational_annihilator
from extremal.numbers.polynomial import Polynomial, product
from extremal.numbers.precision import working_precision
from extremal.numbers.real import sign
from extremal.numbers.roots import roots_of

ZEROS = [
    "sqrt(2)*sqrt(3)-sqrt(6)",
    "sqrt(3+2*sqrt(2))-1-sqrt(2)",
    "1/(sqrt(2)-1)-sqrt(2)-1",
    "cbrt(2+sqrt(5))+cbrt(2-sqrt(5))-1",
    "(pi+1)^2/(pi^2+2*pi+1)-1",
    "sqrt(pi^2+2*pi+1)-pi-1",
    "1/sqrt(1/pi)-sqrt(pi)",
    "sin(1)^2+cos(1)^2-1",
    "cos(pi/5)-(1+sqrt(5))/4",
    "sin(-pi/3)+sqrt(3/4)",
]


@pytest.mark.parametrize("text", ZEROS)
def test_identities_are_proved_and_near_misses_are_not(text):
    assert sign(read_real(text)) == 0
    assert sign(read_real(f"{text}+1e-500")) == 1
    assert sign(read_real(f"{text}-sqrt(2)*1e-500")) == -1


def test_an_unknown_identity_is_undecided():
    with pytest.raises(UndecidedError):
        sign(read_real("log(6)-log(2)-log(3)"))


def test_square_free_factors_over_irrationals():
    cube, line = (Polynomial(read_reals(text)) for text in ("sqrt(2), 1", "pi, 1"))
    factors = (cube**3 * line * Polynomial([0, 1])).factors()
    assert sorted((factor.degree, count) for factor, count in factors) == [(1, 1), (1, 1), (1, 3)]


def assert_roots_match_flint(polynomial):
    for factor, _ in Polynomial(polynomial).factors():
        ours = roots_of(factor)
        with working_precision(400):
            theirs = [z for z, _ in factor.rational.complex_roots() if not z.imag < 0]
            assert len(ours) == len(theirs)
            for z in theirs:
                (match,) = [root for root in ours if root.ball(300).overlaps(z)]
                assert (
                    match.is_real == z.imag.is_zero() and match.ball(300).rel_accuracy_bits() > 295
                )


@given(st.lists(st.integers(-50, 50), min_size=3, max_size=18))
def test_roots_agree_with_flints_own(coefficients):
    assert_roots_match_flint(fmpq_poly([*coefficients, 1]))


@pytest.mark.parametrize("power", [3, 4, 7])
@pytest.mark.parametrize("offset", [fmpq(2, 10**90), fmpq(-3, 10**20), fmpq(2 * 10**90)])
def test_clustered_and_huge_roots(power, offset):
    assert_roots_match_flint(fmpq_poly([1, 1]) ** power + offset)


def test_real_and_imaginary_parts_are_exact():
    s = fmpq_poly([0, 1])
    first, second = (r.exact for r in roots_of(Polynomial((s + 1) ** 4 + 3 * (s + 1) ** 2 + 1)))
    assert sign(first.real + 1) == sign(second.real + 1) == sign(first.imag * second.imag - 1) == 0
    (pair,) = (root.exact for root in roots_of(Polynomial(s**3 - 2)) if not root.is_real)
    assert sign(pair.real - read_real("-cbrt(2)/2")) == sign(pair.imag**2 - 3 * pair.real**2) == 0


def test_precision_is_restored_and_threads_do_not_disturb_each_other():
    def peak(digits):
        return analyze("1,2,3,1", "0,1,2", digits=digits).peak

    before, wanted = ctx.prec, [5, 300] * 4
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(peak, wanted)) == [peak(digits) for digits in wanted]
    assert ctx.prec == before


def test_an_elimination_that_would_take_minutes_is_not_begun():
    factor = product(Polynomial([k + fmpq(1, 3**k), 1]) for k in range(1, 14)) + Polynomial([1])
    a, b = (root.exact.real for root in roots_of(factor)[:2])
    assert rational_annihilator((a - b) / (a - b) + a) is None
