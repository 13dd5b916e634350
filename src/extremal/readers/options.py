"""The options that all analyses share: the effort, and the time up to which to list."""

from __future__ import annotations

from numbers import Real as RealNumber

from extremal import limits
from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, read_real
from extremal.numbers.real import Exact, sign


def read_effort(effort: object) -> float:
    if isinstance(effort, bool) or not isinstance(effort, (int, float, RealNumber)):
        raise InputError("must be a number", "effort")
    if not 0 < float(effort) <= limits.MAX_EFFORT:
        raise InputError(f"must be above 0 and within the limit of {limits.MAX_EFFORT:,}", "effort")
    return float(effort)


def read_until(until: object, floats: Floats) -> Exact | None:
    if until is None or str(until).strip().lower() in ("inf", "+inf", "infinity"):
        return None
    with blaming("until"):
        horizon = read_real(until, floats)
        if sign(horizon) < 0:
            raise InputError("the horizon is negative")
    return horizon


def read_finite_until(until: object, floats: Floats) -> Exact | None:
    """None only if no time is given."""
    horizon = read_until(until, floats)
    if until is not None and horizon is None:
        raise InputError("must be a finite time", "until")
    return horizon
