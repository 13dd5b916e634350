"""Several conditions on one box, taken together: where they can all hold, and a likely point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import product
from math import prod

from flint import arb

from extremal.optimization.conditions.relaxation import Relaxation
from extremal.optimization.guesses import quadratic as guesses
from extremal.optimization.models.box import Span
from extremal.optimization.models.quadratic import WHOLE, Quadratic
from extremal.optimization.models.taylor import ZERO

_MOST_CASES = 4
# A guessed point keeps this much closer to a constraint's edge than it is to the level.
_CONSTRAINT_WEIGHT = 64

Spans = tuple[Span, ...]


@dataclass(frozen=True, slots=True)
class Contraction:
    """In the box's own coordinates: the conditions can all hold only within `spans`.

    `point` is where the models expect them to hold, if anywhere.
    """

    spans: Spans | None
    point: list[float] | None = None
    solves: int = 0


def _common(a: Spans | None, b: Spans | None) -> Spans | None:
    if a is None or b is None:
        return None
    spans = tuple((max(x[0], y[0]), min(x[1], y[1])) for x, y in zip(a, b, strict=True))
    return None if any(low > high for low, high in spans) else spans


def _hull(a: Spans | None, b: Spans | None) -> Spans | None:
    if a is None or b is None:
        return b if a is None else a
    return tuple((min(x[0], y[0]), max(x[1], y[1])) for x, y in zip(a, b, strict=True))


def contract_box(
    constraints: Sequence[Relaxation], objective: Relaxation | None, count: int
) -> Contraction:
    """Each relaxation alone, and then sums of their models with weights that are not negative."""
    spans: Spans | None = (WHOLE,) * count
    choices: list[list[tuple[Quadratic, int]]] = []
    for relaxation in (*constraints, *([objective] if objective else [])):
        for group in (*([q] for q in relaxation.all_of), *filter(None, [relaxation.any_of])):
            spans = _common(spans, reduce(_hull, (q.sublevel.spans for q in group)))
            if not any(q.is_negative for q in group):
                is_edge = relaxation is not objective or relaxation.jumps_at(group[0])
                weight = _CONSTRAINT_WEIGHT if is_edge else 1
                choices.append(
                    [(q, weight) for q in sorted(group, key=lambda q: q.sublevel.lower_bound)]
                )
        if objective is relaxation and not any(w == 1 for group in choices for _, w in group):
            # The whole box is better than the level: its models still show where it is best.
            # Only one that holds everywhere may be demanded in place of a choice among several.
            certain = (q for q in relaxation.any_of or () if q.is_negative)
            best = min(certain, key=lambda q: q.sublevel.lower_bound, default=None)
            gradual = (q for q in relaxation.all_of if not relaxation.jumps_at(q))
            worst = max(gradual, key=lambda q: q.constant.mid(), default=best)
            choices += [[(worst, 1)]] if worst else []
    if spans is None or not choices:
        return Contraction(spans, None if spans is None else [0.0] * count)
    is_complete = prod(map(len, choices)) <= _MOST_CASES
    cases = list(product(*choices)) if is_complete else [tuple(group[0] for group in choices)]
    results = [_solve(case) for case in cases]
    if is_complete:
        spans = _common(spans, reduce(_hull, (result[0] for result in results)))
    _, score, point = min(results, key=lambda result: result[1])
    solves = sum(len(case) for case in cases if len(case) > 1)
    return Contraction(spans, point if score <= 0 else None, solves)


def _solve(case: Sequence[tuple[Quadratic, int]]) -> tuple[Spans | None, float, list[float]]:
    """Where all the models can be at most 0; the guessed least of their largest, and where."""
    parts = [part for part, _ in case]
    scales = _scales(case)
    models = [part.in_floats(scale) for part, scale in zip(parts, scales, strict=True)]
    if len(parts) == 1:
        point, spans = guesses.lowest_point(models[0]), parts[0].sublevel.spans
    else:
        optimistic = [q.in_floats(scale, -q.error) for q, scale in zip(parts, scales, strict=True)]
        point, multipliers = guesses.minimax(optimistic)
        weights = [
            (m / scale).mid().max(ZERO) for m, scale in zip(multipliers, scales, strict=True)
        ]
        spans = Quadratic.combination(weights, parts).sublevel.spans
        least_error = min(float(q.error / scale) for q, scale in zip(parts, scales, strict=True))
        may_hold = max(model.at(point) for model in optimistic) + least_error < 0
        if spans is not None and may_hold and max(model.at(point) for model in models) > 0:
            point = guesses.minimax(models)[0]
    return spans, max(model.at(point) for model in models), point


def _scales(case: Sequence[tuple[Quadratic, int]]) -> list[arb]:
    """Divisors that bring the models near 1. The objective's models share theirs."""
    sizes = [(part.variation + part.error + abs(part.constant) / 1000).upper() for part, _ in case]
    sizes = [size if size > 0 else arb(1) for size in sizes]
    shared = max((s for s, (_, w) in zip(sizes, case, strict=True) if w == 1), default=ZERO)
    return [shared if w == 1 else s / w for s, (_, w) in zip(sizes, case, strict=True)]
