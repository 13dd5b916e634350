"""The tasks `step-discrete` and `transient-discrete`: systems in z."""

from __future__ import annotations

from collections.abc import Iterator

from extremal.results.serializer import Json
from extremal.tasks.description import CaseDefinition, Sampling
from extremal.tasks.generators.discrete_recipes import DISCRETE_FAMILIES
from extremal.tasks.generators.plants import Plant, draw_initial, texts
from extremal.tasks.generators.seeded import SeededRandom
from extremal.tasks.step import STEP
from extremal.tasks.transient import TRANSIENT

_MARKS = ("dt", "zoh")
_IN_Z = {"discrete": True}
_SAMPLE_TIMES = {"dt": (1.0, 0.5, 0.125, 2.0)}

# name, flags, num, den, dt, and further inputs
_STEPS: tuple[tuple[str, str, str, str, str, Json], ...] = (
    ("lag", "exact-ties", "0.1", "1 -0.9", "1", {}),
    ("resonance", "trap", "0.3 0.2", "1 -1.2 0.7", "0.1", {}),
    ("jump-and-fall", "feedthrough", "1 -1.45 0.475", "1 -1 0.25", "1", {}),
    ("unit-delay", "poles-at-zero", "1", "1 0", "0.5", {}),
    ("static-gain", "feedthrough", "2", "1", "1", {}),
    ("moving-average", "poles-at-zero", "0.25 0.25 0.25 0.25", "1 0 0 0", "1", {}),
    ("on-the-band", "exact-ties poles-at-zero", "0.1 0.8 0.12 -0.02", "1 0 0 0", "1", {}),
    ("late-on-the-band", "exact-ties", "-1048526 1048551", "1 -0.5", "1", {}),
    ("ringing", "negative-poles", "-1.8", "1 0.8", "0.02", {}),
    ("every-other-sample", "equal-moduli", "0.75", "1 0 -0.25", "1", {}),
    ("trillion-samples", "slow-poles", "1e-12", "1 -0.999999999999", "1", {}),
    ("slow-ringing", "slow-poles negative-poles", "1", "1 0.999999999", "1", {}),
    ("washout", "trap", "1 -1", "1 -0.5", "0.25", {}),
    ("wrong-way", "inverse-response", "-1 1.25", "1 -1 0.25", "0.5", {}),
    ("late-peak", "late-extrema", "0.375 -0.3281251", "1 -1.5 0.546875", "1", {}),
    ("double-integrator", "unit-circle", "1", "1 -2 1", "1", {}),
    ("sums", "options", "0.25 0.25", "1 -1.25 0.75", "0.125", {"integrals": True}),
    ("sums-ringing", "options", "1.5", "1 0.5", "2", {"integrals": True}),
    ("extrema", "options", "0.5", "1 -1 0.5", "0.5", {"until": "6.25"}),
    ("wide-band", "options", "0.5", "1 -1 0.5", "1", {"settling_threshold": "0.25"}),
    ("whole-rise", "options", "0.5", "1 -1 0.5", "1", {"rise_limits": ["0", "1"]}),
)
# name, flags, den, the first samples, and further inputs
_TRANSIENTS: tuple[tuple[str, str, str, str, Json], ...] = (
    ("fibonacci", "unit-circle", "1 -1 -1", "0 1", {"at": ["10", "300"]}),
    ("flat-top", "exact-ties", "1 -1 0.25", "0 1", {}),
    ("touching-a-level", "options", "1 -1 0.25", "0 1", {"levels": ["1", "0.75"]}),
    ("period-six", "unit-circle", "1 -1 1", "0 1", {}),
    ("finite", "poles-at-zero", "1 0 0 0 0", "1 -2 2 0.5", {"levels": ["0"]}),
    ("late-peak", "slow-poles", "1 -1.999999998 0.999999998000000001", "0 1", {}),
)


def _step_cases() -> Iterator[CaseDefinition]:
    for name, flags, num, den, dt, more in _STEPS:
        yield STEP_DISCRETE.case(name, flags, num=num, den=den, dt=dt, **more)


def _transient_cases() -> Iterator[CaseDefinition]:
    for name, flags, den, initial, more in _TRANSIENTS:
        yield TRANSIENT_DISCRETE.case(name, flags, den=den, initial=initial, dt="1", **more)


def _pose_transient(plant: Plant, random: SeededRandom) -> Json:
    return {"den": texts(plant.den), "initial": draw_initial(random, plant.den.degree())}


STEP_DISCRETE = STEP.variant(
    "discrete",
    _MARKS,
    summary="The unit step response of num/den in z, at the times k dt.",
    pose=STEP.pose,
    families=DISCRETE_FAMILIES,
    sampling=Sampling("system", options=_IN_Z, choices=_SAMPLE_TIMES),
    counts=dict.fromkeys(DISCRETE_FAMILIES, 12)
    | {"sampled-patterns": 29, "sampled-generic": 16, "exact-ties": 16, "unit-circle": 10},
    cases=_step_cases,
    flag_notes={
        "sampled-patterns": "Each pattern of multiplicities in z up to order 5. Catches times "
        "counted in samples, and values interpolated between them.",
        "sampled-generic": "Irrational poles in z. Catches coefficients read in powers of 1/z, "
        "which shifts the response.",
        "negative-poles": "The response rings from sample to sample. Catches a time constant "
        "taken from the logarithm of a negative pole.",
        "poles-at-zero": "A finite response, or a delay of whole samples. Catches a horizon "
        "that ignores the poles at 0.",
        "equal-moduli": "Several poles on one circle. Catches a search that stops once one mode "
        "seems to dominate.",
        "slow-poles": "A pole very near the unit circle. Catches a cap on the number of samples, "
        "and a slow pole taken for an integrator.",
        "exact-ties": "A sample is exactly on a limit, or equals another. Catches rounding that "
        "moves a time by a whole sample, and > in place of >=.",
        "unit-circle": "A pole on the unit circle or outside it. Catches stability judged by the "
        "real parts.",
        "sampled-cancellations": "A zero in z on a pole, or almost. Catches cancellation by a "
        "tolerance, and stability judged by a pole that the response does not contain.",
        "held-plants": "A sampled plant, whose poles crowd near 1. Catches the digits that a "
        "recurrence, or the sum of its coefficients, loses.",
    },
)

_FOR_TRANSIENTS = ("negative-poles", "poles-at-zero", "equal-moduli", "slow-poles", "unit-circle")
TRANSIENT_DISCRETE = TRANSIENT.variant(
    "discrete",
    _MARKS,
    summary="The solution x(k) of the difference equation den, from its first samples.",
    pose=_pose_transient,
    families={
        name: DISCRETE_FAMILIES[name]
        for name in ("sampled-patterns", "sampled-generic", *_FOR_TRANSIENTS)
    },
    sampling=Sampling("transient", options=_IN_Z, choices=_SAMPLE_TIMES),
    counts={"sampled-patterns": 12, "sampled-generic": 4, **dict.fromkeys(_FOR_TRANSIENTS, 5)},
    cases=_transient_cases,
)
