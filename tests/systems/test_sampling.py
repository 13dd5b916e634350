"""The zero-order hold, against mpmath's matrix exponential and against exact identities."""

import mpmath as mp
import pytest

from extremal.numbers.real import ONE, ball, is_zero
from extremal.readers.system import read_system
from extremal.readers.transient import read_transient


def numbers(polynomial, length):
    return [mp.mpf(ball(polynomial[k], 300).mid().str(70, radius=False)) for k in range(length)][
        ::-1
    ]


def series(system, count):
    """The first samples of the sequence whose transform this is."""
    length = system.denominator.degree + 1
    num, den, found = numbers(system.numerator, length), numbers(system.denominator, length), []
    for k in range(count):
        earlier = sum(den[j] * found[k - j] for j in range(1, min(k + 1, length)))
        found.append(((num[k] if k < length else 0) - earlier) / den[0])
    return found


def step_response(plant, t):
    n = plant.order
    num, den = (numbers(p, n + 1) for p in (plant.numerator, plant.denominator))
    matrix = mp.zeros(n + 1)  # the companion form, with the input as a further state
    for k in range(n):
        matrix[k, k + 1] = 1
        matrix[n - 1, k] -= den[n - k] / den[0]
    state, direct = mp.expm(matrix * t)[:, n], num[0] / den[0]
    return direct + sum((num[n - k] - direct * den[n - k]) / den[0] * state[k] for k in range(n))


@pytest.mark.parametrize(
    ("plant", "delay"),
    [
        ("1/(s^2+s+1)", "0"),
        ("(2s+1)/(s+3)", "0.1"),
        ("(2s+1)/(s+3)", "0.5"),
        ("(s-1)/(s^2(s+1)^2)", "0.3"),
        ("s/((s^2+4)^2)", "0"),
        ("(s+1)/((s+1)(s^3+2s^2+3s+1))", "0"),
        ("1/(s^2+(4pi)^2)", "0"),
    ],
)
def test_the_step_response_is_that_of_the_plant(plant, delay):
    with mp.workdps(50):
        pulses = series(read_system(plant, zoh="0.25", delay=delay), 8)
        for k in (0, 1, 2, 3, 7):
            t = mp.mpf(k) / 4 - mp.mpf(delay)
            expected = step_response(read_system(plant), t) if t >= 0 else 0
            assert abs(sum(pulses[: k + 1]) - expected) < 1e-40


@pytest.mark.parametrize("plant", ["3/(s^2+s+1)", "(s+3)/(s^5+3s^4+7s^3+8s^2+5s+1)"])
def test_the_final_value_is_exact(plant):
    held = read_system(plant, zoh="0.1")
    assert is_zero(held.numerator(ONE) - 3 * held.denominator(ONE))
    loop = read_system(f"{plant}/s", zoh="0.1", controller="(z-0.5)/z")
    assert is_zero(loop.numerator(ONE) - loop.denominator(ONE))


def test_a_controller_cancels_a_sampled_pole_exactly():
    deadbeat = "(z-exp(-0.2))/((1-exp(-0.2))(z-1))"
    loop = read_system("1/(s+1)", zoh="0.2", controller=deadbeat).transform()
    assert loop.denominator.degree == len(loop.cancelled) == 1 and is_zero(loop.denominator[0])


def test_a_cancelled_pole_stays_known():
    reduced = read_system("(s-1)/((s-1)(s+2))", zoh=1).transform()
    assert [ball(pole.root.exact.real, 60) > 2.718 for pole in reduced.cancelled] == [True]


def test_a_difference_equation_starts_at_its_first_samples():
    fibonacci = [2, 1, 3, 4, 7]
    assert series(read_transient("1,-1,-1", "2,1", dt=1), 5) == fibonacci
    state = read_transient(system="ss([0 1; 1 1],[0;0],[1 0],0,1)", initial="2 1")
    assert series(state, 5) == fibonacci
