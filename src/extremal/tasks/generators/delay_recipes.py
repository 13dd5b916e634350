"""The families with dead time. A loop is posed as its open loop, with the controller 1."""

from __future__ import annotations

from flint import fmpq, fmpq_poly

from extremal.notation.writing import exact_text
from extremal.tasks.generators.plants import ONE, Plant, S
from extremal.tasks.generators.recipes import families_of
from extremal.tasks.generators.seeded import SeededRandom


def _loop(num: fmpq_poly, den: fmpq_poly, delay: fmpq) -> Plant:
    return Plant(den, num=num, inputs={"delay": exact_text(delay), "controller": "1"})


def _pi_on_lag(random: SeededRandom, lag: fmpq, delay: fmpq, speed: fmpq) -> Plant:
    """The loop crosses over near the frequency `speed`."""
    reset = lag * random.choice((2, 3, 5)) / 4
    return _loop((reset * S + 1) * speed, S * (lag * S + 1), delay)


def input_delays(random: SeededRandom, index: int) -> Plant:
    """A stable system after a dead time, in no loop."""
    den = (S**2 + random.quarters(1, 12) * S + random.quarters(2, 12)) * (S + 1) ** (index % 2)
    zero = (ONE, 1 - S * random.quarters(1, 4), (1 + S * random.quarters(3, 9)) ** 2)[index % 3]
    return Plant(den, num=zero * den(0), inputs={"delay": exact_text(random.quarters(1, 16))})


def pi_loops(random: SeededRandom, index: int) -> Plant:
    """PI control of a lag with a dead time of about its own length."""
    delay = random.power_of_two(-1, 2)
    lag = delay * random.quarters(2, 8)
    return _pi_on_lag(random, lag, delay, fmpq(random.integer(3, 6), 8) / delay)


def pid_loops(random: SeededRandom, index: int) -> Plant:
    """PID control, with a derivative filter, of two lags and a dead time."""
    slow, fast, delay = random.quarters(6, 16), random.quarters(1, 5), random.power_of_two(-1, 1)
    zeros = ((slow + fmpq(random.sign(), 4)) * S + 1) * ((fast + fmpq(1, 8)) * S + 1)
    poles = S * (slow * S + 1) * (fast * S + 1) * (fast / 8 * S + 1)
    return _loop(zeros * fmpq(random.integer(3, 6), 8) / delay, poles, delay)


def integrating_plants(random: SeededRandom, index: int) -> Plant:
    """P or PI control of an integrator with dead time. The response is a spline."""
    delay = random.power_of_two(-2, 2)
    gain = fmpq(random.integer(2, 9), 8) / delay
    if index % 2:
        return _loop((S + 1 / (16 * delay)) * gain, S**2, delay)
    return _loop(ONE * gain, S, delay)


def unstable_plants(random: SeededRandom, index: int) -> Plant:
    """A plant with an unstable pole and a dead time, which the loop stabilizes."""
    pole = random.power_of_two(-1, 1)
    gain, delay = random.quarters(6, 12) * pole, fmpq(random.integer(2, 5), 16) / pole
    if index % 2:
        return _loop((S + pole / 8) * gain, S * (S - pole), delay)
    return _loop(ONE * gain, S - pole, delay)


def biproper_loops(random: SeededRandom, index: int) -> Plant:
    """An ideal PID on a lag with dead time. The response jumps at each multiple of the delay."""
    lag = random.power_of_two(-1, 1)
    kd, kp, ki = (fmpq(random.integer(*ends), 16) for ends in ((1, 4), (9, 16), (9, 13)))
    return _loop(kd * lag * S**2 + kp * S + ki / lag, S * (lag * S + 1), lag)


def short_delays(random: SeededRandom, index: int) -> Plant:
    """A dead time of 1/16 to 1/1024 of the lag."""
    lag = random.power_of_two(-2, 2)
    return _pi_on_lag(random, lag, lag / 2 ** (4 + index % 7), random.quarters(6, 16) / lag)


def long_delays(random: SeededRandom, index: int) -> Plant:
    """A dead time of 4 to 16 times the lag."""
    delay = random.power_of_two(2, 4)
    return _pi_on_lag(random, fmpq(1), delay, fmpq(random.integer(2, 7), 8) / delay)


def delay_margins(random: SeededRandom, index: int) -> Plant:
    """An integrator whose dead time is a little short of the limit of stability, or past it."""
    gap = fmpq(1, 2 ** (2 + index // 2 % 6))
    limit = fmpq(201, 128) + (gap if index % 2 else -gap)  # 201/128 is within 1/2000 of pi/2
    gain = random.power_of_two(-2, 2)
    return _loop(ONE * gain, S, limit / gain)


DELAY_FAMILIES = families_of(
    *(input_delays, pi_loops, pid_loops, integrating_plants, unstable_plants, biproper_loops),
    *(short_delays, long_delays, delay_margins),
)
