"""Which zero is meant, where the function has another one close by."""

import pytest
from flint import arb, fmpq
from planted import PlantedZeros, contains

from extremal.budget import Budget
from extremal.isolation.isolator import RootIsolator
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ball
from extremal.signals.continuous import smooth_crossing
from extremal.signals.response import Breakpoint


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
