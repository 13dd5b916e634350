"""The task `frequency`: peak gain, bandwidth and margins."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from flint import fmpq, fmpq_poly

from extremal.entry_points.frequency import frequency
from extremal.notation.writing import exact_text
from extremal.results.frequency import FrequencyResponse
from extremal.results.serializer import Json
from extremal.tasks.description import (
    CaseDefinition,
    Sampling,
    Task,
    is_exactly,
    named,
    system_solver,
)
from extremal.tasks.generators.plants import Plant, S, draw_numerator, polynomial_of, real, texts
from extremal.tasks.generators.recipes import FAMILIES
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.inputs import FREQUENCY_INPUTS


def _pose(plant: Plant, random: SeededRandom) -> Json:
    num = draw_numerator(plant, random, most_zeros=min(plant.den.degree() - 1, 2))
    if plant.num is None:
        num *= random.power_of_two(0, 3)
    return {"num": texts(num), "den": texts(plant.den)}


def _lags(random: SeededRandom, count: int) -> fmpq_poly:
    return polynomial_of(real(-random.quarters(1, 24)) for _ in range(count))


def _servos(random: SeededRandom, index: int) -> Plant:
    """Loops with one or two integrators."""
    lags = _lags(random, 1 + index % 3)
    num = _lags(random, index % 2) * lags(0) * random.quarters(1, 12)
    return Plant(lags * S ** (1 + index % 2), num=num)


def _conditionally_stable(random: SeededRandom, index: int) -> Plant:
    """Loops that are stable only between two gains."""
    zero, pole = random.quarters(1, 6), 4 * random.quarters(12, 40)
    return Plant(S**3 * (S + pole) ** 2, num=(S + zero) ** 2 * pole**2 * random.quarters(4, 60))


def _axis_poles(random: SeededRandom, index: int) -> Plant:
    """An undamped mode, in every third with a notch."""
    notch = S**2 + random.quarters(1, 40) + fmpq(1, 8) if index % 3 == 0 else _lags(random, 1)
    den = (S**2 + random.quarters(1, 40)) * _lags(random, 1 + index % 2)
    return Plant(den, num=notch * random.quarters(1, 8))


def _tangent_crossovers(random: SeededRandom, index: int) -> Plant:
    """A resonance whose peak is exactly 1, or a hair above or below."""
    damping = random.quarters(1, 8)
    gain = 1 + fmpq(index % 3 - 1, 2**30)
    return Plant(S**2 + damping * S + random.quarters(1, 40), num=S * damping * gain)


def _sampled(random: SeededRandom, index: int) -> Plant:
    """Discrete-time loops, every fourth with an integrator."""
    roots = [real(fmpq(random.integer(-6, 15), 16)) for _ in range(1 + index % 2)]
    roots += [(fmpq(random.integer(-4, 11), 16), fmpq(random.integer(1, 10), 16))] * (index % 3 > 0)
    den = polynomial_of(roots) * (S - 1) ** (index % 4 == 3)
    zeros = [real(fmpq(random.integer(-20, 10), 16) + fmpq(1, 32))] * random.integer(0, 1)
    inputs = {"dt": exact_text(random.power_of_two(-5, 0))}
    return Plant(den, num=polynomial_of(zeros) * random.quarters(1, 8) / 4, inputs=inputs)


def _dead_time(random: SeededRandom, index: int) -> Plant:
    """Lags and servos with dead time."""
    lags = _lags(random, 1 + index % 2)
    plant = Plant(lags * S ** (index % 3 == 2), num=fmpq_poly([lags(0) * random.quarters(1, 12)]))
    return replace(plant, inputs={"delay": exact_text(random.quarters(1, 8) / 2)})


_RECIPES = {
    "servos": _servos,
    "conditionally-stable": _conditionally_stable,
    "axis-poles": _axis_poles,
    "tangent-crossovers": _tangent_crossovers,
    "sampled-loops": _sampled,
    "delayed-loops": _dead_time,
}

# Name, flags, num, den, and other inputs.
_NAMED: tuple[tuple[str, str, str, str, Json], ...] = (
    ("servo", "servos", "2", "1 3 2 0", {}),
    ("negative-bandwidth", "trap", "-3", "1 2 2", {}),
    ("amplifier", "trap", "1e15", "10 1.01e7 1e11", {}),
    ("needle", "trap light-damping", "1", "1 1.000000002 2.000000002 2", {}),
    ("lead", "feedthrough", "3 1", "1 2", {}),
    ("critical-gain", "trap", "8", "1 3 3 1", {}),
    ("tangent-phase", "tangent-crossovers", "1 2 1", "1 4 4 4 3 0", {}),
    ("all-pass", "trap", "-1 1", "1 1", {}),
    ("all-pass-pair", "trap", "1 -1 1", "1 1 1", {}),
    ("double-integrator", "trap", "1", "1 0 0", {}),
    ("oscillator", "axis-poles", "1", "1 0 4", {}),
    ("static-gain", "trap", "2", "1", {}),
    ("negative-static-gain", "trap", "-2", "1", {}),
    ("notch", "trap", "1 0 4", "1 1 4", {}),
    ("butterworth", "filter", "1", "1 2 2 1", {}),
    ("twin-peaks", "ties", "1 0 0", "1 0.25 4.25 0.25 1", {}),
    ("stabilised", "unstable", "2", "1 -1", {}),
    ("six-decibels", "options", "1", "1 1 1", {"drop": "6"}),
    ("twenty-decibels", "options", "10", "1 1", {"drop": "20"}),
    ("sampled-lag", "sampled-loops", "0.1", "1 -0.9", {"dt": "1"}),
    ("sampled-resonance", "sampled-loops", "0.3 0.2", "1 -1.2 0.7", {"dt": "0.1"}),
    ("moving-average", "sampled-loops", "0.25 0.25 0.25 0.25", "1 0 0 0", {"dt": "1"}),
    ("pole-at-nyquist", "sampled-loops axis-poles", "0.5", "1 1", {"dt": "0.5"}),
    ("unit-delay", "sampled-loops", "1", "1 0", {"dt": "1"}),
    ("delayed-lag", "delayed-loops", "2", "5 1", {"delay": "1", "until": "20"}),
    ("delayed-integrator", "delayed-loops", "1", "1 0", {"delay": "1"}),
    ("delayed-resonance", "delayed-loops", "8", "1 0.25 256", {"delay": "1"}),
    ("delayed-lead", "delayed-loops feedthrough", "1 1", "2 8", {"delay": "0.5"}),
)


def _cases() -> Iterator[CaseDefinition]:
    for name, flags, num, den, inputs in _NAMED:
        yield named("frequency", name, flags, num=num, den=den, **inputs)


def _flags(record: Json) -> Iterator[str]:
    problem, metrics = record["problem"], record["metrics"]
    lists = (record["gain_crossovers"], record["phase_crossovers"])
    frequencies = [Decimal(each["frequency"]["hi"]) for each in lists[1] or ()]
    nyquist = Decimal("3.1415926535897932384626")  # a little below pi
    holds = {
        "peak-not-attained": is_exactly(metrics["PeakFrequency"], "inf"),
        "whole-range": None in lists,
        "several-crossovers": "delay" not in problem and any(len(x or ()) > 1 for x in lists),
        "crossover-at-zero": 0 in frequencies,
        "crossover-at-nyquist": "dt" in problem
        and any(_times(w, problem["dt"]) > nyquist for w in frequencies),
        "no-bandwidth": metrics["Bandwidth"] is None or is_exactly(metrics["Bandwidth"], "inf"),
        "not-h-infinity": record["stability"] == "unstable",
        "unstable-loop": record["closed_loop"] != "stable",
    }
    return (flag for flag, is_set in holds.items() if is_set)


def _times(w: Decimal, dt: str) -> Decimal:
    top, _, bottom = dt.partition("/")
    return w * Decimal(top) / Decimal(bottom or 1)


FREQUENCY = Task(
    name="frequency",
    summary="The peak gain, bandwidth and stability margins of num/den.",
    inputs=FREQUENCY_INPUTS,
    alternatives=(("num", "system"), ("den", "system")),
    solver=system_solver(frequency),
    result=FrequencyResponse,
    column_order=("stability", "closed_loop"),
    unrated=("listed_until",),
    pose=_pose,
    families={**FAMILIES, **_RECIPES},
    sampling=Sampling("system"),
    cases=_cases,
    derived_flags=_flags,
    counts={
        "distinct": 24,
        "generic": 24,
        "high-order": 6,
        "stiff": 10,
        "light-damping": 12,
        "time-scales": 10,
        "unstable": 8,
        "cancellations": 6,
        "inverse-response": 12,
        "feedthrough": 12,
        "servos": 24,
        "conditionally-stable": 10,
        "axis-poles": 12,
        "tangent-crossovers": 12,
        "sampled-loops": 36,
        "delayed-loops": 12,
    },
    flag_notes={
        "servos": "A loop with integrators. Catches a crossover invented at frequency 0.",
        "conditionally-stable": "Two phase crossovers, one with a margin below 1. Catches "
        "stability inferred from a margin.",
        "axis-poles": "A pole on the axis, where the phase jumps. Catches the jump listed as a "
        "crossover, and a finite peak gain.",
        "tangent-crossovers": "The gain or phase touches its level, or nearly. Catches a search "
        "by sign changes, and a double root split or dropped by rounding.",
        "sampled-loops": "A discrete-time system. Catches frequencies not scaled by the sample "
        "time, and formulas that hold only in s.",
        "delayed-loops": "A loop with dead time. Catches a delay ignored or approximated.",
        "whole-range": "The gain is 1, or G is real and negative, over a whole range. Catches "
        "crossovers made of rounding errors.",
        "several-crossovers": "More than one crossover of a kind. Catches the first one taken "
        "for the one that matters.",
        "crossover-at-zero": "G(0) is negative. Catches a missed phase crossover at 0, and a "
        "bandwidth measured from a signed gain.",
        "crossover-at-nyquist": "G(-1) is negative. Catches a missed phase crossover at the "
        "Nyquist frequency.",
        "no-bandwidth": "The bandwidth is infinite or undefined. Catches the end of a grid "
        "reported for it.",
        "not-h-infinity": "The system is unstable. Catches its peak gain called an H-infinity "
        "norm, and a finite H2 norm.",
        "unstable-loop": "The closed loop is not stable. Catches a delay margin made up for it.",
    },
)
