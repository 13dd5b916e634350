"""A system of one input and one output, with its timebase and dead time, and its algebra."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from flint import fmpq

from extremal.errors import InputError
from extremal.notation.writing import exact_text
from extremal.numbers.functions import as_rational
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.rational_function import Pole, Transform, lowest_terms
from extremal.numbers.real import ZERO, Exact, is_zero, sign
from extremal.systems.polynomials import check_bits, check_order, check_size, polynomial_of

if TYPE_CHECKING:
    from extremal.systems.realization import Realization

UNSPECIFIED = fmpq(-1)  # the sample time of a system in z that names none, as in MATLAB
_MAX_LISTED_ORDER = 200  # past it, a state-space model is described by its matrices
_SEVERAL_DELAYS = "several different delays in a sum or in loops are not supported"


class Model(ABC):
    """A system with any number of inputs and outputs."""

    __slots__ = ()

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]:
        """How many outputs and inputs it has."""

    @abstractmethod
    def channel(self, output: int, source: int) -> TransferFunction:
        """From one input to one output, counted from 0."""

    @abstractmethod
    def with_sample_time(self, dt: Exact) -> Model:
        """The same coefficients, read in z."""


@dataclass(frozen=True, slots=True)
class TransferFunction(Model):
    """G = exp(-delay s) numerator/denominator, in s or, with a sample time `dt`, in z.

    With dead time inside a feedback loop, `loop` is the open loop L, and G is the above divided
    by 1 + L. L has the same denominator and a positive delay, so

        G = numerator exp(-delay s) / (denominator + loop.numerator exp(-loop.delay s)).

    A system in z has neither: its delays are powers of z. Products keep their common factors, so
    that a cancelled pole can be reported. `source` stands for the coefficients in `describe`
    where they have no exact text, as after sampling. A large state-space model in s keeps its
    `realization`, and its polynomials are computed only if they are used.
    """

    numerator: Polynomial
    denominator: Polynomial
    known_poles: tuple[Pole, ...] | None = None
    dt: Exact | None = None
    delay: Exact = ZERO
    loop: TransferFunction | None = None
    source: Mapping[str, Any] | None = None
    realization: Realization | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        if self.denominator.degree < 0:
            raise InputError("the denominator is zero")
        check_size(self.numerator)
        check_size(self.denominator)

    @staticmethod
    def constant(value: Exact | int) -> TransferFunction:
        return TransferFunction(Polynomial([value]), Polynomial([1]))

    @staticmethod
    def with_poles(numerator: Polynomial, poles: tuple[Pole, ...]) -> TransferFunction:
        return TransferFunction(numerator, polynomial_of(poles), poles)

    @property
    def shape(self) -> tuple[int, int]:
        return 1, 1

    def channel(self, output: int, source: int) -> TransferFunction:
        return self

    def with_sample_time(self, dt: Exact) -> TransferFunction:
        return self if self.source else replace(self, dt=dt)  # a source names its sample time

    @property
    def order(self) -> int:
        """The degree of the denominator, before anything is cancelled."""
        return self.realization.order if self.realization else self.denominator.degree

    @property
    def height_bits(self) -> int:
        """The size of the largest rational number in the input."""
        if self.realization:
            return self.realization.height_bits
        return max(self.numerator.height_bits(), self.denominator.height_bits())

    @property
    def is_rational(self) -> bool:
        """Whether every coefficient is written as a fraction."""
        return self.numerator.rational is not None and self.denominator.rational is not None

    @property
    def has_dead_time(self) -> bool:
        return self.loop is not None or not is_zero(self.delay)

    @property
    def is_static(self) -> bool:
        """A plain gain, which fits any timebase."""
        return not self.order and self.numerator.degree <= 0 and not self.has_dead_time

    @property
    def is_unity_loop(self) -> bool:
        """Whether G = L/(1 + L), with dead time in L."""
        return (
            self.loop is not None
            and (self.loop.numerator - self.numerator).degree < 0
            and is_zero(self.loop.delay - self.delay)
        )

    def timebase_with(self, other: TransferFunction) -> Exact | None:
        if self.dt is None and other.dt is None:
            return None
        if self.dt is None or other.dt is None:
            if not (self if self.dt is None else other).is_static:
                raise InputError(
                    "a continuous-time and a discrete-time system are joined; "
                    "sample the continuous one first, with c2d"
                )
            return other.dt if self.dt is None else self.dt
        if self.dt is UNSPECIFIED or other.dt is UNSPECIFIED:
            return other.dt if self.dt is UNSPECIFIED else self.dt
        if not is_zero(self.dt - other.dt):
            times = " and ".join(exact_text(x)[:40] for x in (self.dt, other.dt))
            raise InputError(f"the sample times {times} differ")
        return self.dt

    def _apart_from(self, other: TransferFunction) -> tuple[Polynomial, Polynomial]:
        """Both denominators, without the factor that they share."""
        if self.loop is not None or other.loop is not None:
            raise InputError(
                "a loop with dead time can be put in series, but not added to or divided by "
                "another system"
            )
        common = self.denominator.gcd(other.denominator)
        return self.denominator // common, other.denominator // common

    def __add__(self, other: TransferFunction) -> TransferFunction:
        dt, (own, others) = self.timebase_with(other), self._apart_from(other)
        delays = [term.delay for term in (self, other) if term.numerator.degree >= 0] or [ZERO]
        if not is_zero(delays[0] - delays[-1]):
            raise InputError(f"{_SEVERAL_DELAYS}; write a loop with dead time as feedback(L, 1)")
        numerator = self.numerator * others + other.numerator * own
        return TransferFunction(numerator, self.denominator * others, None, dt, delays[0])

    def __sub__(self, other: TransferFunction) -> TransferFunction:
        return self + TransferFunction.constant(-1) * other

    def __mul__(self, other: TransferFunction) -> TransferFunction:
        if other.loop is not None:
            if self.loop is not None:
                raise InputError("two loops with dead time in series are not supported")
            return other * self
        denominator, loop = self.denominator * other.denominator, self.loop
        if loop is not None:
            loop = TransferFunction(
                loop.numerator * other.denominator, denominator, delay=loop.delay
            )
        dt, delay = self.timebase_with(other), self.delay + other.delay
        return TransferFunction(
            self.numerator * other.numerator, denominator, None, dt, delay, loop
        )

    def __truediv__(self, other: TransferFunction) -> TransferFunction:
        if self.loop is not None:
            return self * other**-1
        dt, (own, others) = self.timebase_with(other), self._apart_from(other)
        delay = self.delay - other.delay
        return TransferFunction(self.numerator * others, other.numerator * own, None, dt, delay)

    def __pow__(self, exponent: int) -> TransferFunction:
        if self.loop is not None:
            raise InputError("a loop with dead time has no powers or inverse here")
        parts, size = (self.numerator, self.denominator), abs(exponent)
        for part in parts:
            check_order(part.degree * size)
            check_bits(max(part.degree * size, 1) * size * part.height_bits())
        top, bottom = parts if exponent >= 0 else parts[::-1]
        return TransferFunction(top**size, bottom**size, None, self.dt, self.delay * exponent)

    def feedback(self, path: TransferFunction) -> TransferFunction:
        """G/(1 + G H): the loop with H in its return path, and negative feedback."""
        if self.loop is not None or path.loop is not None:
            raise InputError("a loop around a loop with dead time is not supported")
        around = self * path
        numerator = self.numerator * path.denominator
        if sign(around.delay) < 0:
            raise InputError("the delay around the loop is negative")
        if is_zero(around.delay) or around.numerator.degree < 0:
            denominator = around.denominator + around.numerator
            return TransferFunction(numerator, denominator, None, around.dt, self.delay)
        return TransferFunction(numerator, around.denominator, None, None, self.delay, around)

    def closed_loop(self) -> TransferFunction:
        """The loop around this function, with unity negative feedback."""
        return self.feedback(TransferFunction.constant(1))

    def delayed(self, time: Exact) -> TransferFunction:
        """The system after a further dead time. In z, that is a whole number of samples."""
        if sign(time) < 0:
            raise InputError("a delay cannot be negative")
        if is_zero(time):
            return self
        if self.dt is None:
            return replace(self, delay=self.delay + time)
        samples = as_rational(time if self.dt is UNSPECIFIED else time / self.dt)
        if samples is None or samples.q != 1:
            raise InputError("in discrete time a delay must be a whole number of sample times")
        check_order(int(samples.p))
        denominator = self.denominator.times_power(int(samples.p))
        return TransferFunction(self.numerator, denominator, None, self.dt)

    def minimal(self) -> TransferFunction:
        """The system without common factors."""
        common, loop = self.numerator.gcd(self.denominator), self.loop
        if loop is not None:
            common = common.gcd(loop.numerator)
            loop = TransferFunction(
                loop.numerator // common, loop.denominator // common, delay=loop.delay
            )
        numerator, denominator = self.numerator // common, self.denominator // common
        return TransferFunction(numerator, denominator, None, self.dt, self.delay, loop)

    def require_proper(self) -> TransferFunction:
        if not self.realization and self.numerator.degree > self.denominator.degree:
            raise InputError(
                f"the system is improper: the numerator's degree, {self.numerator.degree}, is "
                f"above the denominator's, {self.denominator.degree}"
            )
        return self

    def require_no_dead_time(self, what: str) -> TransferFunction:
        if self.has_dead_time:
            raise InputError(f"{what} does not take systems with a delay", "system")
        return self

    def transform(self) -> Transform:
        """numerator/denominator in lowest terms. The timebase and dead time are not in it."""
        if self.realization:
            return self.realization.transform()
        return lowest_terms(self.numerator, self.denominator, self.known_poles)

    def describe(self) -> dict[str, Any]:
        """The system's keys in a result's `problem`. `read_described` is the inverse."""
        if self.source is not None:
            return dict(self.source)
        if self.realization and self.order > _MAX_LISTED_ORDER:
            return self.realization.describe()
        keys: dict[str, Any] = {"num": _listed(self.numerator), "den": _listed(self.denominator)}
        if self.dt is not None:
            keys["dt"] = exact_text(self.dt)
        if self.has_dead_time:
            keys["delay"] = exact_text(self.delay)
        if self.is_unity_loop:
            keys["controller"] = "1"
        elif self.loop is not None:
            keys["loop_num"] = _listed(self.loop.numerator)
            keys["loop_delay"] = exact_text(self.loop.delay)
        return keys


class _Unexpanded(TransferFunction):
    """Its numerator and denominator are filled in from the realization when first read."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Polynomial:
        if name not in ("numerator", "denominator") or self.realization is None:
            raise AttributeError(name)
        object.__setattr__(
            self, name, found := check_size(getattr(self.realization.fraction, name))
        )
        return found


def realized(realization: Realization, dt: Exact | None) -> TransferFunction:
    """The transfer function of one channel of a state-space model."""
    if dt is not None or not realization.is_large:
        return TransferFunction(*realization.fraction, dt=dt)
    function = object.__new__(_Unexpanded)
    for each in fields(TransferFunction)[2:]:
        object.__setattr__(function, each.name, each.default)
    object.__setattr__(function, "realization", realization)
    return function


def _listed(polynomial: Polynomial) -> list[str]:
    return [exact_text(c) for c in polynomial.coefficients[::-1]] or ["0"]


Channels = list[list[TransferFunction]]  # by output, then by input
