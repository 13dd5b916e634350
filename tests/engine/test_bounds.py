"""Bounds on sums of exponentials at 2 to 50 bits, against values of 400 bits."""

import random
from itertools import pairwise

import numpy as np
import pytest
from flint import arb, fmpq
from hypothesis import example, given, settings
from hypothesis import strategies as st
from planted import PRECISE, bits, coefficient, contains, dyadics, exact, expansion_of
from planted import sums_of_terms as sums

from extremal.analysis.integrals import RemainingIntegrals, _rectified
from extremal.numbers.precision import working_precision
from extremal.signals.dominant_mode import dominant_mode
from extremal.signals.envelope import Envelope
from extremal.signals.tail import time_below
from extremal.signals.terms import Monomial

many = settings(max_examples=120)
directions = st.sampled_from([1, -1])
ONE, ZERO = fmpq(1), fmpq(0)


def grid(start, end, count=8):
    return [start + (end - start) * k / count for k in range(count + 1)]


def real(decay, *weights):
    return fmpq(decay), ZERO, [(fmpq(w), ZERO) for w in weights]


def wave(decay, omega, *weights):
    return fmpq(decay), fmpq(omega), [(fmpq(w), ZERO) for w in weights]


def test_the_envelope_of_one_monomial_is_above_it_at_the_ends_and_the_summit():
    draw = random.Random(1)
    for _ in range(4000):
        size, decay = fmpq(draw.randint(-9, 9) or 1, 7), fmpq(draw.randint(-20, 6), 7)
        power, oscillates, direction = (
            draw.randint(-2, 3),
            draw.random() < 0.3,
            draw.choice([1, -1]),
        )
        start = fmpq(draw.randint(1, 40), 8)
        end = draw.choice([None, start + fmpq(draw.randint(0, 40), 8)])
        with working_precision(draw.randint(2, 50)):
            envelope = Envelope([(arb(size), oscillates, power, arb(decay))])
            bound = envelope.bound(direction, exact(start), None if end is None else exact(end))
        end = fmpq(1000) if end is None else end
        times = [start, (start + end) / 2, end, -power / decay if decay else start]
        height = abs(size) if oscillates else size * direction
        with working_precision(PRECISE):
            for t in (t for t in times if start <= t <= end):
                assert not height * arb(t) ** power * arb(decay * t).exp() > bound


def test_a_bound_on_a_short_range_is_not_taken_for_a_longer_one():
    hump, start = Envelope([Monomial(arb(1), False, 1, arb(-0.25))]), arb(0)
    assert hump.bound(1, start, arb(1)) < 0.8
    assert hump.bound(1, start) > 1.47  # 4/e


def test_a_bound_from_a_forgotten_time_is_not_taken_for_another():
    lag = Envelope([Monomial(arb(1), False, 0, arb(-1))])
    late = [arb(t) for t in range(30, 40)]
    addresses = {id(t) for t in late if lag.bound(1, t) < 1e-9}
    del late
    early = sorted((arb(0) for _ in range(10_000)), key=lambda t: id(t) not in addresses)
    assert len(addresses) == 10 and all(lag.bound(1, t) >= 1 for t in early[:10])


@many
@given(sums(), bits, dyadics(0, 6), st.integers(1, 6))
def test_values_and_taylor_coefficients_hold_the_true_ones(terms, precision, t, length):
    expansion = expansion_of(terms, precision)
    with working_precision(precision):
        found = [expansion.value(exact(t)), *expansion.taylor(exact(t), length)]
    for order, enclosure in zip([0, *range(length)], found, strict=True):
        assert contains(enclosure, coefficient(terms, t, order))


@many
@given(sums(most_terms=2), bits, dyadics(0, 4), dyadics(0, 4), st.integers(0, 5))
def test_the_remainder_is_above_the_next_coefficient(terms, precision, start, width, length):
    with working_precision(precision):
        expansion = expansion_of(terms, precision)
        bound = expansion.remainder(exact(start), exact(start + width), length)
    with working_precision(PRECISE):
        for t in grid(start, start + width, 4):
            assert not abs(coefficient(terms, t, length)) > bound


@many
@given(sums(), bits, dyadics(0, 4), dyadics(0, 2, 64), directions)
@example([wave(0, 1, 1)], 50, fmpq(5, 2), fmpq(5, 4), 1)  # a trough: only the bend rises
@example([wave(0, 1, 1)], 50, fmpq(3, 2), fmpq(1, 8), 1)  # a zero: only the slope does
@example([real(0, -1), wave(0, 64, 1)], 50, ZERO, ONE, 1)  # only the fast term does
@example([real(-1, -1), real(-2, -1)], 50, ONE, ONE, 1)  # below zero, and highest at the end
@example([real(-1, 1), real(-2, 1)], 50, ONE, ONE, 1)
def test_the_bounds_on_a_range_are_above_the_signal(terms, precision, start, width, direction):
    with working_precision(precision):
        expansion, ends = expansion_of(terms, precision), (exact(start), exact(start + width))
        bounds = [expansion.local_bound(direction, *ends), expansion.close_bound(direction, *ends)]
    with working_precision(PRECISE):
        for t in grid(start, start + width):
            value = coefficient(terms, t) * direction
            assert not any(value > bound for bound in bounds)


