"""The initial-value problem x^(n) + a1 x^(n-1) + ... + an x = 0, in each way it can be given.

With a sample time it is the difference equation x(k + n) + a1 x(k + n - 1) + ... + an x(k) = 0.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from extremal.errors import InputError, blaming
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Pole, Transform, lowest_terms
from extremal.numbers.real import ZERO, Exact, is_zero
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.systems.modal_form import ModalForm
from extremal.systems.polynomials import from_descending, poles_from_roots, polynomial_of
from extremal.systems.transfer import TransferFunction

if TYPE_CHECKING:
    from extremal.systems.realization import Realization


@dataclass(frozen=True, slots=True)
class TransientProblem:
    """X = numerator/denominator, not yet cancelled, and the numbers as they were given.

    With a sample time `dt`, X(z) is the sum of x(k) z^-k. `source` is as in TransferFunction.
    """

    numerator: Polynomial
    denominator: Polynomial
    known_poles: tuple[Pole, ...] | None
    given: Mapping[str, Sequence[Exact | Complex]]
    dt: Exact | None = None
    source: Mapping[str, Any] | None = None

    def transform(self) -> Transform:
        return lowest_terms(self.numerator, self.denominator, self.known_poles)

    @property
    def order(self) -> int:
        return self.denominator.degree

    @property
    def height_bits(self) -> int:
        return max(self.numerator.height_bits(), self.denominator.height_bits())

    def modal_form(self) -> ModalForm:
        """x(t), in continuous time."""
        transform = self.transform()
        return ModalForm(ExponentialPolynomial.of(transform), transform.poles, transform.cancelled)

    def describe(self) -> dict[str, Any]:
        if self.source is not None:
            return dict(self.source)
        keys = {key: [exact_text(x) for x in values] for key, values in self.given.items()}
        return keys if self.dt is None else {**keys, "dt": exact_text(self.dt)}


class _LargeTransient(TransientProblem):
    """The transient of a large state-space model. Its polynomials wait until they are needed."""

    def __init__(self, function: TransferFunction, realization: Realization) -> None:
        unset = dict.fromkeys(("known_poles", "dt", "source"))
        for name, value in {**unset, "_function": function, "_realization": realization}.items():
            object.__setattr__(self, name, value)

    _function: TransferFunction
    _realization: Realization

    def __getattr__(self, name: str) -> Any:
        return getattr(self._function, name)  # numerator, denominator

    @property
    def order(self) -> int:
        return self._realization.order

    @property
    def height_bits(self) -> int:
        return self._realization.height_bits

    def modal_form(self) -> ModalForm:
        return self._realization.modal_form(integrated=False)

    def describe(self) -> dict[str, Any]:
        return self._function.describe()


def initial_numerator(denominator: Polynomial, initial: Sequence[Exact]) -> Polynomial:
    """L with X = L/M: the polynomial part of M(s) (c1/s + c2/s^2 + ...)."""
    return (denominator * Polynomial(reversed(initial))).times_power(-len(initial))


def from_equation(given: Mapping[str, Sequence[Any]], dt: Exact | None) -> TransientProblem:
    """The problem of `den` or `roots`, with `initial` or `num`."""
    known = None
    if "den" in given:
        with blaming("den"):
            denominator = from_descending(given["den"])
        if denominator.degree < 0:
            raise InputError("the polynomial is zero", "den")
        if denominator.degree == 0:
            raise InputError("the polynomial is constant; the order must be 1 or more", "den")
    else:
        with blaming("roots"):
            if not given["roots"]:
                raise InputError("the list is empty")
            known = poles_from_roots(given["roots"])
            denominator = polynomial_of(known)
    order = denominator.degree
    if "initial" in given:
        if (count := len(given["initial"])) != order:
            needed = f"{order} initial value{'s' * (order > 1)}"
            raise InputError(f"an equation of order {order} needs {needed}, not {count}", "initial")
        numerator = initial_numerator(denominator, given["initial"])
        if dt is not None:  # L/M is the sum of x(k) z^-(k+1)
            numerator = numerator.times_power(1)
    else:
        with blaming("num"):
            if not given["num"]:
                raise InputError("the list is empty")
            numerator = from_descending(given["num"])
            if dt is not None and numerator.degree > order:
                raise InputError(f"its degree cannot be above the order, {order}")
            if dt is None and numerator.degree >= order:
                raise InputError(
                    f"its degree must be below the order, {order}: x would hold an impulse"
                )
    return TransientProblem(numerator, denominator, known, given, dt)


def from_transform(function: TransferFunction) -> TransientProblem:
    """The problem whose X(s) or X(z) is that function."""
    if function.realization is not None and is_zero(function.realization.d):
        return _LargeTransient(function, function.realization)
    function.require_no_dead_time("the analysis of a transient")
    numerator, denominator = function.numerator, function.denominator
    with blaming("system"):
        if function.dt is not None:
            function.require_proper()
        elif numerator.degree >= denominator.degree:
            raise InputError("X(s) must be strictly proper: x would hold an impulse")
        if not denominator.degree:
            raise InputError("the denominator is constant; the order must be 1 or more")
    given = {"den": denominator.coefficients[::-1], "num": numerator.coefficients[::-1] or [ZERO]}
    return TransientProblem(
        numerator, denominator, function.known_poles, given, function.dt, function.source
    )
