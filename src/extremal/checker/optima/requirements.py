"""What a requirement implies on a box: models that are at most 0 wherever it is met."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.polynomials import ZERO, Polynomial
from extremal.checker.optima.formulas import ParameterBox, determinant, variables
from extremal.checker.optima.separation import sensitivities
from extremal.checker.optima.taylor import MAX_VARIABLES, BoxTaylorModel

AXIS = MAX_VARIABLES - 1  # the variable that stands for a time or a frequency

Models: TypeAlias = list[BoxTaylorModel]


@dataclass(frozen=True)
class AxisRange:
    """The times, samples or frequencies from `start` to `end`, or on for ever and in the limit.

    `models` are all at most 0 at one of them, if the event sought is there.
    """

    models: Callable[[ParameterBox, AxisRange], Models]
    start: Fraction = ZERO
    end: Fraction | None = None
    is_whole: bool = False  # only whole numbers count

    def halves(self, unit: Fraction) -> list[AxisRange]:
        middle = max(2 * self.start, unit) if self.end is None else (self.start + self.end) / 2
        middle = Fraction(middle // 1) if self.is_whole else middle
        return [replace(self, end=middle), replace(self, start=middle + self.is_whole)]


class BoxCondition:
    """`variables` are the parameters that it depends on."""

    variables: frozenset[int] | set[int] = frozenset()

    def models(self, box: ParameterBox) -> Iterator[BoxTaylorModel]:
        """Each is at most 0 at every stable point of the box that meets it."""
        return iter(())

    def windows(self) -> Sequence[AxisRange] | None:
        """If it demands an event, such as a height reached: that is in one of these."""
        return None

    def unit(self, box: ParameterBox) -> Fraction:
        """A guess of where to cut a window that has no end."""
        return Fraction(1)

    def is_worth_cutting(self, box: ParameterBox, window: AxisRange, models: Models) -> bool:
        """A guess that the window should be cut before the box is."""
        weights = sensitivities(models)
        return weights[AXIS] > max(weights[:AXIS])

    def excludes(self, box: ParameterBox) -> bool:
        """An exact test, for where models only touch 0."""
        return False


class Inequality(BoxCondition):
    """A polynomial in the parameters is at most 0, or below 0 if `is_strict`."""

    def __init__(self, polynomial: Number, is_strict: bool) -> None:
        self.polynomial, self.is_strict = polynomial, is_strict
        self.variables = variables([polynomial])

    def models(self, box: ParameterBox) -> Iterator[BoxTaylorModel]:
        yield box.model(self.polynomial)

    def excludes(self, box: ParameterBox) -> bool:
        if not self.is_strict or box.model(self.polynomial).constant < 0:
            return False
        return box.is_never_negative(self.polynomial)


def _coefficient(p: Polynomial, k: int) -> Number:
    return p[k] if 0 <= k < len(p) else ZERO


def hurwitz_conditions(den: Polynomial) -> list[Number]:
    """If one coefficient is positive, den is stable exactly where all of these are.

    It is the criterion of Lienard and Chipart, for the reversed polynomial.
    """
    minors = (
        determinant(lambda i, j: _coefficient(den, 2 * i - j + 1), size)
        for size in range(len(den) - 2, 1, -2)
    )
    return [*den, *minors]


def squared_norm(num: Polynomial, den: Polynomial) -> tuple[Number, Number]:
    """The integral of f^2 as a quotient, whose divisor is positive where den's conditions are.

    If N(s) N(-s) = D(s) Z(-s) + D(-s) Z(s), it is the ratio of Z's and D's leading coefficients.
    Cramer's rule finds that of Z.
    """
    n, square = len(den) - 1, poly.multiply(num, [c * (-1) ** k for k, c in enumerate(num)])

    def replaced(i: int, j: int) -> Number:
        return _coefficient(square, 2 * i) if j == n - 1 else _coefficient(den, 2 * i - j)

    divisor = determinant(lambda i, j: _coefficient(den, 2 * i - j), n)
    return determinant(replaced, n) * (-1) ** (n - 1), divisor * den[-1] * 2
