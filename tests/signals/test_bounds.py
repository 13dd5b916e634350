"""The two bounds that completeness rests on, against dense sampling."""

from itertools import pairwise

from flint import arb
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import transients

from extremal.numbers.precision import working_precision
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.taylor import TaylorTable, Verdict
from extremal.signals.terms import upper_bound
from extremal.systems.transient import read_transient


def expansion_of(problem):
    return ExponentialPolynomial.of(read_transient(*problem).transform()).expansion(128)


@settings(max_examples=300)
@given(transients(-1), st.floats(0.01, 6), st.floats(0.01, 6), st.integers(1, 16))
def test_a_step_verdict_matches_the_sign_changes(problem, start, width, length):
    with working_precision(128):
        flat = expansion_of(problem).flattened
        table, start = TaylorTable(flat, length), arb(start)
        model = table.model(start)
        assume(model.sign)
        # A short enough step is always conclusive, so every example ends in a comparison.
        ends = ((start + width / 2**halvings).mid() for halvings in range(60))
        end, verdict = next(
            (end, verdict)
            for end in ends
            if (verdict := model.count_zeros(end - start, table.remainder(start, end)))
            in (Verdict.NO_ZERO, Verdict.ONE_ZERO)
        )
        values = [flat.value(start + (end - start) * k / 64) for k in range(65)]
        signs = [value > 0 for value in values if not value.contains(0)]
        assert sum(a != b for a, b in pairwise(signs)) == (verdict is Verdict.ONE_ZERO)


def test_a_step_with_two_zeros_is_not_accepted():
    with working_precision(128):
        table = TaylorTable(expansion_of(([1, 0, 1], [1, 0])), 30)  # cos t
        model, remainder = table.model(arb(0)), table.remainder(arb(0), arb(5))
        verdicts = [model.count_zeros(arb(width), remainder) for width in (1.5, 2, 5)]
    assert verdicts == [Verdict.NO_ZERO, Verdict.ONE_ZERO, Verdict.SIGNS_UNCLEAR]


@settings(max_examples=150)
@given(transients(-1), st.floats(0, 6), st.floats(0, 20), st.sampled_from([1, -1]), st.booleans())
def test_an_envelope_lies_above_the_signal(problem, start, width, direction, endless):
    with working_precision(128):
        expansion, end = expansion_of(problem), (arb(start) + width).upper()
        bound = upper_bound(expansion.monomials, direction, arb(start), None if endless else end)
        for k in range(33):
            assert not expansion.value(start + arb(width) * k / 32) * direction > bound


@settings(max_examples=150)
@given(transients(-1), st.floats(0, 6), st.floats(-6, 3), st.sampled_from([1, -1]))
def test_a_close_bound_lies_between_the_signal_and_its_envelope(problem, start, scale, direction):
    with working_precision(128):
        expansion, width = expansion_of(problem), arb(2.0**scale)
        end = (start + width).upper()
        bound = expansion.close_bound(direction, arb(start), end)
        assert bound <= upper_bound(expansion.monomials, direction, arb(start), end) + 1e-30
        for k in range(33):
            assert not expansion.value(start + width * k / 32) * direction > bound
