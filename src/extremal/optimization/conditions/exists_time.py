"""A signal reaches a level at some time. To refute that, all of time has to be covered."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

from flint import arb

from extremal.optimization.conditions.relaxation import (
    Relaxation,
    Side,
    WarmStart,
    Window,
    nonlinearity,
)
from extremal.optimization.models.box_models import LONGEST_UNIT, BoxModels
from extremal.optimization.models.contours import binary_size
from extremal.optimization.models.expansion import TIME_DEGREE, ContinuousExpansion
from extremal.optimization.models.family import SignalFamily
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.taylor import ZERO, TooWideError

_MOST_PIECES = 4000
_MOST_DOUBLINGS = 400
_LONG_SPAN = 6  # radians of the fastest mode
_ONE = arb(1)


@dataclass(frozen=True, slots=True)
class ExistsTime:
    """Some side is at least `level` at a time from `start` to `end`, or in the limit.

    With `after_start`, t = 0 itself doesn't count, and the one side starts out falling from the
    level: f's numerator and denominator have the same leading coefficient. The times are exact.
    """

    family: SignalFamily
    sides: Sequence[Side]
    level: arb
    start: arb = ZERO
    end: arb | None = None
    after_start: bool = False
    may_stretch: bool = False  # only the highest value over all t >= 0 is of interest
    reason: ClassVar[str] = "all times"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        family, windows = warm_start.family or self.family, warm_start.windows
        if windows is None:
            family = on_box.time_normalized(self.family) if self.may_stretch else self.family
            windows = tuple(Window(side.direction, ZERO, None) for side in self.sides)
        start = (
            max(self.start, _first_sign_lasts(on_box, family)) if self.after_start else self.start
        )
        bases = {side.direction: on_box.excess(side.offset, self.level, -1) for side in self.sides}
        cover = TimeCover(on_box.expansion(family), bases, on_box.accuracy)
        starts = dict.fromkeys(bases, start)
        for direction, first, last in windows if start.is_zero() else ():
            if first.is_zero() and last is not None:
                clear = self._clear_until(on_box, direction)
                starts[direction] = (
                    clear if family is self.family else (clear / LONGEST_UNIT).lower()
                )
        period = _period(on_box, family) if self.may_stretch else None
        end = self.end if period is None else period
        cover.run([w for old in windows if (w := _clipped(old, starts[old.direction], end))])
        live = _merged(cover.live)
        inherited = WarmStart((), live, None if family is self.family else family)
        if cover.is_blocked:
            ends = [window.end for window in live]
            weights = cover.expansion.sensitivities(None if None in ends else cover.latest)
            starts_afresh = self.may_stretch and (None in ends or period is not None)
            kept = warm_start if starts_afresh else inherited
            return Relaxation(kept, weights, is_partial=True)
        weights = cover.expansion.sensitivities(cover.latest) if live else []
        for side in self.sides if live else ():
            weights = list(map(max, weights, nonlinearity(on_box, side.offset)))
        return Relaxation(inherited, weights, any_of=cover.models)

    def _clear_until(self, on_box: BoxModels, direction: int) -> arb:
        """A time up to which a side that starts below the level only falls. Otherwise 0.

        A side may start just below the level all over the box, as a zero undershoot does.
        """
        family, side = self.family, next(s for s in self.sides if s.direction == direction)
        if not on_box.excess(side.at_start(family), self.level).is_negative:
            return ZERO
        for _ in family.num:
            family = family.derivative
            rise = family.initial_value * direction
            if on_box.excess(rise, ZERO).is_negative:
                with suppress(TooWideError):
                    return _first_sign_lasts(on_box, family)
            if on_box.box.least(-rise.top * rise.bottom) < 0:
                break
        return ZERO


class TimeCover:
    """Discards the times at which the level is out of reach, and models it at the others."""

    def __init__(
        self, expansion: ContinuousExpansion, bases: dict[int, Quadratic], accuracy: int
    ) -> None:
        self.expansion, self._bases, self._accuracy = expansion, bases, accuracy
        self._contours = expansion.contours
        self.live: list[Window] = []
        self.models: list[Quadratic] = []
        self.depths: list[arb] = []  # for each live window, how far the models may fall below 0
        self.is_blocked = False
        self.latest = ZERO
        self._waiting: list[Window] = []

    def run(self, windows: Sequence[Window]) -> None:
        self._waiting = sorted(windows, key=lambda window: window.end is None)  # tails go first
        for _ in range(_MOST_PIECES):
            if self.is_blocked or not self._waiting:
                break
            direction, start, end = window = self._waiting.pop()
            if end is None:
                self._tail(window)
            elif not self._is_too_small(direction, start, end):
                self._span(direction, start, end)
        self.is_blocked = self.is_blocked or bool(self._waiting)
        self.live += self._waiting

    def _is_too_small(self, direction: int, start: arb, end: arb) -> bool:
        margin = self._bases[direction].sublevel.lower_bound
        if not margin > 0:
            return False
        return self._contours.size(start, end) < margin or (
            (end - start) * self._contours.radius > _LONG_SPAN
            and self.expansion.envelope(start, end) < margin
        )

    def _keep(self, window: Window, models: Sequence[Quadratic] | None) -> None:
        self.live.append(window)
        self.latest = max(self.latest, window.start if window.end is None else window.end)
        self.is_blocked = models is None
        self.models += models or ()
        self.depths += [-min(q.sublevel.lower_bound for q in models)] if models else []

    def _tail(self, window: Window) -> None:
        """Double the time, or go on to the next slower mode, until f is too small to matter."""
        direction, start, _ = window
        base, spans = self._bases[direction], []
        margin = base.sublevel.lower_bound
        enough = margin if margin > 0 else (-margin / 8).max(arb(2) ** -self._accuracy)
        # A fast mode stays in the bound on a long piece's derivative until it is very faint.
        stiffness = binary_size(self._contours.radius) - binary_size(self._contours.abscissa)
        faded = self._accuracy + (TIME_DEGREE + 2) * stiffness
        for _ in range(_MOST_DOUBLINGS):
            size = self._contours.size(start, None)
            if size < enough or not size.is_finite():
                break
            end = (start * 2).max(self.expansion.time_scale(start, faded) / 2).upper()
            spans.append(Window(direction, start, end))
            start = end
        if not size < enough:
            self._keep(window, None)
            return
        self._waiting[:0] = spans
        if not size < margin:
            self._keep(Window(direction, start, None), [base.loosened(size)])

    def _span(self, direction: int, start: arb, end: arb) -> None:
        middle = ((start + end) / 2).mid()
        half = (end - middle).max(middle - start).upper()
        piece, base = self.expansion.piece(middle, half), self._bases[direction]
        if not piece.parameter_error.is_finite():
            self._keep(Window(direction, start, end), None)
            return
        model = Quadratic.combination([_ONE, arb(-direction)], [_with_time(base), piece.model])
        reach = model.sublevel
        if reach.spans is None:
            return
        first, last = reach.spans[-1]
        early = max(start, (middle + half * first).lower())
        late = min(end, (middle + half * last).upper())
        if early > late:
            return
        depth = -(reach.lower_bound + model.error)
        # Cut the time if its own error dominates, or if the remainder grows much along it.
        time_matters = not piece.time_error <= (piece.parameter_error + base.error).max(
            depth / 32
        ) or (
            end > 2 * start
            and (rest := self._contours.remainder(start, end))
            > (piece.parameter_error / 2).max(depth / 32)
            and 3 * self._contours.remainder(start, middle) < rest
        )
        if not (time_matters and half > middle * arb(2) ** -self._accuracy):
            parts = [part for part in model.least_over_last() if part.sublevel.spans is not None]
            if parts:
                self._keep(Window(direction, early, late), parts)
        elif last - first <= 1:
            self._waiting.append(Window(direction, early, late))
        else:
            cut = min(max(((early + late) / 2).mid(), early), late)
            self._waiting += [Window(direction, cut, late), Window(direction, early, cut)]


def _with_time(model: Quadratic) -> Quadratic:
    curvature = [[*row, ZERO] for row in (*model.curvature, [ZERO] * len(model.slopes))]
    return Quadratic(model.constant, [*model.slopes, ZERO], curvature, model.error)


def _period(on_box: BoxModels, family: SignalFamily) -> arb | None:
    """A bound on the period, if the order is 2 and the damping is light all over the box.

    Each swing of a stable system is then a smaller copy of the first, which holds the supremum.
    """
    if len(family.num) != 2:
        return None
    decay, frequency = (on_box.excess(square, ZERO) for square in family.decay_and_frequency)
    least = frequency.sublevel.lower_bound
    if not (least > 0 and least > decay.constant / 2):
        return None
    return (2 * arb.pi() / least.sqrt()).upper()


def _first_sign_lasts(on_box: BoxModels, family: SignalFamily) -> arb:
    """A time up to which f, for t > 0, has the sign of N's leading coefficient over D's.

    On |s| = R both polynomials are within half of their leading terms, so X is a multiple of
    (1 + c1/s + ...) / s^(k+1) with |cj| <= 2 R^j. Then f is that multiple of t^k/k! times
    1 +- 2 (exp(R t) - 1), and 2 exp(0.4) < 3.
    """
    degree = max(k for k, c in enumerate(family.num) if not c.is_zero())
    radius = arb(2) ** -1000
    for *lower, leading in (family.num[: degree + 1], family.den):
        for k, coefficient in enumerate(reversed(lower), 1):
            if not coefficient.is_zero():  # the terms are below 3^-k, which add up to 1/2
                magnitude = on_box.taylor(coefficient / leading).magnitude()
                radius = radius.max(3 * magnitude.upper().root(k))
    return (2 / (5 * radius)).lower()


def _clipped(window: Window, start: arb, end: arb | None) -> Window | None:
    ends = [time for time in (window.end, end) if time is not None]
    clipped = Window(window.direction, max(window.start, start), min(ends, default=None))
    return clipped if clipped.end is None or clipped.start <= clipped.end else None


def _merged(windows: Sequence[Window]) -> tuple[Window, ...]:
    merged: list[Window] = []
    for window in sorted(windows, key=lambda w: (w.direction, w.start)):  # exact numbers
        last = merged[-1] if merged else None
        if last is None or last.direction != window.direction:
            merged.append(window)
        elif last.end is None:
            continue
        elif window.end is None or window.start > last.end or window.end > 4 * last.start:
            merged.append(window)
        else:
            merged[-1] = last._replace(end=max(last.end, window.end))
    return tuple(merged)
