"""A model with any number of channels, and the plain forms that give one channel."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, read_real, read_reals, read_roots
from extremal.numbers.real import Exact, is_zero, sign
from extremal.systems.polynomials import from_descending, poles_from_roots, polynomial_of
from extremal.systems.transfer import UNSPECIFIED, Model, TransferFunction


class TransferMatrix(Model):
    """A model whose channels are computed when they are asked for."""

    def __init__(self, shape: tuple[int, int], entry: Callable[[int, int], TransferFunction]):
        self._shape, self._entry = shape, entry

    @staticmethod
    def of(rows: list[list[TransferFunction]]) -> TransferMatrix:
        return TransferMatrix((len(rows), len(rows[0]) if rows else 0), lambda i, j: rows[i][j])

    @property
    def shape(self) -> tuple[int, int]:
        return self._shape

    def channel(self, output: int, source: int) -> TransferFunction:
        return self._entry(output, source)

    def with_sample_time(self, dt: Exact) -> Model:
        return each_channel(self, lambda function: function.with_sample_time(dt))


def each_channel(model: Model, change: Callable[[TransferFunction], TransferFunction]) -> Model:
    if model.shape == (1, 1):
        return change(model.channel(0, 0))
    return TransferMatrix(model.shape, lambda i, j: change(model.channel(i, j)))


def read_sample_time(dt: object, floats: Floats = "binary") -> Exact | None:
    """As in MATLAB and python-control: 0 is continuous time, and -1 or True is unspecified."""
    if dt is None or isinstance(dt, bool):
        return UNSPECIFIED if dt else None
    period = read_real(dt, floats)
    if sign(period) < 0 and not is_zero(period + 1):
        raise InputError("the sample time must be positive, 0 for continuous time, or -1")
    return {1: period, 0: None, -1: UNSPECIFIED}[sign(period)]


def with_sample_time(model: Model, dt: Exact | None) -> Model:
    return model if dt is None else model.with_sample_time(dt)


def from_coefficients(num: object, den: object, floats: Floats) -> TransferFunction:
    with blaming("num"):
        listed = read_reals(as_vector(num), floats)
        if not listed:
            raise InputError("the list is empty")
        numerator = from_descending(listed)
    with blaming("den"):
        return TransferFunction(numerator, from_descending(read_reals(as_vector(den), floats)))


def from_roots(zeros: object, poles: object, gain: object, floats: Floats) -> TransferFunction:
    with blaming("zeros"):
        numerator = polynomial_of(poles_from_roots(read_roots(as_vector(zeros), floats)))
    with blaming("gain"):
        numerator = numerator.scaled(read_real(as_scalar(gain), floats))
    with blaming("poles"):
        known = poles_from_roots(read_roots(as_vector(poles), floats))
        return TransferFunction.with_poles(numerator, known)


def as_vector(values: Any) -> Any:
    """A matrix of one row or one column as a flat list, and anything else as it is."""
    if isinstance(values, (list, tuple)):
        if not values or not isinstance(values[0], (list, tuple)):
            return values
        if len(values) == 1:
            return values[0]
        if all(isinstance(row, (list, tuple)) and len(row) == 1 for row in values):
            return [row[0] for row in values]
        raise InputError("a row or a column of numbers is needed, not a matrix")
    if hasattr(values, "toarray") and min(values.shape) <= 1:
        values = values.toarray()
    if getattr(values, "ndim", None) == 2 and min(values.shape) <= 1:
        return values.__array__().ravel()
    return values


def as_scalar(value: Any) -> Any:
    """The entry of a 1 by 1 matrix, and anything else as it is."""
    value = as_vector(value)
    is_listed = isinstance(value, list | tuple) or getattr(value, "ndim", None) == 1
    return value[0] if is_listed and len(value) == 1 else value
