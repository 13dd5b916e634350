"""Cut a box until, on each part, the models show that some requirement fails."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from extremal.checker.optima.flow import TooLongError
from extremal.checker.optima.formulas import ParameterBox
from extremal.checker.optima.requirements import AxisRange, BoxCondition, Models
from extremal.checker.optima.separation import one_is_positive, sensitivities
from extremal.checker.workspace import ImpreciseError, InconclusiveError, spend

_MOST_CUTS = 30  # of a window, before the box is cut
_FIRST_PROBE = 8  # cuts before a point is tried as a counterexample


@dataclass
class _Part:
    """`windows` are those not yet ruled out, and `models` come from an enclosing box."""

    box: ParameterBox
    windows: dict[BoxCondition, Sequence[AxisRange]]
    models: Models


def counterexample(
    box: ParameterBox,
    requirements: Sequence[BoxCondition],
    meets_all: Callable[[list[Fraction]], bool],
) -> list[Fraction] | None:
    """A point of the box that `meets_all`, or None if it is proved that there is none."""
    windows = {r: found for r in requirements if (found := r.windows()) is not None}
    waiting, cuts, probe = deque([_Part(box, windows, [])]), 0, _FIRST_PROBE
    while waiting:
        spend(20)
        part = waiting.popleft()
        waiting += (halves := _examine(part, requirements, box))
        if halves and (cuts := cuts + 1) == probe:
            if meets_all(part.box.centre):
                return part.box.centre
            probe += 1 + probe // 4
    return None


def _models(box: ParameterBox, requirements: Sequence[BoxCondition]) -> tuple[Models, bool]:
    """Those that can be had, until one is positive; and whether some could not."""
    models, is_partial = [], False
    for requirement in requirements:
        try:
            for model in requirement.models(box):
                if model.sign() > 0:
                    return [model], False
                models += [model] * (not model.sign())
        except (ImpreciseError, OverflowError, ZeroDivisionError):  # the last two, in a guess
            is_partial = True
    return models, is_partial


def _examine(part: _Part, requirements: Sequence[BoxCondition], whole: ParameterBox) -> list[_Part]:
    if one_is_positive(part.models):
        return []
    models, is_partial = _models(box := part.box, requirements)
    if one_is_positive(models) or any(requirement.excludes(box) for requirement in requirements):
        return []
    windows: dict[BoxCondition, Sequence[AxisRange]] = {}
    shown = list(models)
    for requirement, old in part.windows.items():
        live = list(_live(box, requirement, old, models))
        if not live:
            return []
        windows[requirement] = [window for window, _ in live]
        shown += [model for _, own in live for model in own or ()]
        is_partial = is_partial or any(own is None for _, own in live)
    index = _where_to_cut(box, whole, requirements, [] if is_partial else shown)
    halves = zip(box.cut(index, box.centre[index]), (-1, 1), strict=True)
    return [_Part(half, windows, [m.on_half(index, side) for m in models]) for half, side in halves]


def _where_to_cut(
    box: ParameterBox, whole: ParameterBox, requirements: Sequence[BoxCondition], models: Models
) -> int:
    def relative_width(k: int) -> Fraction:
        (low, high), (least, most) = box.spans[k], whole.spans[k]
        return (high - low) / (abs(low) + abs(high) + (most - least) / 1024)

    weights, used = sensitivities(models), {k for r in requirements for k in r.variables}
    if not (free := [k for k in sorted(used) if box.spans[k][0] < box.spans[k][1]]):
        raise InconclusiveError("no cut of the box sharpens the checker's bounds")
    return max(free, key=lambda k: (weights[k], relative_width(k)))


def _live(
    box: ParameterBox, requirement: BoxCondition, windows: Sequence[AxisRange], others: Models
) -> Iterator[tuple[AxisRange, Models | None]]:
    """The parts of the windows that are not ruled out, with their models if they have any."""
    waiting, is_blocked = [(window, 0) for window in reversed(windows)], False
    while waiting:
        spend(20)
        (window, depth), models = waiting.pop(), None
        try:
            if not is_blocked:
                models = window.models(box, window)
                if one_is_positive([*models, *others]):
                    continue
                if depth < _MOST_CUTS and requirement.is_worth_cutting(box, window, models):
                    raise TooLongError
                is_blocked = any(2 * m.error > m.norm for m in models)
        except TooLongError:
            waiting += [(half, depth + 1) for half in window.halves(requirement.unit(box))[::-1]]
            continue
        except (ImpreciseError, OverflowError, ZeroDivisionError):
            is_blocked = True
            yield window, None
            continue
        yield window, models or []
