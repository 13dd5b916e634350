"""Whether rounding the input to doubles could alone move a quantity past the tolerance."""

from __future__ import annotations

import math

from extremal.validate.frequency import CROSSOVERS
from extremal.validate.names import short_name
from extremal.validate.tolerance import Tolerance
from extremal.validate.validation import CaseResult
from extremal.validate.verdicts import WHOLE_CASE, AnswerVerdict, Outcome

_ROUNDING = 2.0**-53
# A list of points is as sensitive as the places of its points.
_RATED_BY = dict.fromkeys(("stationary", "stationary.kind"), "stationary.time") | {
    name: f"{name}.frequency" for name in CROSSOVERS
}
_HARMLESS = 1000  # a condition number below this is never blamed, however fine the tolerance


def is_ill_conditioned(judged: CaseResult, verdict: AnswerVerdict, tolerance: Tolerance) -> bool:
    """Only failures are looked at, as the estimate for a user's problem takes three more solves."""
    quantity = verdict.quantity
    if not verdict.outcome.is_failure or quantity == WHOLE_CASE:
        return False
    paths = {short_name(path): float(estimate) for path, estimate in judged.case.condition.items()}
    if verdict.outcome is Outcome.MULTIPLICITY:
        return paths.get("r") == math.inf  # rounding changes a multiplicity
    if quantity in CROSSOVERS and judged.posed and judged.case.stored:
        lists = judged.case.stored[quantity], judged.posed.reference.record[quantity]
        if len(lists[0] or ()) != len(lists[1] or ()):  # rounding has changed their number
            return True
    name = _RATED_BY.get(quantity, quantity)
    own = [size for path, size in paths.items() if f"{path}.".startswith(f"{name}.")]
    return any(size > _HARMLESS and size * _ROUNDING > tolerance.rtol for size in own)
