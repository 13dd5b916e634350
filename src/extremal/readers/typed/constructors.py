"""The functions of the typed grammar, with MATLAB's meanings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from inspect import signature

from flint import fmpq

from extremal import limits
from extremal.errors import InputError, quoted
from extremal.notation.reading import read_reals, read_roots
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial, S
from extremal.numbers.real import ONE, ZERO, Exact, is_zero, sign
from extremal.readers.matrices import read_matrix, read_state_space
from extremal.readers.models import (
    as_vector,
    each_channel,
    from_coefficients,
    from_roots,
    read_sample_time,
    with_sample_time,
)
from extremal.readers.typed.values import (
    INFINITY,
    Array,
    Value,
    as_array,
    as_function,
    as_model,
    as_real,
    combine,
)
from extremal.systems import blocks, interconnection, sampling
from extremal.systems.polynomials import check_order, check_size, poles_from_roots, polynomial_of
from extremal.systems.transfer import UNSPECIFIED, Model, TransferFunction

ARRAY_FUNCTIONS = frozenset({"tf", "zpk", "ss", "dss", "conv", "poly", "c"})
_DELAYS = ("inputdelay", "outputdelay", "iodelay")
_ONE = Complex(ONE)
_ZERO = Complex(ZERO)


@dataclass(frozen=True, slots=True)
class Constructors:
    """One method for each function. A model that names no sample time gets `dt`."""

    dt: Exact | None = None

    def call(self, name: str, arguments: list[Value]) -> Value:
        function: Callable[..., Value] = getattr(self, name)
        options: dict[str, Value] = {}
        if name in ("ss", "zpk") and len(arguments) == 1:  # a conversion changes no response
            return as_model(arguments[0])
        if name in ("tf", "zpk", "ss", "dss", "pid", "pidstd"):
            arguments, options = _split_options(arguments)
        elif len(arguments) == 4 and (name, arguments[2]) in (
            ("feedback", "sign"),
            ("c2d", "method"),
        ):
            del arguments[2]
        delay = sum((as_real(options.pop(key)) for key in _DELAYS if key in options), ZERO)
        period = next((key for key in ("ts", "dt") if key in options), None)
        named = {"Ts": options.pop(period)} if period else {}
        if options:
            raise InputError(f"{name} has no property {quoted(min(options))}")
        try:
            bound = signature(function).bind(*arguments, **named)
            bound.apply_defaults()
        except TypeError:
            raise InputError(f"the call must be {function.__doc__}") from None
        try:
            result = function(*bound.args)
        except InputError as error:  # its argument is a part of the text, and not an option
            part = f"{error.argument} of " if error.argument else ""
            raise InputError(f"{part}{name}: {error.cause}") from None
        if is_zero(delay):
            return result
        # In discrete time, MATLAB counts a delay in samples.
        return each_channel(
            as_model(result),
            lambda g: g.delayed(delay if g.dt is None or g.dt is UNSPECIFIED else delay * g.dt),
        )

    def _sample_time(self, value: Value | None) -> Exact | None:
        return self.dt if value is None else read_sample_time(as_real(value))

    def tf(self, num: Value, den: Value | None = None, Ts: Value | None = None) -> Value:
        """tf(num, den), tf(num, den, Ts), tf('s') or tf('z', Ts)"""
        if num == "s" and den is None:
            return TransferFunction(S, Polynomial([1]))
        if num == "z":
            period = Constructors(UNSPECIFIED)._sample_time(Ts if den is None else den)
            return TransferFunction(S, Polynomial([1]), dt=period)
        if den is None:
            if Ts is not None:
                raise InputError("a sample time needs num and den")
            return as_model(num)
        model = from_coefficients(as_array(num), as_array(den), "binary")
        return with_sample_time(model, self._sample_time(Ts))

    def zpk(self, zeros: Value, poles: Value, gain: Value, Ts: Value | None = None) -> Value:
        """zpk(zeros, poles, gain) or zpk(zeros, poles, gain, Ts)"""
        model = from_roots(as_array(zeros), as_array(poles), as_array(gain), "binary")
        return with_sample_time(model, self._sample_time(Ts))

    def ss(self, A: Value, B: Value, C: Value, D: Value, Ts: Value | None = None) -> Value:
        """ss(A, B, C, D) or ss(A, B, C, D, Ts)"""
        return self.dss(A, B, C, D, [], Ts)

    def dss(
        self, A: Value, B: Value, C: Value, D: Value, E: Value, Ts: Value | None = None
    ) -> Value:
        """dss(A, B, C, D, E) or dss(A, B, C, D, E, Ts)"""
        a, b, c, d, e = map(as_array, (A, B, C, D, E))
        return with_sample_time(read_state_space("binary", a, b, c, d, e), self._sample_time(Ts))

    def pid(
        self,
        Kp: Value,
        Ki: Value = _ZERO,
        Kd: Value = _ZERO,
        Tf: Value = _ZERO,
        Ts: Value | None = None,
    ) -> Value:
        """pid(Kp, Ki, Kd, Tf, Ts), or with fewer arguments"""
        return self._pid(as_real(Kp), as_real(Ki), as_real(Kd), as_real(Tf), Ts)

    def pidstd(
        self,
        Kp: Value,
        Ti: Value = INFINITY,
        Td: Value = _ZERO,
        N: Value = INFINITY,
        Ts: Value | None = None,
    ) -> Value:
        """pidstd(Kp, Ti, Td, N, Ts), or with fewer arguments"""
        if any(x is not INFINITY and sign(as_real(x)) <= 0 for x in (Ti, N)):
            raise InputError("Ti and N must be positive")
        gain, lead = as_real(Kp), as_real(Td)
        rate, share = (ZERO if x is INFINITY else 1 / as_real(x) for x in (Ti, N))
        return self._pid(gain, gain * rate, gain * lead, lead * share, Ts)

    def _pid(self, kp: Exact, ki: Exact, kd: Exact, lag: Exact, Ts: Value | None) -> Value:
        """Kp + Ki/s + Kd s/(Tf s + 1). In z, s is (z - 1)/Ts: forward Euler, MATLAB's default."""
        period = Constructors()._sample_time(Ts)
        if sign(lag) < 0 or period is UNSPECIFIED:
            raise InputError("neither the filter's time constant nor Ts may be negative")
        s = S if period is None else Polynomial([-1 / period, 1 / period])
        total = TransferFunction.constant(kp)
        if not is_zero(ki):
            total += TransferFunction(Polynomial([ki]), s)
        if not is_zero(kd):
            total += TransferFunction(s.scaled(kd), s.scaled(lag) + Polynomial([1]))
        return replace(total, dt=period)

    def c(self, *values: Value) -> Value:
        """c(a, b, ...)"""
        row = [entry for value in values for line in as_array(value) for entry in line]
        return [row] if row else []

    def zeros(self, height: Value, width: Value | None = None) -> Value:
        """zeros(n) or zeros(m, n)"""
        return [[_ZERO] * _size(height if width is None else width) for _ in range(_size(height))]

    def eye(self, order: Value) -> Value:
        """eye(n)"""
        indices = range(_size(order))
        return [[_ONE if i == j else _ZERO for j in indices] for i in indices]

    def conv(self, first: Value, second: Value, *more: Value) -> Value:
        """conv(p, q)"""
        lists = [read_reals(as_vector(as_array(x))) for x in (first, second, *more)]
        if not all(lists):
            raise InputError("a list is empty")
        check_order(degree := sum(len(listed) - 1 for listed in lists))
        factors = (Polynomial(listed[::-1]) for listed in lists)
        return _row(reduce(lambda p, q: check_size(p * q), factors), degree)

    def poly(self, roots: Value) -> Value:
        """poly(roots) or poly(A)"""
        array = as_array(roots)
        if len(array) > 1 and len(array) == len(array[0]):
            return _row(blocks.characteristic(read_matrix(array, "binary")), len(array))
        polynomial = polynomial_of(poles_from_roots(read_roots(as_vector(array))))
        return _row(polynomial, polynomial.degree)

    def feedback(self, system: Value, path: Value = _ONE, direction: Value = -_ONE) -> Value:
        """feedback(G), feedback(G, H) or feedback(G, H, sign)"""
        if not is_zero(as_real(direction) ** 2 - 1):
            raise InputError("the sign must be -1 or +1")
        forward = as_function(system)
        back = as_function(path if sign(as_real(direction)) < 0 else combine("*", -_ONE, path))
        return interconnection.feedback(forward, back)

    def series(self, first: Value, second: Value, *more: Value) -> Value:
        """series(G1, G2)"""
        return _joined("*", first, second, *more)

    def parallel(self, first: Value, second: Value, *more: Value) -> Value:
        """parallel(G1, G2)"""
        return _joined("+", first, second, *more)

    def minreal(self, system: Value) -> Value:
        """minreal(G): common factors cancel exactly, so there is no tolerance"""
        return each_channel(as_model(system), interconnection.minimal)

    def c2d(self, system: Value, Ts: Value, method: Value = "zoh") -> Value:
        """c2d(G, Ts), c2d(G, Ts, 'zoh') or c2d(G, Ts, 'tustin')"""
        name = method.lower() if isinstance(method, str) else ""
        if name not in ("zoh", "tustin", "bilinear"):
            raise InputError("the method must be 'zoh' or 'tustin'")
        sample, period = sampling.zero_order_hold if name == "zoh" else sampling.tustin, as_real(Ts)
        return each_channel(as_model(system), lambda function: sample(function, period))


