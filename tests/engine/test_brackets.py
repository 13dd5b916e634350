"""Which zero or summit is meant, where another one is close by or in the same bracket."""

import pytest
from flint import arb, fmpq
from planted import BrokenLine, PlantedZeros, contains, signal_of

from extremal.budget import Budget
from extremal.isolation.isolator import RootIsolator
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ball
from extremal.signals.continuous import smooth_crossing
from extremal.signals.maximum import Candidate
from extremal.signals.response import Breakpoint, Horizon
from extremal.signals.supremum import supremum
from extremal.signals.taylor_functions import Flattened


@pytest.mark.parametrize("guess", [0.9, 2.1, 3.1])
def test_a_crossing_lies_between_its_points_and_not_only_between_their_brackets(guess):
    function = PlantedZeros([1, 2, 3], 5)
    function.guess_zero = lambda *_: arb(guess)
    left = Breakpoint(fmpq(3, 2), fmpq(3, 8), (arb(0), arb(1.75)))
    right = Breakpoint(fmpq(5, 2), fmpq(-3, 8), (arb(2.25), arb(4)))
    time = ball(smooth_crossing(function, left, right, fmpq(0), strict=False).time, 128)
    with working_precision(400):
        assert contains(time, arb(2)) and time.rad() < 1e-20


@pytest.mark.parametrize("multiplicity", [2, 3])
@pytest.mark.parametrize("factor", [1, -1])
def test_a_scan_goes_on_with_the_right_sign_after_an_unresolved_interval(multiplicity, factor):
    function = PlantedZeros([fmpq(1, 3)] * multiplicity + [fmpq(5, 3)], 6)
    function.polynomial *= factor
    scan = RootIsolator(function)
    scan.run_past(arb(2), Budget(256, 1e7))
    found = [(zero.multiplicity, zero.after) for zero in scan.zeros]
    assert found == [(None, -factor), (1, factor)]


def test_a_summit_whose_bracket_reaches_over_the_end_of_a_region_is_not_lost(monkeypatch):
    def widely_bracketed(time, value, span, turn=None):
        return Breakpoint(time, value, (span[0] - 0.5, span[1] + 0.5) if turn else span, turn)

    monkeypatch.setattr("planted.Breakpoint", widely_bracketed)
    for place in range(120, 170):
        line = BrokenLine([5 if k == place else 2 * (k % 2) - 1 for k in range(200)], slack=9)
        assert supremum(line, 1, Budget(256, 1e7)).maximizers == (Candidate(5, place),)


def test_a_later_touch_of_the_limit_does_not_end_the_search_for_the_first():
    line = BrokenLine([0 if k in (100, 180) else -1 - k % 2 for k in range(200)])
    line.horizon = lambda *_: Horizon(arb(0), strict=False)
    line.bound = lambda _, start, *rest: start + 1 if start < 200 else arb(0)  # later looks better
    assert supremum(line, 1, Budget(256, 1e7)).maximizers == (Candidate(0, 100),)


def flattened(text):
    return Flattened(signal_of(text))


def test_a_proposed_time_is_a_multiple_zero_only_if_that_is_proved():
    square = "2/(s+1)^3 - 2/(s+1)^2 + 1/(s+1)"  # (t - 1)^2 e^-t
    with working_precision(128):
        time, order = flattened(square).multiple_zero(arb(1 - 2**-30), arb(2**-29))
        assert (time.time, order) == (1, 2)
        assert (
            flattened(f"{square} + 1e-40/(s+2)").multiple_zero(arb(1 - 2**-30), arb(2**-29)) is None
        )


def test_a_closed_form_of_another_zero_is_not_taken():
    function = flattened("2/(s+1)^3 - 3/(s+1)^2 + 2/(s+1)")  # (t - 1)(t - 2) e^-t
    with working_precision(128):
        times = [function.closed_form(arb(k, 9), arb(k - 0.5), arb(k + 0.5)) for k in (1, 2)]
    assert [time.time for time in times] == [1, 2]
