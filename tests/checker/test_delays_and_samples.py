"""The checker's bounds for dead time, sequences and frequency, each against a known value."""

import math
from fractions import Fraction

import mpmath
import pytest
from checker.helpers import holds, real, top

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.delayed import integrals
from extremal.checker.delayed.characteristic import Quasipolynomial, TailBound
from extremal.checker.delayed.intervals import Intervals, evaluate
from extremal.checker.delayed.loop import Loop
from extremal.checker.delayed.steps import Approximation
from extremal.checker.frequency import axis
from extremal.checker.frequency.stability import loop_stability
from extremal.checker.sampled import searches
from extremal.checker.sampled.sequence import Sequence
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.stationary_roots import StationarySolution
from extremal.checker.workspace import workspace

F = Fraction


@pytest.fixture(autouse=True)
def _precise():
    with workspace(), mpmath.workprec(300):
        yield


def integrator(gain):
    """The unity loop around gain exp(-s)/s."""
    return Loop([gain], [gain], [F(0), F(1)], F(1))


def response(gain, t):
    """Its step response, one delay early, as the sum over the passes round the loop."""
    return -sum((-gain * (t - k)) ** (k + 1) / math.factorial(k + 1) for k in range(int(t) + 1))


@pytest.mark.parametrize(("gain", "count"), [(F(3, 2), 0), (F(8, 5), 2), (F(8), 4), (F(-1), 1)])
def test_the_roots_of_a_loop_are_counted(gain, count):
    """A pair crosses the axis at each gain pi/2 + 2 pi k."""
    assert Quasipolynomial(integrator(gain)).line(F(0)).roots == count
    assert loop_stability([gain], [F(0), F(1)], F(1)) == ("unstable" if count else "stable")


def test_a_segment_of_a_line_is_held():
    f = Quasipolynomial(integrator(F(3)))
    for low, high in [(F(0), F(1, 4)), (F(1), F(5))]:
        disc = f._on_segment(F(0), low, high)
        for w in (real(low) * 1j, real(high) * 1j, real(low + high) * 0.5j):
            assert holds(disc, w + real(f.b[0]) * mpmath.exp(-w * f.steps))


@pytest.mark.parametrize("gain", [F(1, 4), F(3, 2)])
def test_the_norm_on_a_line_and_the_tail_of_a_loop(gain):
    f = Quasipolynomial(integrator(gain))
    assert f.steps == 1
    k = real(gain)
    assert top(f.line(F(0)).norms[0]) ** 2 >= (1 + mpmath.sin(k)) / (2 * k * mpmath.cos(k))
    for t in (0, 2, 6, 20):
        assert top(f.tail.bound(0, t)) >= abs(real(response(gain, t) - 1))


def test_the_sign_of_a_tail_waits_for_its_bound():
    one = Ball.of(1, 128)
    tail = TailBound(one * 2, [one * 20], -one, one)  # exp(-t), give or take 20 exp(-2t)
    assert [tail.sign_after(0, t) for t in (2, 3)] == [0, 1]


def test_the_integrals_of_a_tail():
    one = Ball.of(1, 128)
    tail = TailBound(one / 2, [one], one, one)
    for name, truth in [("ISE", mpmath.e**-2), ("IAE", 2 / mpmath.e), ("ITAE", 8 / mpmath.e)]:
        assert top(integrals._remainder(tail, name, 2)) >= truth


@pytest.mark.parametrize("gain", [F(3, 2), F(7, 3)])
def test_the_pieces_of_a_response_at_few_bits(gain):
    y = Intervals(integrator(gain))
    rough = Approximation(y.f, y._line, 60)
    for index in (1, 5, 40, 120):
        piece = rough.piece(index * y.f.steps)
        assert abs(piece.series[0] - response(gain, index) * 2**60) <= piece.errors[0]


def test_a_series_is_evaluated_over_a_whole_ball():
    ball = evaluate([0, 0, 1 << 20], 0, -20, Ball(1 << 19, 0, 1 << 15, -20, 20))
    assert holds(ball, mpmath.mpf(17) ** 2 / 32**2)


def test_positive_roots_reach_the_bound_on_them():
    for roots in ([F(1, 1000), F(127), F(-1, 3)], [F(63), F(-31), F(-32)], [F(255)]):
        found = axis.places(axis.positive_roots([*map(Lazy.of, poly.from_roots(roots))]))
        truths = [root for root in roots if root > 0]
        assert [x.compare(root) for x, root in zip(found, truths, strict=True)] == [0] * len(truths)


def test_searches_reach_late_samples():
    """k (31/32)^(k-1) ties at k = 31 and 32. It is 2 or more from k = 3 to 133."""
    x = Sequence(LaplaceTransform([F(1)], poly.from_roots([F(31, 32)] * 2)))
    above = [k for k in range(400) if k * F(31, 32) ** (k - 1) >= 2]
    assert searches.supremum(x, 1, F(1)).instant.index == 31
    assert searches.first_reach(x, 31 * F(31, 32) ** 30, 1) == 31
    assert (searches.first_reach(x, F(2), 1), searches.last_reach(x, F(2), 1)) == (3, above[-1])


def test_krawczyks_test_fails_on_discs_that_are_wide_or_miss_the_solution():
    guess = [Ball.guess(z, 128) for z in (-1.107, -5.035 + 8.88j, -5.035 - 8.88j)]
    solution = StationarySolution(guess, [1, 1, 1], [0, 2, 1])
    assert solution.is_only_solution_within(Ball.of(F(1, 10**6), 128))
    assert not solution.is_only_solution_within(Ball.of(F(1, 2), 128))
    moved = [z + Ball.of(F(1, 10**5), 128) for z in solution.balls(128)]
    assert not solution._has_one_solution(moved, Ball.of(F(1, 10**6), 128))