FUNCTIONS = frozenset(name for name in vars(Constructors) if name[0] != "_") - {"call", "dt"}


def _split_options(arguments: list[Value]) -> tuple[list[Value], dict[str, Value]]:
    """The plain arguments, and the 'Name', value pairs after them."""
    count = next((k for k, x in enumerate(arguments) if k and isinstance(x, str)), len(arguments))
    names, values = arguments[count::2], arguments[count + 1 :: 2]
    keys = [name.lower() for name in names if isinstance(name, str)]
    if not len(set(keys)) == len(names) == len(values):
        raise InputError("properties come last, each once, as in 'InputDelay', 0.5")
    return arguments[:count], dict(zip(keys, values, strict=True))


def _size(value: Value) -> int:
    size = as_real(value)
    if not isinstance(size, fmpq) or size.q != 1 or not 1 <= size <= limits.MAX_ORDER:
        raise InputError(f"a size is a whole number from 1 to {limits.MAX_ORDER}")
    return int(size.p)


def _joined(symbol: str, *systems: Value) -> Model:
    return as_model(reduce(lambda a, b: combine(symbol, as_function(a), b), systems))


def _row(polynomial: Polynomial, degree: int) -> Array:
    return [[Complex(polynomial[k]) for k in range(degree, -1, -1)]]
