"""A response as the sum of its modes."""

from collections.abc import Sequence
from typing import NamedTuple

from extremal.numbers.rational_function import Pole
from extremal.signals.exponential_polynomial import ExponentialPolynomial


class ModalForm(NamedTuple):
    """A response, with the poles of the transfer function and those that cancel in it."""

    signal: ExponentialPolynomial
    poles: Sequence[Pole]
    cancelled: Sequence[Pole]
