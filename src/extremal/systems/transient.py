"""The initial-value problem x^(n) + a1 x^(n-1) + ... + an x = 0, in each way it can be given.

With a sample time it is the difference equation x(k + n) + a1 x(k + n - 1) + ... + an x(k) = 0.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, read_reals, read_roots
from extremal.notation.writing import exact_text
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Pole, Transform, lowest_terms
from extremal.numbers.real import ZERO, Exact, is_zero
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.systems.conversion import SystemReader, read_described
from extremal.systems.polynomials import from_descending, poles_from_roots, polynomial_of
from extremal.systems.realization import ModalForm, Realization
from extremal.systems.state_space import StateSpace
from extremal.systems.transfer import TransferFunction


@dataclass(frozen=True, slots=True)
class TransientProblem:
    """X = numerator/denominator, not yet cancelled, and the numbers as they were given.

    With a sample time `dt`, X(z) is the sum of x(k) z^-k. `source` is as in TransferFunction.
    """

    numerator: Polynomial
    denominator: Polynomial
    known_poles: tuple[Pole, ...] | None
    given: dict[str, Sequence[Exact | Complex]]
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


def read_described_transient(problem: Mapping[str, Any]) -> TransientProblem:
    """The inverse of `TransientProblem.describe`."""
    if problem.keys() & {"system", "zoh", "ss_a"}:
        return _from_function(read_described(problem))
    return read_transient(**{k: problem.get(k) for k in ("den", "initial", "roots", "num", "dt")})  # type: ignore[arg-type]


def read_transient(
    den: object = None,
    initial: object = None,
    roots: object = None,
    num: object = None,
    floats: Floats = "binary",
    system: object = None,
    **keywords: Any,
) -> TransientProblem:
    """One of `den` and `roots`, with one of `initial` and `num`; or a `system`.

    A system alone is the transform X. With `initial`, it is a state-space model and its first
    state. The keywords are those of `SystemReader.of`.
    """
    reader = SystemReader.of(floats, **keywords)
    if system is not None:
        if any(x is not None for x in (den, roots, num)):
            raise InputError("give either X(s) as a system, or den or roots with the start")
        if initial is None:
            return _from_function(reader.channels(system, single=True)[0][0])
        return _from_state(reader, system, initial)
    for name in ("zoh", "delay", "input", "output"):
        if getattr(reader, name) is not None:
            raise InputError("applies to a system, and not to an equation with its start", name)
    if (den is None) == (roots is None):
        raise InputError("give exactly one of den and roots", "den")
    if (initial is None) == (num is None):
        raise InputError("give exactly one of initial and num", "initial")
    given: dict[str, Sequence[Exact | Complex]] = {}
    known = None
    if roots is None:
        with blaming("den"):
            given["den"] = coefficients = read_reals(reader.listed(den), floats)
            denominator = from_descending(coefficients)
            if denominator.degree < 0:
                raise InputError("the polynomial is zero")
            if denominator.degree == 0:
                raise InputError("the polynomial is constant; the order must be 1 or more")
    else:
        with blaming("roots"):
            given["roots"] = listed = read_roots(reader.listed(roots), floats)
            if not listed:
                raise InputError("the list is empty")
            known = poles_from_roots(listed)
            denominator = polynomial_of(known)
    order = denominator.degree
    if num is None:
        with blaming("initial"):
            given["initial"] = values = read_reals(reader.listed(initial), floats)
            if len(values) != order:
                raise InputError(
                    f"an equation of order {order} needs {order} initial "
                    f"value{'s' * (order > 1)}, not {len(values)}"
                )
            numerator = initial_numerator(denominator, values)
            if reader.dt is not None:  # L/M is the sum of x(k) z^-(k+1)
                numerator = numerator.times_power(1)
    else:
        with blaming("num"):
            given["num"] = values = read_reals(reader.listed(num), floats)
            numerator = from_descending(values)
            if not values:
                raise InputError("the list is empty")
            if reader.dt is not None and numerator.degree > order:
                raise InputError(f"its degree cannot be above the order, {order}")
            if reader.dt is None and numerator.degree >= order:
                raise InputError(
                    f"its degree must be below the order, {order}: x would hold an impulse"
                )
    return TransientProblem(numerator, denominator, known, given, reader.dt)


def _from_state(reader: SystemReader, system: object, state: object) -> TransientProblem:
    """X(s) = C (sI - A)^-1 x0, or X(z) = z C (zI - A)^-1 x0."""
    with blaming("system"):
        model = reader.model(system, reader.dt)
    if not isinstance(model, StateSpace):
        raise InputError("a starting state needs a state-space model", "initial")
    for name in ("zoh", "delay", "input"):
        if getattr(reader, name) is not None:
            raise InputError("does not apply to the response from a starting state", name)
    with blaming("initial"):
        started = model.started_at(reader.resolved(state), reader.floats)
    function = reader.channels(started, single=True)[0][0]
    if function.dt is not None:
        numerator = function.numerator.times_power(1)
        function = TransferFunction(numerator, function.denominator, dt=function.dt)
    return _from_function(function)


def _from_function(function: TransferFunction) -> TransientProblem:
    if function.realization is not None and is_zero(function.realization.d):
        return _LargeTransient(function, function.realization)
    numerator, denominator = (
        function.numerator,
        function.require_no_dead_time("the analysis of a transient").denominator,
    )
    with blaming("system"):
        if function.dt is not None:
            function.require_proper()
        elif numerator.degree >= denominator.degree:
            raise InputError("X(s) must be strictly proper: x would hold an impulse")
        if not denominator.degree:
            raise InputError("the denominator is constant; the order must be 1 or more")
    given: dict[str, Sequence[Exact | Complex]] = {
        "den": denominator.coefficients[::-1],
        "num": numerator.coefficients[::-1] or [ZERO],
    }
    return TransientProblem(
        numerator, denominator, function.known_poles, given, function.dt, function.source
    )
