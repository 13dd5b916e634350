"""A real function of time that is a sum of polynomials times exponentials."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, wraps
from itertools import count
from typing import Any, Concatenate, ParamSpec, TypeVar

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball, exponential
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy, total
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot
from extremal.checker.workspace import ROUGH_BITS, spend

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def cached_per_signal(
    function: Callable[Concatenate[ExponentialSum, _Arguments], _Result],
) -> Callable[Concatenate[ExponentialSum, _Arguments], _Result]:
    """Cache a function of a signal for as long as that signal lives."""

    @wraps(function)
    def recall(
        f: ExponentialSum, /, *args: _Arguments.args, **kwargs: _Arguments.kwargs
    ) -> _Result:
        key = (function, *args, *kwargs.items())
        if key not in f.memory:
            f.memory[key] = function(f, *args, **kwargs)
        result: _Result = f.memory[key]
        return result

    return recall


@dataclass(frozen=True, eq=False)
class ModalTerm:
    """sum c[k] t^k e^(st), plus its conjugate unless s is real. The last c is not zero."""

    root: IsolatedRoot
    coefficients: tuple[Lazy, ...]

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def weight(self) -> int:
        """The mode is this many times the real part of the sum."""
        return 1 if self.root.is_real else 2

    def derivative(self) -> ModalTerm:
        c = self.coefficients
        lowered = [c[k] * k for k in range(1, len(c))]
        if self.root is ORIGIN:
            return ModalTerm(ORIGIN, tuple(lowered))
        pairs = zip(c, [*lowered, Lazy()], strict=True)
        return ModalTerm(self.root, tuple(a * self.root.value + b for a, b in pairs))

    def integral(self) -> ModalTerm:
        """The antiderivative of the same form. The root must not be 0."""
        c = [Lazy()]
        for k in range(self.degree, -1, -1):
            c.append((self.coefficients[k] - c[-1] * (k + 1)) / self.root.value)
        return ModalTerm(self.root, tuple(c[:0:-1]))


class ExponentialSum:
    """A sum of modes with distinct roots. `start(k)` is its k-th derivative at t = 0."""

    def __init__(
        self, modes: Iterable[ModalTerm], start: Callable[[int], Lazy] | None = None
    ) -> None:
        self.modes = [mode for mode in modes if mode.coefficients]
        self.start = start or self._start_from_modes
        self.bits = ROUGH_BITS  # rises when the modes are found to cancel
        self.memory: dict[Hashable, Any] = {}

    def _start_from_modes(self, order: int) -> Lazy:
        if order:
            return ExponentialSum(mode.derivative() for mode in self.modes).start(order - 1)
        return total(mode.coefficients[0].real * mode.weight for mode in self.modes)

    @cached_property
    def constant(self) -> Number:
        return next((m.coefficients[0].exact() for m in self.modes if m.root is ORIGIN), ZERO)

    @cached_property
    def nonconstant_part(self) -> ExponentialSum:
        """This signal less its constant term."""
        return self.minus(self.constant)

    @cached_property
    def slope(self) -> ExponentialSum:
        return ExponentialSum(
            [mode.derivative() for mode in self.modes], lambda k: self.start(k + 1)
        )

    def minus(self, level: Number) -> ExponentialSum:
        if not level:
            return self
        rising = next((m.coefficients[1:] for m in self.modes if m.root is ORIGIN), ())
        constant = self.constant - level
        modes = [mode for mode in self.modes if mode.root is not ORIGIN]
        if rising or constant:
            modes.append(ModalTerm(ORIGIN, (Lazy.of(constant), *rising)))
        return ExponentialSum(modes, lambda k: self.start(k) if k else self.start(0) - level)

    @cached_property
    def leading_term_at_zero(self) -> tuple[int, int]:
        """The order of the zero at t = 0, and the sign just after. There must be a mode."""
        return next((k, side) for k in count() if (side := self.start(k).sign()))

    @cached_per_signal
    def table(self, bits: int) -> list[tuple[Ball, list[Ball]]]:
        """Pairs (s, p) such that the signal is the real part of the sum of p(t) e^(st)."""
        return [
            (mode.root.value.ball(bits), [c.ball(bits) * mode.weight for c in mode.coefficients])
            for mode in self.modes
        ]

    def with_slope(self, t: Ball) -> tuple[Ball, Ball]:
        """The value and the derivative over a ball of times, at its precision."""
        height = slope = Ball.of(0, t.bits)
        for root, p in self.table(t.bits):
            spend(8 * (1 + t.bits // 512))
            growth, size = exponential(root * t), poly.value(p, t)
            height += size * growth
            slope += (size * root + poly.value(poly.derivative(p), t)) * growth
        return height.real, slope.real

    def at(self, t: Ball) -> Ball:
        terms = (poly.value(p, t) * exponential(root * t) for root, p in self.table(t.bits))
        height: Ball = sum(terms, Ball.of(0, t.bits))
        return height.real

    def terms(self) -> Iterator[tuple[tuple[IsolatedRoot, bool], Lazy, list[Lazy]]]:
        """Each term of the complex sum, conjugates written out: a key, s and the coefficients."""
        for mode in self.modes:
            yield (mode.root, False), mode.root.value, list(mode.coefficients)
            if not mode.root.is_real:
                mirrored = [c.conjugate() for c in mode.coefficients]
                yield (mode.root, True), mode.root.value.conjugate(), mirrored

    def exactly_at(self, t: Number) -> Number:
        height: Number = ZERO
        for _, root, p in self.terms():
            if size := poly.value([c.exact() for c in p], t):
                height = height + size * functions.exp(root.exact() * t)
        return height

    @cached_property
    def first_step(self) -> Fraction:
        """The end of the first interval of the grid, a few times the fastest time constant.

        Its odd factor keeps the nodes away from the simple times where zeros like to lie.
        """
        sizes = [root.size() for root, _ in self.table(ROUGH_BITS) if not root.is_zero()]
        return Fraction(0xE3779B1F, 1 << 30) / Fraction(2) ** max(sizes, default=0)

    def blocks(self) -> Iterator[tuple[Fraction, Fraction]]:
        """Intervals of doubling length that cover t >= 0."""
        start, end = ZERO, self.first_step
        while True:
            spend(1 + math.isqrt(end.numerator.bit_length()))
            yield start, end
            start, end = end, 2 * end
