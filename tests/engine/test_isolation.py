"""Root isolation where its bounds are tight: few bits, few terms, long steps and poor guesses."""

import random
from collections import Counter

import pytest
from flint import arb, arb_poly, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from planted import PlantedZeros, contains, dyadics, exact

from extremal.budget import Budget
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.newton import enclose_zero
from extremal.isolation.taylor import TaylorModel, ZeroCount
from extremal.numbers.closed_form_time import ClosedFormTime
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ball

COUNTS = {ZeroCount.NONE: 0, ZeroCount.ONE: 1}


def test_a_step_holds_as_many_zeros_as_its_count_says():
    draw, seen = random.Random(1), Counter()
    for _ in range(2500):
        flat = draw.choice([0, 0, 0, 1, 2])
        zeros = [fmpq(draw.randint(-40, 40) or 1, 16) for _ in range(draw.randint(1, 4))]
        # With a term for each zero, the remainder is constant, and its bound is attained.
        length = flat + max(1, len(zeros) + draw.choice([0, 0, 0, -1, 1]))
        function, width = PlantedZeros(zeros + [0] * flat, length), fmpq(draw.randint(1, 48), 16)
        with working_precision(draw.randint(2, 50)):
            model = TaylorModel(function.taylor(arb(0), length), flat)
            remainder = function.remainder(arb(0), exact(width), length)
            count = model.count_zeros(exact(width), remainder)
        seen[count] += 1
        if count in COUNTS:
            assert COUNTS[count] == sum(0 < zero <= width for zero in zeros)
    assert min(seen[count] for count in ZeroCount) > 50


def test_a_remainder_that_jumps_between_its_bounds_adds_no_zero():
    """g^(K)/K! is -1 up to a switch and then +1, or the reverse: the worst that a bound allows."""
    draw, counted = random.Random(2), 0
    for _ in range(1500):
        length, switch, side = draw.randint(2, 6), draw.random(), draw.choice([1, -1])
        q = [-1.001 - draw.random() / 8, *(draw.uniform(-1, 3) for _ in range(length - 1))]
        q.append(-sum(c * (-1) ** (j - length) for j, c in enumerate(q)))  # so that q(-1) = 0
        shifted = PlantedZeros([], 1).polynomial * 0
        for c in reversed(q):
            shifted = shifted * PlantedZeros([1], 1).polynomial + arb(c).fmpq()
        taylor = [float(shifted[length - k]) for k in range(length)]
        if TaylorModel([*map(arb, taylor)]).count_zeros(arb(1), arb(1)) is ZeroCount.ONE:
            signs = [
                sum(a * u**k for k, a in enumerate(taylor))
                + side * (u**length - 2 * max(u - switch, 0) ** length)
                > 0
                for u in (k / 64 for k in range(65))
            ]
            assert sum(signs[k] != signs[k + 1] for k in range(64)) == 1
            counted += 1
    assert counted > 200


@pytest.mark.parametrize(
    "coefficients",
    [[arb(0, 0.01), -1], [1, arb(0, 3), 1], [1, -6, arb(0, 11.5), -6]],
    ids=["no zero or one", "no zero or two", "one zero or three"],
)
def test_coefficients_that_may_have_either_sign_give_no_count(coefficients):
    assert TaylorModel([*map(arb, coefficients)]).count_zeros(arb(1024), arb(0)) not in COUNTS


