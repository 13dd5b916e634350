"""Requirements on a frequency response N/D, in which everything is a polynomial in u = w^2."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential
from extremal.checker.arithmetic.field import Number, ball_of
from extremal.checker.arithmetic.polynomials import ZERO, Polynomial
from extremal.checker.optima import guesses
from extremal.checker.optima.flow import TooLongError
from extremal.checker.optima.formulas import ParameterBox, variables
from extremal.checker.optima.requirements import AXIS, AxisRange, BoxCondition, Models
from extremal.checker.optima.taylor import BoxTaylorModel, evaluate
from extremal.checker.sampled.sums import bilinear


class Parts(NamedTuple):
    """|N|^2 and |D|^2; and N conj(D) is real + j w imaginary."""

    top: BoxTaylorModel
    bottom: BoxTaylorModel
    real: BoxTaylorModel
    imaginary: BoxTaylorModel


# Of the parts at some frequency, in which it is linear, and the parts at 0.
Form: TypeAlias = Callable[[Parts, Parts], BoxTaylorModel]


class NyquistCurve:
    """N and D have polynomials in the parameters as coefficients. In z, w is tan(angle/2)."""

    def __init__(self, num: Polynomial, den: Polynomial, is_sampled: bool) -> None:
        count, self.is_sampled = max(len(num), len(den)), is_sampled
        if is_sampled:
            num, den = bilinear(num, count - 1), bilinear(den, count - 1)

        def part(p: Polynomial, q: Polynomial, odd: int) -> Polynomial:
            product = poly.multiply(p, [c * (-1) ** k for k, c in enumerate(q)])
            return [*(c * (-1) ** k for k, c in enumerate(product[odd::2])), *[ZERO] * count][
                :count
            ]

        self.parts = [part(num, num, 0), part(den, den, 0), part(num, den, 0), part(num, den, 1)]
        self.variables = variables([*num, *den])

    def on(self, box: ParameterBox) -> list[Parts]:
        """The coefficients. The last ones are in proportion to the parts at infinity."""
        if self not in box.memory:
            box.memory[self] = [Parts(*map(box.model, c)) for c in zip(*self.parts, strict=True)]
        found: list[Parts] = box.memory[self]
        return found

    def polynomial(self, box: ParameterBox, form: Form) -> Models:
        return [form(c, self.on(box)[0]) for c in self.on(box)]

    def at(self, box: ParameterBox, u: BoxTaylorModel) -> Parts:
        return Parts(*(evaluate(list(p), u) for p in zip(*self.on(box), strict=True)))


class _OnCurve(BoxCondition):
    def __init__(self, curve: NyquistCurve) -> None:
        self.curve, self.variables = curve, curve.variables


class AtAllFrequencies(_OnCurve):
    """A form is at most 0 for every u up to `end`."""

    def __init__(self, curve: NyquistCurve, form: Form, end: Fraction | None = None) -> None:
        super().__init__(curve)
        self.form, self.end = form, end

    def models(self, box: ParameterBox) -> Iterator[BoxTaylorModel]:
        p = self.curve.polynomial(box, self.form)
        yield p[0]
        yield p[-1] if self.end is None else evaluate(p, box.model(self.end))
        weight = self.curve.polynomial(box, lambda x, _: x.top + x.bottom)
        a, b = ([c.centre for c in q] for q in (p, weight))
        turns = poly.subtract(
            poly.multiply(poly.derivative(a), b), poly.multiply(a, poly.derivative(b))
        )
        for u in guesses.positive_roots(turns[:-1]):
            if poly.value(poly.derivative(turns), u) < 0 and (self.end is None or u < self.end):
                yield evaluate(p, box.model(u))
                moving = guesses.moving_zero(poly.derivative(p), u, 1)
                if (
                    moving
                    and moving.sign() > 0
                    and (self.end is None or (moving - self.end).sign() < 0)
                ):
                    yield evaluate(p, moving)


class BoundAtCrossovers(_OnCurve):
    """`excess` is at most 0 at each u > 0 where the form is 0, and at the `ends` 0 and -1."""

    def __init__(
        self,
        curve: NyquistCurve,
        form: Form,
        excess: Callable[[Parts], BoxTaylorModel],
        ends: Sequence[int] = (),
    ) -> None:
        super().__init__(curve)
        self.form, self.excess, self.ends = form, excess, ends

    def models(self, box: ParameterBox) -> Iterator[BoxTaylorModel]:
        yield from (self.excess(self.curve.on(box)[end]) for end in self.ends)
        p = self.curve.polynomial(box, self.form)
        for u in guesses.positive_roots([c.centre for c in p]):
            guess = guesses.moving_zero(p, u, box.space.degree)
            if guess and (zero := enclosed_zero(p, guess)) and zero.sign() > 0:
                yield self.excess(self.curve.at(box, zero))


def enclosed_zero(p: Models, guess: BoxTaylorModel) -> BoxTaylorModel | None:
    """At each point of the box it holds a zero, since p changes its sign across it."""
    slope = abs(poly.value(poly.derivative([c.centre for c in p]), guess.centre))
    for factor in (2, 8) if slope else ():
        radius = evaluate(p, guess).magnitude * factor / slope
        if evaluate(p, guess - radius).sign() * evaluate(p, guess + radius).sign() < 0:
            return guess.widened(radius)
    return None


class AtSomeFrequency(_OnCurve):
    """For one of the events, all of its forms are at most 0 at some u up to its end."""

    def __init__(
        self, curve: NyquistCurve, events: Sequence[tuple[Sequence[Form], Fraction | None]]
    ) -> None:
        super().__init__(curve)
        self.events = events

    def windows(self) -> Sequence[AxisRange]:
        return [AxisRange(partial(self._models, forms), ZERO, end) for forms, end in self.events]

    def _models(self, forms: Sequence[Form], box: ParameterBox, window: AxisRange) -> Models:
        polynomials = [self.curve.polynomial(box, form) for form in forms]
        if window.end is not None:
            u = box.space.variable(AXIS, window.start, window.end)
            return [evaluate(p, u) for p in polynomials]
        if not window.start:
            raise TooLongError
        inverse = box.space.variable(AXIS, ZERO, 1 / window.start)
        return [evaluate(p[::-1], inverse) for p in polynomials]


class DelayedDistance(_OnCurve):
    """|1 + G exp(-j w delay)|^2 is at least a level at every w."""

    def __init__(self, curve: NyquistCurve, delay: Number, level: Number) -> None:
        super().__init__(curve)
        self.delay, self.level = delay, level

    def models(self, box: ParameterBox) -> Iterator[BoxTaylorModel]:
        delay = ball_of(self.delay, box.space.bits)
        for w in guesses.nearest_approaches(
            [[float(c.centre) for c in p] for p in zip(*self.curve.on(box), strict=True)],
            float(delay.fraction()),
        ):
            x = self.curve.at(box, box.model(w * w))
            turn = exponential(delay * Ball.of(w, delay.bits) * Ball(0, 1, 0, 0, delay.bits))
            yield (
                x.bottom * (self.level - 1)
                - x.top
                - (x.real * turn.real + x.imaginary * w * turn.imag) * 2
            )