@many
@given(sums(), bits, dyadics(0, 6))
@example([real(-1, 1), wave(-1, 1, 1), real(fmpq(-63, 64), 1)], 4, fmpq(6))
@example([real(fmpq(1, 3), 1), wave(fmpq(1, 3), 1, 1)], 9, fmpq(6))
def test_flattening_leaves_no_growth_and_keeps_the_sign(terms, precision, t):
    flat = expansion_of(terms, precision).flattened
    decays = [decay for decay, *_ in terms]
    if flat.dominant is None:
        shift = flat.shift.fmpq()
    else:
        shift = decays.pop(flat.terms.index(flat.dominant))
        assert all(decay < shift for decay in decays)
    assert all(decay <= shift for decay in decays)
    with working_precision(precision):
        value = flat.value(exact(t))
    assert contains(value, coefficient([(decay - shift, *rest) for decay, *rest in terms], t))


def check_stretch(terms, precision, start):
    """Whether there is a stretch. If so, it has one change of sign at most, and its sign."""
    with working_precision(precision):
        if (mode := dominant_mode(expansion_of(terms, precision).flattened)) is None:
            return False
        mode.simple_stretch(exact(start + 200))  # what holds later is not to be taken for now
        stretch = mode.simple_stretch(exact(start))
    if stretch is None:
        return False
    end, sign = stretch
    times = grid(start, end.fmpq() if end.is_finite() else start + 24, 96)
    signs = [1 if coefficient(terms, t) > 0 else -1 for t in times]
    assert sum(a != b for a, b in pairwise(signs)) <= end.is_finite() and signs[-1] == sign
    return True


def test_a_stretch_of_the_dominant_mode_holds_one_zero_at_most():
    draw, found = random.Random(2), 0

    def term(decay):
        weights = [(fmpq(draw.randint(-16, 16) or 1, 8), fmpq(draw.randint(-16, 16), 8))] * 2
        return decay, fmpq(draw.choice([0, 1, 2, 9])), weights[: draw.choice([1, 1, 1, 2])]

    for _ in range(200):
        terms = [term(fmpq(-1, 4)), term(fmpq(-draw.randint(9, 40), 32))]
        found += check_stretch(terms, draw.randint(6, 50), fmpq(draw.randint(1, 80), 8))
    assert found > 50


SLOWLY = fmpq(-1, 2**30)


@pytest.mark.parametrize(
    ("terms", "precision", "start"),
    [
        ([wave(0, 1, 1), wave(SLOWLY, 20, fmpq(1, 2))], 50, ONE),  # small, but steep
        ([wave(0, fmpq(1, 8), 1), wave(SLOWLY, fmpq(33, 8), fmpq(1, 32))], 50, ONE),  # by 3%
        ([wave(0, 1, 1), real(SLOWLY, fmpq(-4095, 4096))], 50, fmpq(799, 128)),  # before a crest
        ([wave(0, 1, -3, 1)], 50, fmpq(1, 4)),  # the amplitude passes through zero
        ([real(0, 1), real(fmpq(-1, 4), 0, -2)], 50, fmpq(1, 8)),  # the rest has yet to grow
        ([real(0, 6, -5, 1)], 50, ONE),
        ([real(0, 0, 0, 1), real(SLOWLY, fmpq(-1, 2))], 50, fmpq(1, 8)),
    ],
)
def test_no_stretch_where_the_dominant_mode_does_not_rule(terms, precision, start):
    assert not check_stretch(terms, precision, start)


def test_a_stretch_stays_true_as_the_phase_is_lost():
    found = [check_stretch([wave(0, 3, 1)], 9, fmpq(3 * k * k + 1, 8)) for k in range(24)]
    assert found[0] and not found[-1]


@given(st.integers(1, 6), dyadics(0.125, 2), st.integers(-8, 2))
def test_a_hump_is_below_the_level_from_the_time_given(power, rate, exponent):
    with working_precision(30):
        level = arb(2) ** exponent
        time = time_below([Monomial(arb(1), False, power, arb(-rate))], 1, level).fmpq()
    terms = [real(-rate, *[0] * power, 1)]
    assert coefficient(terms, max(time, power / rate)) < level


@settings(max_examples=12)
@given(sums(most_decay=-0.5, most_terms=2), st.integers(8, 50), dyadics(0, 4))
@example([real(-1, 1, 1)], 50, ONE)  # the envelope is the function
@example([wave(fmpq(-1, 2), 3, 1)], 50, ONE)  # the geometric series is all there is
@example([wave(fmpq(-1, 2), 3, 1), real(-1, 2)], 50, ONE)
def test_the_remaining_integrals_hold_those_of_quadrature(terms, precision, start):
    t = float(start) + (np.arange(200_000) + 0.5) / 2500
    size = abs(
        sum(
            np.polyval([complex(float(a), float(b) * bool(omega)) for a, b in weights[::-1]], t)
            * np.exp(complex(float(decay), float(omega)) * t)
            for decay, omega, weights in terms
        ).real
    )
    rests = RemainingIntegrals(expansion_of(terms, precision).terms, precision).after(exact(start))
    for rest, values in zip(rests, (size, t * size), strict=True):
        assert contains(rest * arb(1, 1e-5), arb(values.sum() / 2500))


def test_a_wave_is_not_summed_from_a_time_that_may_be_on_either_side_of_its_zero():
    (term,) = expansion_of([wave(-1, 1, 1)], 20).terms
    with working_precision(20):
        assert _rectified(term, (arb.pi() / 2).mid()) is None and _rectified(term, arb(1.5))
