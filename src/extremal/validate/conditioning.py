"""Whether rounding the input to doubles could alone move a quantity past the tolerance."""

from __future__ import annotations

from extremal.validate.tolerance import Tolerance
from extremal.validate.validation import Judged
from extremal.validate.verdicts import Verdict

_ROUNDING = 2.0**-53
_HARMLESS = 1000  # a condition number below this is never blamed, however fine the tolerance


def is_ill_conditioned(judged: Judged, verdict: Verdict, tolerance: Tolerance) -> bool:
    quantity, condition = verdict.quantity, (judged.case.stored or {}).get("condition", {})
    name = "stationary.time" if quantity in ("stationary", "stationary.kind") else quantity
    paths = {
        path.removeprefix("metrics.").removeprefix("integrals."): float(estimate)
        for path, estimate in condition.items()
    }
    own = [size for path, size in paths.items() if f"{path}.".startswith(f"{name}.")]
    return any(size > _HARMLESS and size * _ROUNDING > tolerance.rtol for size in own)
