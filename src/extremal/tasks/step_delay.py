"""The task `step-delay`: step responses with dead time, alone or inside a loop."""

from __future__ import annotations

from collections.abc import Iterator

from extremal.results.serializer import Json
from extremal.tasks.description import CaseDefinition, Sampling
from extremal.tasks.generators.delay_recipes import DELAY_FAMILIES
from extremal.tasks.generators.plants import Plant, texts
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.step import STEP

# name, flags, the open loop's num and den, the delay, and further inputs
_LOOPS: tuple[tuple[str, str, str, str, str, Json], ...] = (
    ("no-undershoot", "pade", "0.25 0.125", "1 1 0", "5", {}),
    ("no-overshoot", "pade", "0.25", "1 0", "1", {}),
    ("tiny-overshoot", "late-extrema", "0.375", "1 0", "1", {}),
    ("peak-on-a-multiple", "ties", "1", "1 0", "1", {}),
    ("rise-on-a-multiple", "ties", "0.9", "1 0", "1", {}),
    ("proportional", "options", "4", "5 1", "1", {"integrals": True}),
    ("pi", "options", "1 1", "2 1 0", "0.5", {"integrals": True}),
    ("wide-band", "options", "1 1", "2 1 0", "0.5", {"settling_threshold": "0.05"}),
    ("whole-rise", "options", "1 1", "2 1 0", "0.5", {"rise_limits": ["0", "1"]}),
    ("pi-on-a-pure-delay", "biproper-loops", "0.25 0.75", "1 0", "1", {}),
    ("stable-again", "delay-margins", "0.5", "1 0.125 1", "5", {}),
    ("unstable-between", "delay-margins unstable", "0.5", "1 0.125 1", "2", {}),
    ("gain-above-one", "biproper-loops unstable", "1.25 0.25", "1 1", "1", {}),
    ("cancelled-lag", "cancellations", "1 0.5", "2 1 0", "1", {}),
    ("inverse-response", "inverse-response", "-0.25 0.25", "1 2 1 0", "1", {}),
    ("negated", "biproper-loops", "-0.25 -0.75", "-1 0", "1", {}),
    ("spline-extrema", "options ties", "1", "1 0", "1", {"until": "12"}),
    ("corner-extrema", "options", "4", "5 1", "1", {"until": "10"}),
    ("jump-extrema", "options biproper-loops", "0.25 0.75", "1 0", "1", {"until": "5.5"}),
    ("monotone-integrals", "options", "0.25", "1 0", "1", {"integrals": True}),
    ("pure-delay", "biproper-loops", "0.5", "1", "1", {}),
    ("root-at-zero", "marginal", "1", "1 -1", "0.5", {}),
)


def _cases() -> Iterator[CaseDefinition]:
    for name, flags, num, den, delay, more in _LOOPS:
        inputs: Json = {"num": num.split(), "den": den.split(), "delay": delay, "controller": "1"}
        yield STEP_DELAY.case(name, flags, **inputs, **more)


def _pose(plant: Plant, random: SeededRandom) -> Json | None:
    return None if plant.num is None else {"num": texts(plant.num), "den": texts(plant.den)}


STEP_DELAY = STEP.variant(
    "delay",
    ("delay", "loop_delay"),
    summary="The unit step response with dead time, alone or inside a loop.",
    pose=_pose,
    families=DELAY_FAMILIES,
    sampling=Sampling(
        "system",
        choices={"delay": (0.25, 0.5, 1.0, 2.0), "controller": (None, "1/8", "1/4+1/(16*s)")},
    ),
    counts=dict.fromkeys(DELAY_FAMILIES, 6) | {"short-delays": 4, "delay-margins": 4},
    cases=_cases,
    flag_notes={
        "input-delays": "A dead time outside any loop. Catches a rise time that includes it, and "
        "a settling time or an integral that does not.",
        "pi-loops": "PI control of a lag with dead time. Catches a delay left outside the loop.",
        "pid-loops": "Filtered PID control with dead time. Catches a step too long for the filter.",
        "integrating-plants": "The plant has a pole at 0. Catches a final value taken from the "
        "open loop.",
        "unstable-plants": "The loop is stable and its plant is not. Catches stability judged by "
        "the open loop's poles.",
        "biproper-loops": "The response jumps at each multiple of the delay. Catches "
        "interpolation across a jump.",
        "short-delays": "The delay is tiny beside the lag. Catches a delay rounded to a whole "
        "number of simulation steps.",
        "long-delays": "The delay is long beside the lag. Catches a Pade model of low order.",
        "delay-margins": "The delay decides stability. Catches stability judged by a rational "
        "model or a finite simulation.",
        "pade": "The undershoot, or the overshoot, is exactly 0. Catches the one that a Pade "
        "model invents.",
    },
)
