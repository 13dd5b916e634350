"""Conditions on polynomials in u = w^2 and the parameters. u takes the place of s."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from extremal.numbers.precision import working_precision
from extremal.optimization.conditions.relaxation import (
    Relaxation,
    WarmStart,
    Window,
    nonlinearity,
)
from extremal.optimization.models import taylor
from extremal.optimization.models.box import Box, Span
from extremal.optimization.models.box_models import BoxModels
from extremal.optimization.models.quadratic import Quadratic
from extremal.optimization.models.rational import Ratio, powers_of_s
from extremal.optimization.models.taylor import Taylor, TooWideError

_MOST_PEAKS = 2
_MOST_WINDOWS = 600
START, END = fmpq(0), fmpq(1)  # of v = u/(1 + u)

Alternatives: TypeAlias = Sequence[fmpq_mpoly]  # one of them is at most 0


def _at_centre(polynomial: fmpq_mpoly, box: Box) -> fmpq_poly:
    values = (*box.centre, *(low for low, _ in box.constants))
    return fmpq_poly([c(START, *values) for c in powers_of_s(polynomial)])


def _rounded(x: arb, bits: int) -> fmpq:
    with working_precision(bits):
        return (+x).mid().fmpq()


@dataclass(frozen=True, slots=True)
class ForAllFrequencies:
    """excess <= 0 for u from 0 to `end`, or for all u. excess/`weight` is bounded."""

    excess: fmpq_mpoly
    weight: fmpq_mpoly
    end: fmpq | None = None
    reason: ClassVar[str] = "frequency"

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        relaxation = Relaxation(warm_start, [0.0] * on_box.count)
        for ratio in map(Ratio, self._samples(on_box)):
            relaxation.all_of.append(on_box.excess(ratio, arb(0)))
            if relaxation.is_impossible:
                break
            if not relaxation.all_of[-1].is_negative:
                relaxation.weights = list(map(max, relaxation.weights, nonlinearity(on_box, ratio)))
        return relaxation

    def _samples(self, on_box: BoxModels) -> Iterator[fmpq_mpoly]:
        """The excess at the ends, at its peaks, and along lines that follow them across the box."""
        _, *variables = self.excess.context().gens()
        coefficients = powers_of_s(self.excess) or [self.excess]
        yield coefficients[0]
        if self.end is None:
            yield coefficients[-1]  # it has the sign of the excess for large u
        else:
            yield self.excess.subs({0: self.end})
        box, bits = on_box.box, on_box.accuracy // 2 + 8
        excess, weight = _at_centre(self.excess, box), _at_centre(self.weight, box)
        slope = excess.derivative() * weight - excess * weight.derivative()
        on_box.other_work += 0.3 + slope.degree() / 10
        roots: list[Any] = slope.complex_roots() if slope else []
        places = [_rounded(z.real, bits) for z, _ in roots if z.imag.is_zero() and z.real > 0]
        curvature = slope.derivative()
        peaks = [
            u for u in places if (self.end is None or u < self.end) and curvature(u) < 0 < weight(u)
        ]
        for u in sorted(peaks, key=lambda u: -excess(u) / weight(u))[:_MOST_PEAKS]:
            yield self.excess.subs({0: u})
            level = self.excess - self.weight * _rounded(arb(excess(u) / weight(u)), bits)
            line, reach = self.excess * 0 + u, START
            for k, (centre, radius) in enumerate(zip(box.centre, box.radii, strict=True)):
                turn = _at_centre(level.derivative(0).derivative(k + 1), box)(u)
                drift = _rounded(arb(-turn * weight(u) / curvature(u)), bits)
                line, reach = line + (variables[k] - centre) * drift, reach + abs(drift) * radius
            if 0 < reach < u / 4 and (self.end is None or u + reach <= self.end):
                yield self.excess.compose(line, *variables)


class _Compactified:
    """(1 - v)^degree p(v/(1 - v)), with v as one more parameter. It has the sign of p for v < 1."""

    def __init__(self, polynomial: fmpq_mpoly, count: int) -> None:
        context = fmpq_mpoly_ctx.get(("x", polynomial.context().nvars() + 1), "lex")
        variables = list(context.gens())
        v, coefficients = variables.pop(count + 1), powers_of_s(polynomial)
        self._polynomial = v * 0
        for k, c in enumerate(coefficients):
            factor = v**k * (1 - v) ** (len(coefficients) - 1 - k)
            self._polynomial += c.compose(*variables, ctx=context) * factor

    def taylor(self, on_box: BoxModels, window: Span) -> Taylor:
        on_box.other_work += 0.3 + len(self._polynomial) / 60
        box = Box((*on_box.box.spans, window), on_box.box.constants)
        return taylor.of_polynomial(self._polynomial, box)

    def model(self, on_box: BoxModels, window: Span) -> Quadratic:
        return Quadratic.of_taylor(self.taylor(on_box, window), on_box.count + 1)


def _inherited(warm_start: WarmStart, end: fmpq = END) -> list[Span]:
    """The windows of v that an enclosing box has left, last first."""
    if warm_start.windows is None:
        return [(START, end)]
    spans = [(w.start.fmpq(), end if w.end is None else w.end.fmpq()) for w in warm_start.windows]
    return [(start, min(last, end)) for start, last in reversed(spans) if start <= end]


def _handed_down(windows: Sequence[Span]) -> WarmStart:
    spans = (Window(0, arb(a).lower(), arb(b).upper()) for a, b in windows)
    return WarmStart(windows=tuple(spans))


def _merged(windows: Sequence[Span]) -> list[Span]:
    runs: list[Span] = []
    for start, end in windows:
        runs.append((runs.pop()[0] if runs and runs[-1][1] == start else start, end))
    return runs


def _halves(window: Span, on_box: BoxModels) -> list[Span]:
    """The later first. None if the window is as narrow as the accuracy."""
    start, end = window
    middle = (start + end) / 2
    return [(middle, end), (start, middle)] if (end - start) * 4**on_box.accuracy > 2**32 else []


def _shares(model: Taylor) -> list[float]:
    whole = taylor.total(model.spread) + model.magnitude() / 8
    return [float(x / whole) if whole > 0 else 0.0 for x in model.spread[:-1]]


@dataclass(frozen=True)
class ExistsFrequency:
    """excess <= 0 for some u from 0 to `end`, or for some u or in the limit. It is not zero."""

    excess: fmpq_mpoly
    count: int  # of the parameters
    end: fmpq | None = None
    reason: ClassVar[str] = "all frequencies"

    @cached_property
    def _excess(self) -> _Compactified:
        return _Compactified(self.excess, self.count)

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        waiting = _inherited(warm_start, END if self.end is None else self.end / (1 + self.end))
        live, models, weights = list[Span](), list[Quadratic](), [0.0] * self.count
        for _ in range(_MOST_WINDOWS):
            if not waiting:
                return Relaxation(_handed_down(live), weights, any_of=models)
            expansion = self._excess.taylor(on_box, window := waiting.pop())
            model = Quadratic.of_taylor(expansion, self.count + 1)
            if model.is_positive:
                continue
            middle = (window[0] + window[1]) / 2
            unavoidable = 2 * self._excess.model(on_box, (middle, middle)).error
            depth = -(model.sublevel.lower_bound + model.error)
            if not model.error <= unavoidable.max(depth / 32) and (
                halves := _halves(window, on_box)
            ):
                waiting += halves
            elif parts := [part for part in model.least_over_last() if not part.is_positive]:
                live.append(window)
                models += parts
                weights = list(map(max, weights, _shares(expansion)))
        raise TooWideError(weights)


@dataclass(frozen=True)
class AtCrossovers:
    """One of `alternatives` holds at every crossover, or at some.

    The crossovers are the zeros u > 0 of `crossing`, which is not zero, and the `ends` of v.
    """

    crossing: fmpq_mpoly
    alternatives: Alternatives
    ends: Sequence[fmpq]
    is_for_all: bool
    count: int
    reason: ClassVar[str] = "all frequencies"

    @cached_property
    def _polynomials(self) -> list[_Compactified]:
        coefficients = powers_of_s(self.crossing)
        at_zero = next(k for k, c in enumerate(coefficients) if not c.is_zero())
        crossing = self.crossing / self.crossing.context().gen(0) ** at_zero
        return [_Compactified(p, self.count) for p in (crossing, *self.alternatives)]

    def _zeros(self, on_box: BoxModels, warm_start: WarmStart) -> list[Span]:
        """Windows that hold every zero of `crossing` on the box."""
        waiting, live = _inherited(warm_start), list[Span]()
        for _ in range(_MOST_WINDOWS):
            if not waiting:
                return _merged(live)
            expansion = self._polynomials[0].taylor(on_box, window := waiting.pop())
            model = Quadratic.of_taylor(expansion, self.count + 1)
            if not (model.is_positive or model.scaled(-1).is_positive):
                is_long = expansion.spread[-1] > taylor.total(expansion.spread[:-1]) / 2
                halves = _halves(window, on_box) if is_long else []
                waiting += halves
                live += [] if halves else [window]
        raise TooWideError([0.0] * self.count)

    def _changes_sign(self, on_box: BoxModels, window: Span) -> bool:
        start, end = (self._polynomials[0].model(on_box, (v, v)) for v in window)
        return any(start.scaled(d).is_positive and end.scaled(-d).is_positive for d in (1, -1))

    def _at_zeros(self, on_box: BoxModels, window: Span) -> list[Quadratic]:
        """Models of the alternatives at any zero in the window."""
        crossing, *models = (p.model(on_box, window) for p in self._polynomials)
        if (zero := crossing.implicit_zero()) is not None:
            return [model.composed(zero) for model in models]
        anywhere = Quadratic.affine(arb(0), [arb(0)] * self.count, arb(1))
        if abs(slope := crossing.slopes[-1]) > crossing.curvature_bound + crossing.error:
            # A multiple of `crossing` changes nothing at its zeros.
            models = [q + crossing.scaled((-q.slopes[-1] / slope).mid()) for q in models]
        return [model.composed(anywhere) for model in models]

    def examine(self, on_box: BoxModels, warm_start: WarmStart) -> Relaxation:
        windows = self._zeros(on_box, warm_start)
        relaxation = Relaxation(_handed_down(windows), [0.0] * self.count)
        groups = [
            [p.model(on_box, (v, v)).fixing(self.count, 0) for p in self._polynomials[1:]]
            for v in self.ends
        ]
        for window in windows:
            models = self._at_zeros(on_box, window)
            if self.is_for_all and any(model.is_negative for model in models):
                continue
            shares = _shares(self._polynomials[0].taylor(on_box, window))
            relaxation.weights = list(map(max, relaxation.weights, shares))
            if not self.is_for_all or self._changes_sign(on_box, window):
                groups.append(models)
        possible = [[model for model in group if not model.is_positive] for group in groups]
        if not self.is_for_all:
            relaxation.any_of = [model for group in possible for model in group]
        elif [] in possible:
            relaxation.any_of = []
        else:
            relaxation.all_of = [group[0] for group in possible if len(group) == 1]
        return relaxation