@pytest.mark.parametrize("order", [0, 1], ids=["a zero", "a turning point and its value"])
def test_newtons_ball_holds_a_zero_of_the_bracket(order):
    draw, count = random.Random(3), 0
    for _ in range(3000):
        zeros = [fmpq(draw.randint(-24, 24), 12) for _ in range(draw.randint(2, 4))]
        function = PlantedZeros(zeros, draw.randint(2, 5) + order)
        solved = function.polynomial + draw.choice([0, 0, 0, fmpq(1, 64)])  # may have no real zero
        function.polynomial = solved.integral() + 1 if order else solved
        x = arb(float(zeros[0]) + draw.uniform(-1, 1) * 2 ** -draw.uniform(0, 7))
        low, high = (arb(float(x) + side * 2 ** -draw.uniform(-2, 6)) for side in (-1, 1))
        with working_precision(bits := draw.randint(2, 50)):
            taylor = function.taylor(x, function.newton_length)
            found = enclose_zero(function, order, x, taylor, (low, high), draw.randint(2, 50))
        if found is not None:
            count, (zero, value) = count + 1, found
            with working_precision(400):
                roots = [z.real for z, _ in solved.complex_roots() if z.imag == 0]
                held = [root for root in roots if contains(zero, root) and low < root < high]
                values = [arb_poly(function.polynomial)(root) for root in held]
            assert held and (any(contains(value, v) for v in values) if order else value is None)
            assert bits < 20 or low < zero < high  # with fewer, rounding can widen it
    assert count > 500


def test_a_turning_value_is_given_only_for_its_own_function_and_precision():
    slope, primitive = PlantedZeros([fmpq(1, 3)], 4), PlantedZeros([0, fmpq(2, 3)], 4)
    slope.primitive, slope.guess_zero = primitive, lambda *_: arb(1 / 3)
    (zero,) = scanned(slope, 1).zeros
    ball(zero.time, 128)
    with working_precision(400):
        assert contains(zero.known_value(primitive, 128), arb(fmpq(-1, 9)))
    assert zero.known_value(primitive, 192) is None and zero.known_value(slope, 128) is None


class Helpful(PlantedZeros):
    """Also proves its multiple zeros, and tells where it keeps its sign."""

    def germ(self, t):
        order = self.zeros.count(t.fmpq())
        return order, (-1) ** sum(zero > t.fmpq() for zero in self.zeros)

    def multiple_zero(self, start, reach):
        ahead = [z for z in self.zeros if z > start.fmpq() and self.zeros.count(z) > 1]
        return (ClosedFormTime(ahead[0]), self.zeros.count(ahead[0])) if ahead else None

    def keeps_sign(self, sign, start, end):
        return not any(start.fmpq() <= zero <= end.fmpq() for zero in self.zeros)


def scanned(function, end):
    scan = RootIsolator(function)
    scan.run_past(arb(end), Budget(256, 1e7))
    return scan


@settings(max_examples=60)
@given(st.lists(dyadics(0, 9, 3), min_size=1, max_size=4), st.integers(10, 12))
def test_a_scan_lists_the_planted_zeros_and_no_other(zeros, length):
    scan = scanned(Helpful(zeros, length), 10)
    assert [zero.multiplicity for zero in scan.zeros] == [*Counter(sorted(zeros)).values()]
    for found, planted in zip(scan.zeros, sorted(set(zeros)), strict=True):
        with working_precision(400):
            assert contains(ball(found.time, 64), arb(planted))
        assert found.after == (-1) ** sum(zero > planted for zero in zeros)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_simple_zero_right_beside_a_multiple_one_is_not_stepped_over(side):
    double = fmpq(7, 3)
    scan = scanned(Helpful([double, double, double + fmpq(side, 2**40)], 6), 3)
    assert [zero.multiplicity for zero in scan.zeros] == [2, 1][::side]


def test_a_remainder_that_is_zero_at_the_start_of_a_step_still_counts():
    function = PlantedZeros([0] * 12, 10)
    function.polynomial -= 1
    (zero,) = scanned(function, 2).zeros
    assert zero.start < 1 < zero.end


def test_a_leap_ends_before_a_distant_pair_of_zeros():
    function = Helpful([fmpq(10**6, 3), fmpq(10**6 + 1, 3), fmpq(-1, 3), -1, -2], 3)
    assert len(scanned(function, 10**6).zeros) == 2


def test_a_tangency_without_a_proof_is_left_open():
    (gap,) = scanned(PlantedZeros([fmpq(1, 3)] * 2, 4), 1).zeros
    assert gap.multiplicity is None and gap.before == gap.after == 1
    with working_precision(400):
        assert contains(ball(gap.time, 400), arb(fmpq(1, 3)))
