"""Three ways to test your own functions. Run it with `pytest examples/test_my_functions.py`."""

from math import prod

import pytest
from hypothesis import given, settings

from extremal import strategies
from extremal.testing import assert_corpus, assert_correct


def modal_coefficients(roots, initial):
    """The A_k of x(t) = sum A_k exp(s_k t), for distinct roots."""
    amplitudes = []
    for k, root in enumerate(roots):
        others, values = roots[:k] + roots[k + 1 :], initial
        for other in others:  # d/dt - other removes that mode
            values = [values[i + 1] - other * values[i] for i in range(len(values) - 1)]
        amplitudes.append(values[0] / prod(root - other for other in others))
    return {"A": amplitudes}


def final_value(num, den):
    return {"SteadyStateValue": num[-1] / den[-1]}


@pytest.mark.extremal("amplitudes", sample=25)
def test_each_case_of_the_corpus(extremal_case):
    extremal_case.check(modal_coefficients, rtol=1e-8, allow_ill_conditioned=True)


def test_the_corpus_at_once():
    assert_corpus(modal_coefficients, "amplitudes", rtol=1e-6, allow_ill_conditioned=True)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(strategies.systems(stable=True, max_order=4))
def test_fresh_systems(system):
    assert_correct(final_value, system, rtol=1e-15)
