"""The flags of the corpus, each with the mistake that its cases catch."""

from __future__ import annotations

from collections.abc import Iterator

from extremal.tasks.table import TASK_TABLE, Json, task_of

_ILL_CONDITIONED = 10**8

NOTES = {
    "paper": "An example of the papers. Catches a formula copied with a slip of the printed text.",
    "patterns": "Each pattern of multiplicities up to order 5. Catches a missing branch, most "
    "often that of a repeated complex pair.",
    "distinct": "Simple, well separated roots. Catches a wrong sign or index, such as the sign of "
    "A_k at even orders.",
    "generic": "Irrational roots and a leading coefficient other than 1. Catches code that takes "
    "the polynomial to be monic, or in ascending order.",
    "high-order": "Orders 6 to 14. Catches formulas that hold only at low order, and the loss of "
    "digits near t = 0.",
    "clusters": "Close but distinct roots. Catches roots merged by a tolerance, and cancellation "
    "between large modal terms.",
    "stiff": "Time constants far apart. Catches one step size used for the whole response.",
    "light-damping": "Many swings of nearly equal height. Catches aliasing, and a settling time "
    "taken from the wrong swing.",
    "equal-real-parts": "No mode outlasts the others. Catches a search that stops once the slowest "
    "real mode seems to dominate.",
    "time-scales": "Very slow or fast systems. Catches absolute tolerances and fixed horizons.",
    "marginal": "A root on the imaginary axis. Catches a final value where there is none.",
    "unstable": "A root in the right half-plane. Catches metrics read from the end of a diverging "
    "simulation.",
    "cancellations": "A common factor. Catches stability and time scales judged by a root that "
    "the response does not contain.",
    "near-cancellations": "A zero almost on a pole. Catches cancellation by a tolerance, which "
    "drops a small, slow mode.",
    "inverse-response": "Zeros in the right half-plane. Catches an undershoot taken for the peak "
    "or for the start of the rise.",
    "feedthrough": "The step response jumps at t = 0. Catches code that takes y(0) to be 0.",
    "tangencies": "The slope touches zero. Catches a search by sign changes alone, and an "
    "inflection called an extremum.",
    "near-tangencies": "Two extrema very close together, or just none. Catches a grid that steps "
    "over the pair, or a tolerance that invents one.",
    "late-extrema": "An extremum after the response looks settled. Catches a short horizon.",
    "ties": "Equal extremes. Catches a time chosen by rounding error instead of the first.",
    "filter": "Butterworth and Bessel filters. Catches a grid too coarse for a small overshoot, "
    "and poor roots at high order.",
    "pid-plant": "The usual test plants of PID control, open and in a loop. Catches errors that "
    "would change a published comparison of tunings.",
    "trap": "Built to break a common shortcut, which the id names: a horizon that ignores "
    "multiplicity, poles grouped by an absolute tolerance, and the like.",
    "options": "Other thresholds and conventions, the integrals IAE and ITAE, crossings of a "
    "level, and values at given times. Catches built-in constants.",
    "repeated-roots": "A multiple root. Catches a root split by rounding, and a missing or "
    "misordered term t^k e^(st).",
    "flat-start": "x'(0) = 0. Catches a list that leaves out t = 0 or misjudges its kind.",
    "peak-not-attained": "The peak is only approached, or unbounded. Catches the last time of a "
    "simulation reported as the peak time.",
    "no-steady-state": "The metrics that need a final value are null. Catches numbers made up "
    "for them.",
    "zero-final-value": "The step response ends at 0. Catches a division by the final value.",
    "negative-gain": "The step response ends below 0. Catches comparisons that assume a rise.",
    "direct-term": "The fraction is not strictly proper. Catches a dropped polynomial part.",
    "ill-conditioned": "Some condition estimate is 1e8 or more. Catches a test that demands full "
    "double precision where no double-precision method can give it.",
    **{flag: note for task in TASK_TABLE.values() for flag, note in task.flag_notes.items()},
}


def flags_of(record: Json) -> Iterator[str]:
    """The flags that follow from a solved case."""
    roots = record.get("modes") or record.get("poles") or []
    given = record["problem"].get("roots", [])
    counts = [*(root["multiplicity"] for root in roots), *record.get("powers", [])]
    if max(counts, default=1) > 1 or len(set(given)) < len(given):
        yield "repeated-roots"
    yield from task_of(record["problem"]).derived_flags(record)
    if any(float(estimate) >= _ILL_CONDITIONED for estimate in record["condition"].values()):
        yield "ill-conditioned"
