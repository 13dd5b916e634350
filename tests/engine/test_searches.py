"""The searches over time, on broken lines whose answers can be read off their corners."""

import random
from itertools import pairwise

import pytest
from flint import arb, fmpq
from planted import BrokenLine

from extremal.budget import Budget
from extremal.numbers.real import ball, deferred
from extremal.signals.crossings import first_crossing, settling_time
from extremal.signals.maximum import Candidate, Supremum, Unsearched, largest, with_candidate
from extremal.signals.response import Horizon
from extremal.signals.supremum import supremum


def budget(work=1e6):
    return Budget(256, work)


def lines(count):
    """Short ones with many ties, and long ones with a few spikes, which are split and skipped."""
    draw = random.Random(1)
    for _ in range(count):
        length = draw.choice([3, 6, 12, 12, 250])
        values = [draw.randint(-4, 4) for _ in range(length)]
        for _ in range(length // 100):
            values[draw.randrange(length)] = draw.choice([-6, -5, 5, 6])
        yield BrokenLine(values, slack=draw.choice([0, 0, fmpq(1, 2), 3]))


def test_the_supremum_is_the_first_highest_corner():
    for line in lines(120):
        for direction in (1, -1):
            heights = [value * direction for value in line.values]
            first_highest = Candidate(max(heights), heights.index(max(heights)))
            assert supremum(line, direction, budget()) == Supremum((first_highest,), None)


def test_a_search_cut_short_bounds_what_it_has_not_seen():
    cut_short = 0
    for k, line in enumerate(lines(120)):
        found = supremum(line, 1, budget(300 + 400 * k))
        top = max(line.values)
        if found.unsearched is not None and found.value < top:
            cut_short += 1
            assert found.unsearched.bound >= top
            assert found.unsearched.start <= line.values.index(top)
        else:
            assert found.value == top
    assert cut_short > 5


def test_the_first_crossing_is_on_the_first_piece_that_reaches_the_level():
    for line in lines(80):
        for level in map(fmpq, (2, 5, -6, "-9/2")):
            direction = 1 if level > 0 else -1
            reached = [k for k, v in enumerate(line.values) if (v - level) * direction >= 0]
            if not reached:
                assert len(line.values) > 50 or not first_crossing(line, direction, level, budget())
                continue
            found = first_crossing(line, direction, level, budget())
            time = found[0].time
            assert reached[0] - 1 < time <= reached[0] and (not time or line.at(time) == level)
            later = [line.at(time), *line.values[int(time.ceil()) :]]
            assert supremum(line, -direction, budget(), found).value == max(
                value * -direction for value in later
            )


@pytest.mark.parametrize("centre", [0, fmpq(1, 2)])
def test_the_settling_time_is_on_the_last_piece_that_leaves_the_band(centre):
    for line in lines(80):
        for band in map(fmpq, (2, "9/2", 6)):
            time = settling_time(line, band, budget(), fmpq(centre))
            outside = [k for k, value in enumerate(line.values) if abs(value - centre) >= band]
            if outside:
                assert outside[-1] <= time < outside[-1] + 1 and abs(line.at(time) - centre) == band
            else:
                assert time == 0


@pytest.mark.parametrize(("strict", "touch"), [(False, 60), (True, 30)])
def test_a_horizon_ends_a_search_only_after_it_and_with_the_first_touch(strict, touch):
    line = BrokenLine([0 if k == touch else -1 - k % 2 for k in range(70)], slack=1)
    line.horizon = lambda *_: Horizon(arb(40), strict)
    assert supremum(line, 1, budget()).maximizers == (Candidate(0, touch),)


def test_values_that_cannot_be_told_apart_both_stay():
    blurred = [deferred(lambda _, x=x: arb(x, 1)) for x in (0, 1)]
    maximizers = ()
    for time, value in enumerate(blurred):
        maximizers = with_candidate(maximizers, Candidate(value, fmpq(time)), 128)
    assert [each.time for each in maximizers] == [0, 1]
    value = ball(Supremum(maximizers).value, 64)
    assert all(value.contains(x) for x in (0, 2))


def test_the_larger_of_two_suprema_keeps_what_may_still_beat_it():
    def found(value, start, bound):
        return Supremum((Candidate(fmpq(value), fmpq(0)),), Unsearched(arb(start), arb(bound), ""))

    parts = [found(2, 5, 3), found(1, 4, 7), found(0, 1, 1)]
    assert largest(parts, 128).unsearched[:2] == (4, 7)
    bounds = [found(0, 1, 1).plus(fmpq(k, 3)).unsearched.bound.fmpq() for k in range(1, 9)]
    assert all(bound >= 1 + fmpq(k, 3) for k, bound in enumerate(bounds, 1))
    assert all(a < b for a, b in pairwise(bounds))
