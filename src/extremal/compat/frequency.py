"""python-control's `stability_margins`, `margin`, `bandwidth` and `linfnorm`."""

from __future__ import annotations

import math
from collections.abc import Sequence, Sized
from numbers import Real
from typing import Any, Literal, overload

from extremal.analysis.frequency.axis import Extended
from extremal.analysis.frequency.metrics import budget_of, is_single, matrix_peak, response_of
from extremal.analysis.frequency.rational import Crossover, RationalResponse, nearest_to_one
from extremal.compat.rounding import nearest_floats
from extremal.entry_points.frequency import read_drop, read_loop
from extremal.errors import InputError
from extremal.notation.reading import read_real
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact, absolute, compare, is_zero
from extremal.optional_types import FloatArray
from extremal.readers.forms import SystemLike
from extremal.results.enclosing import enclose
from extremal.results.enclosure import Enclosure

_DIGITS = 120  # the most that rounding asks for
_SAMPLES = "samples of a frequency response have no certified margins; give the system"


class _NotSingle(InputError, TypeError, NotImplementedError):
    """python-control raises either of the last two."""


def _single(system: Any) -> RationalResponse:
    is_triple = isinstance(system, tuple | list) and len(system) == 3
    if hasattr(system, "omega") or (
        is_triple
        and all(isinstance(part, Sized) and len(part) > 1 for part in system)
        and not isinstance(system[2], str)
    ):
        raise InputError(_SAMPLES)
    if not is_single(channels := read_loop(system)):
        raise _NotSingle("the system must be SISO: one input and one output")
    return response_of(channels[0][0], budget_of(channels, _DIGITS, 1))


def _enclose(candidates: Sequence[Extended], digits: int) -> Enclosure:
    parts = [Enclosure.infinite(1, digits) if x is None else enclose(x, digits) for x in candidates]
    return Enclosure.hull(parts)


def _float(*candidates: Extended) -> float:
    """The one float to which all the candidates round."""
    return nearest_floats(lambda digits: [_enclose(candidates, digits)])[0]


def _chosen(candidates: Sequence[Crossover]) -> tuple[float, float]:
    """A margin and its frequency. In a tie that stays open, the first is as good as any."""
    if not candidates:
        return math.inf, math.nan
    return _float(candidates[0].margin), _float(candidates[0].frequency)


@overload
def stability_margins(
    sysdata: SystemLike, returnall: Literal[False] = False, epsw: float = 0.0, method: str = "best"
) -> tuple[float, ...]: ...
@overload
def stability_margins(
    sysdata: SystemLike, returnall: Literal[True], epsw: float = 0.0, method: str = "best"
) -> tuple[FloatArray, ...]: ...
@overload
def stability_margins(
    sysdata: SystemLike, returnall: bool, epsw: float = 0.0, method: str = "best"
) -> tuple[float, ...] | tuple[FloatArray, ...]: ...
def stability_margins(
    sysdata: SystemLike, returnall: bool = False, epsw: float = 0.0, method: str = "best"
) -> tuple[float, ...] | tuple[FloatArray, ...]:
    """gm, pm, sm, wpc, wgc, wms: the gain, phase and stability margins, then their frequencies.

    As in python-control, sm is the least local minimum of |1 + G| in s, and its minimum in z.
    With `returnall` each is an array: of all crossovers, and of those minima.
    Frequencies below `epsw` are left out. `method` has no effect.

    >>> stability_margins(([2], [1, 3, 2, 0]))[:3]
    (3.0, 32.61309704777443, 0.4324672140868271)
    """
    if method not in ("best", "poly", "frd"):
        raise InputError(f"{method!r} is unknown", "method")
    with working_precision(BASE_BITS):
        response, least = _single(sysdata), read_real(epsw)
        if response.listed_until is not None:
            raise InputError("with dead time, use margin or extremal.frequency")
        minima = response.local_minima() if response.dt is None else response.closest_approach()
        lists = (response.phase_crossovers, response.gain_crossovers, minima)
        best = [[c for c in found or () if _is_from(c.frequency, least)] for found in lists]
        if returnall:
            import numpy

            columns = [[_float(c[part]) for c in found] for part in (1, 0) for found in best]
            return tuple(map(numpy.array, columns))
        best[0] = nearest_to_one(best[0], response.budget.bits)
        best[1:] = [sorted(found, key=lambda c: _float(absolute(c.margin))) for found in best[1:]]
        if is_zero(least):  # these also know a whole range of crossovers
            best[:2] = response.gain_margin(), response.phase_margin()
        (gm, wpc), (pm, wgc), (sm, wms) = map(_chosen, best)
        return gm, pm, sm, wpc, wgc, wms


def _is_from(frequency: Extended, least: Exact) -> bool:
    return frequency is None or compare(frequency, least) >= 0


def margin(*args: SystemLike) -> tuple[float, float, float, float]:
    """gm, pm, wcg, wcp: the gain and phase margins, then the phase and gain crossovers.

    >>> margin("1/(s+1)")
    (inf, inf, nan, nan)
    """
    if len(args) != 1:
        raise InputError(_SAMPLES if len(args) == 3 else f"margin takes 1 system, not {len(args)}")
    with working_precision(BASE_BITS):
        response = _single(args[0])
        (gm, wcg), (pm, wcp) = _chosen(response.gain_margin()), _chosen(response.phase_margin())
        return gm, pm, wcg, wcp


def bandwidth(sys: SystemLike, dbdrop: float = -3) -> float:
    """The first frequency with the gain `dbdrop` decibels from its value at 0; nan at a pole.

    >>> bandwidth("-3/(s^2+2*s+2)")
    1.4125355536134185
    """
    if isinstance(sys, Real | int | float):
        raise TypeError("bandwidth needs a system, not a number")
    with working_precision(BASE_BITS):
        response = _single(sys)
        if not isinstance(dbdrop, Real | int | float) or not dbdrop < 0:
            raise InputError("must be a negative number of decibels", "dbdrop")
        if response.has_bandwidth():
            return _float(response.bandwidth(read_drop(dbdrop, "binary")))
        return math.inf if is_zero(response.axis.numerator[0]) else math.nan


def linfnorm(sys: SystemLike, tol: float = 1e-10) -> tuple[float, float]:
    """gpeak, fpeak: the peak of the largest singular value, and its frequency. `tol` is unused.

    >>> linfnorm("1/(s^2+s+1)")
    (1.1547005383792515, 0.7071067811865476)
    """
    with working_precision(BASE_BITS):
        channels = read_loop(sys)
        budget = budget_of(channels, _DIGITS, 1)
        responses = [[response_of(g, budget) for g in row] for row in channels]
        exact = responses[0][0].peak() if is_single(channels) else None

        def solve(digits: int) -> list[Enclosure]:
            value, places = exact or matrix_peak(responses, digits)
            return [_enclose([value], digits), _enclose(places[:1], digits)]

        gain, frequency = nearest_floats(solve)
        return gain, frequency
