"""A piecewise polynomial that nearly solves a loop's equation, and a bound on its error.

The Taylor coefficients are only guesses. What is proved is the defect: the amount by which the
polynomials miss the equation. The error is the loop's own response to that defect.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate, count
from operator import mul

from extremal.checker.arithmetic.ball import Ball, exponential
from extremal.checker.arithmetic.field import balls
from extremal.checker.arithmetic.polynomials import Polynomial
from extremal.checker.delayed.characteristic import Line, Quasipolynomial
from extremal.checker.workspace import ROUGH_BITS, spend


@dataclass(frozen=True)
class Piece:
    """y on one step, 0 <= u <= 1, in units of 2^-bits. errors[k] is for the k-th derivative."""

    series: list[int]
    errors: list[int]


class Approximation:
    """`line` has no root to its right, and is not left of the axis."""

    def __init__(self, f: Quasipolynomial, line: Line, bits: int) -> None:
        self.f, self.bits, self._shift = f, bits, 2 * bits
        self._slack = 0  # the error of any coefficient of the equation
        self._a, self._b, self._c = map(self._fixed, (f.a, f.b, f.c))
        one = Ball.of(1, ROUGH_BITS)
        self._gains = f.output_bounds(line.norms, [one] * 3, one)
        self._growth = Ball.of(line.abscissa, ROUGH_BITS)
        self._states: list[list[int]] = []  # the derivatives of v at the start of each step
        self._start = [0] * f.order  # Taylor coefficients, carried on exactly
        self._sizes: list[int] = []
        self._defect = 0  # the sum over the steps so far, which also bounds its L2 norm
        self._pieces: list[Piece] = []

    def _fixed(self, p: Polynomial) -> list[int]:
        scaled = [x.scaled_to(-self._shift) for x in balls(p, self._shift + 64)]
        self._slack = max(self._slack, *(abs(im) + rad for _, im, rad in scaled))
        return [re for re, _, _ in scaled]

    def piece(self, index: int) -> Piece:
        while len(self._pieces) <= index:
            self._advance()
        return self._pieces[index]

    def _advance(self) -> None:
        n, index, shift = self.f.order, len(self._states), self._shift
        past = index - self.f.steps
        old, old_size = (self._states[past], self._sizes[past]) if past >= 0 else ([], 0)
        series = list(self._start)
        state = [c * math.factorial(k) for k, c in enumerate(series)]
        factorial, scale, defect = 1, math.factorial(n), 0  # k! and (k + n)!
        for k in count():
            rest = sum(map(mul, self._a, state[k:])) + sum(map(mul, self._b, old[k : k + n + 1]))
            rest -= (k == 0) << self.bits + shift
            series.append(c := ((-rest >> shift) + scale // 2) // scale)
            state.append(c * scale)
            # The k-th Taylor coefficient of the defect, weighted to bound two derivatives too.
            defect += ((abs(rest + (state[-1] << shift)) >> shift) // factorial + 2) * (k + 1) ** 2
            if k >= len(old) and not any(series[k + 1 :]):
                break  # from here on every term of the equation is 0
            factorial, scale = factorial * (k + 1), scale * (k + n + 1)
        while len(series) > 1 and not series[-1]:
            del series[-1], state[-1]
        spend(len(series) * (n + 2) * (1 + self.bits // 512) ** 2 // 2)
        # At least the sum of the derivatives of v that a rounded coefficient multiplies.
        size = (n + 1) * sum(map(abs, series)) * len(series) ** (n + 2)
        self._defect += defect + (self._slack * (size + old_size) >> shift) + 1
        self._states.append(state)
        self._sizes.append(size)
        self._start = [sum(math.comb(k, i) * c for k, c in enumerate(series)) for i in range(n)]

        factorials = accumulate(range(1, len(state)), mul, initial=1)
        output = [
            (sum(map(mul, self._c, state[k : k + n + 1])) >> shift) // factorial
            for k, factorial in enumerate(factorials)
        ]
        rounding = 2 * len(output) ** 3 + (self._slack * size >> shift) + 1
        inherited = exponential(self._growth * (index + 1)) * self._defect
        errors = [sum(map(abs, (gain * inherited).scaled_to(0))) + rounding for gain in self._gains]
        self._pieces.append(Piece(output, errors))
