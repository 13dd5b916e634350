"""The count of zeros on a step, against polynomials whose zeros are known."""

from math import prod

from flint import arb, fmpq, fmpq_poly
from hypothesis import example, given, settings
from hypothesis import strategies as st

from extremal.isolation.taylor import TaylorModel, ZeroCount
from extremal.numbers.precision import working_precision

DECIDED = {ZeroCount.NONE: 0, ZeroCount.ONE: 1}


@settings(max_examples=300)
@given(
    st.lists(st.integers(-40, 40).filter(bool), min_size=1, max_size=6),
    st.integers(1, 60),
    st.integers(1, 7),
    st.sampled_from([8, 20, 50]),
)
@example([1, 3], 4, 3, 50)
def test_a_step_is_decided_rightly_once_it_is_short_enough(zeros, width, length, bits):
    g, width = prod(fmpq_poly([-zero, 1]) for zero in zeros), fmpq(width)
    majorant = fmpq_poly([abs(c) for c in g.coeffs()])
    for _ in range(12):
        # The majorant's Taylor coefficients at the end bound those of g on the whole step.
        remainder = majorant(fmpq_poly([width, 1]))[length]
        with working_precision(bits):
            model = TaylorModel([arb(g[k]) for k in range(length)])
            count = model.count_zeros(arb(width), arb(remainder))
        if count in DECIDED:
            break
        width /= 2
    assert DECIDED.get(count) == sum(0 < zero <= width for zero in zeros)


def test_a_long_step_is_decided_unless_it_holds_two_zeros():
    model = TaylorModel([arb(3), arb(-4), arb(1)])  # (u - 1)(u - 3)
    counts = [model.count_zeros(arb(width), arb(0)) for width in (0.75, 2, 4)]
    assert counts == [ZeroCount.NONE, ZeroCount.ONE, ZeroCount.SIGNS_UNCLEAR]
