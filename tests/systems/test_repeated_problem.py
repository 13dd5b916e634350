"""The `problem` that a result repeats is the system that was solved."""

import pytest
from flint import fmpq

from extremal.notation.reading import read_real
from extremal.notation.writing import exact_text
from extremal.numbers.real import ball
from extremal.readers.system import read_described, read_open_loop, read_system
from extremal.readers.transient import read_transient

G, H = "c2d(tf(1, [1 1]), 0.5)", "c2d(tf(3, [1 2]), 0.5)"


def assert_reads_back(system):
    again = read_described(system.describe())
    z = fmpq(7, 3)
    first, second = (ball(g.numerator(z) / g.denominator(z), 128) for g in (system, again))
    assert first.overlaps(second) and first.rel_accuracy_bits() > 80
    assert again.dt == system.dt


@pytest.mark.parametrize(
    "text",
    [
        *(f"{G} {symbol} {H}" for symbol in "+-*/"),
        f"({G} + 1)^2",
        f"feedback({G}, {H})",
        f"minreal({G} * {H} / {H})",
    ],
)
def test_joined_sampled_systems_are_repeated_as_they_were_joined(text):
    system = read_system(text)
    assert system.describe().keys() == {"system"}
    assert_reads_back(system)


@pytest.mark.parametrize("read", [read_system, read_open_loop])
@pytest.mark.parametrize("controller", ["(z - 0.5)/(z - 1)", H])
@pytest.mark.parametrize("plant", [G, f"feedback({G}, 1)"])
def test_a_sampled_plant_is_repeated_with_its_delay_and_controller(read, controller, plant):
    assert_reads_back(read(plant, controller=controller))
    assert_reads_back(read(plant, controller=controller, delay=1))


def test_a_second_loop_does_not_replace_the_first():
    assert_reads_back(read_system(read_system(G, controller="2"), controller="3"))


def test_a_sampled_system_keeps_the_sample_time_that_it_repeats():
    assert_reads_back(read_system(G).with_sample_time(fmpq(3)))


@pytest.mark.parametrize("bits", [1, 62, 63, 64, 65, 20_000])
@pytest.mark.parametrize("side", [1, -1])
def test_a_fraction_of_any_length_reads_back(bits, side):
    for x in (fmpq(side * (2**bits - 1), 7), fmpq(side, 2**bits), fmpq(side * 2**bits)):
        assert read_real(exact_text(x)) == x


@pytest.mark.parametrize(("dt", "expected"), [(None, [11, 2]), (1, [0, 11, 2])])
def test_initial_values_give_the_numerator_of_the_transform(dt, expected):
    """For x'' + 3 x' + 7 x = 0 from (2, 5): 2 s + 11. In z, it is z (2 z + 11)."""
    assert read_transient([1, 3, 7], [2, 5], dt=dt).numerator.coefficients == expected
