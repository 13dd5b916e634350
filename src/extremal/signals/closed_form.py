"""Times in closed form, at which tangencies and ties are decided exactly.

A signal may be a polynomial in t, in u = e^(beta t) or in w = tan(omega t / 2), up to factors
that don't hold that variable. The common roots of those polynomials are proposed as zeros.
A proposal proves nothing: it counts only once the signal's exact value there is shown to be zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import reduce
from math import comb
from weakref import WeakKeyDictionary

from flint import arb

from extremal.errors import UndecidedError
from extremal.numbers import functions
from extremal.numbers.complex import Complex
from extremal.numbers.functions import as_rational, common_measure, simplified
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import ONE, ZERO, Exact, ball, is_zero, sign
from extremal.numbers.roots import real_roots
from extremal.signals.exponential_polynomial import ExponentialPolynomial

_MAX_EXPONENT_DEGREE = 1024
_MAX_HARMONIC = 32
_TEST_BITS = 4096

_Mode = tuple[Complex, list[Complex]]  # a root, and weights that are doubled for a pair
_MODES: WeakKeyDictionary[ExponentialPolynomial, list[_Mode]] = WeakKeyDictionary()
_PROPOSALS: WeakKeyDictionary[ExponentialPolynomial, list[ClosedFormTime]] = WeakKeyDictionary()


def exact_modes(signal: ExponentialPolynomial) -> list[_Mode]:
    if signal not in _MODES:
        _MODES[signal] = [
            (
                Complex(simplified(pole.root.exact.real), simplified(pole.root.exact.imag)),
                [w * (1 if pole.root.is_real else 2) for w in signal.exact_weights(pole)],
            )
            for pole in signal.modes
        ]
    return _MODES[signal]


class ClosedFormTime:
    """An exact time, with its exponentials written so that identities between them show."""

    def __init__(self, time: Exact) -> None:
        self.time = time

    def growth(self, decay: Exact) -> Exact:
        return functions.exp(decay * self.time)

    def rotation(self, frequency: Exact) -> Complex:
        return Complex(functions.cos(frequency * self.time), functions.sin(frequency * self.time))

    def near(self, t: arb) -> Sequence[ClosedFormTime]:
        """The moments of this one's family that are closest to `t`, on either side."""
        return [self]

    def value_of(self, signal: ExponentialPolynomial) -> Exact:
        total: Exact = ZERO
        for root, weights in exact_modes(signal):
            polynomial = reduce(lambda acc, w: acc * self.time + w, reversed(weights))
            total += (polynomial * self.rotation(root.imag)).real * self.growth(root.real)
        return total


class _LogarithmicMoment(ClosedFormTime):
    """The time at which e^(unit t) = u. Each decay is `base` plus a multiple of `unit`."""

    def __init__(self, u: Exact, unit: Exact, base: Exact) -> None:
        super().__init__(functions.log(u) / unit)
        self._u, self._unit, self._base = u, unit, base

    def _power(self, decay: Exact) -> Exact | None:
        ratio = as_rational(decay / self._unit)
        if ratio is None or abs(ratio.p) > 8 * _MAX_EXPONENT_DEGREE or ratio.q > 16:
            return None
        return functions.rational_power(self._u, ratio)

    def growth(self, decay: Exact) -> Exact:
        if is_zero(decay) or (relative := self._power(decay - self._base)) is None:
            return ONE if is_zero(decay) else super().growth(decay)
        common = self._power(self._base)
        return relative * (super().growth(self._base) if common is None else common)


class _AngularMoment(ClosedFormTime):
    """A time at which tan(unit t / 2) = w, or is infinite if `w` is None."""

    def __init__(self, w: Exact | None, unit: Exact, turns: int = 0) -> None:
        angle = functions.pi() if w is None else 2 * functions.atan(w)
        super().__init__((angle + 2 * turns * functions.pi()) / unit)
        self._w, self._unit = w, unit

    def rotation(self, frequency: Exact) -> Complex:
        ratio = as_rational(frequency / self._unit)
        if ratio is None or ratio.q != 1 or ratio > _MAX_HARMONIC:
            return super().rotation(frequency)
        w = self._w
        turn = Complex(-ONE) if w is None else Complex(1 - w**2, 2 * w) / (1 + w**2)
        return turn ** int(ratio.p)

    def near(self, t: arb) -> Sequence[ClosedFormTime]:
        bits = BASE_BITS + max(0, int(t.mid().floor().fmpz().bit_length()))
        with working_precision(bits):
            turns = (t - ball(self.time, bits)) * ball(self._unit, bits) / (2 * arb.pi())
            whole = int(turns.mid().floor().fmpz())
        return [_AngularMoment(self._w, self._unit, whole + k) for k in (0, 1)]


def moment_of_zero(
    signal: ExponentialPolynomial, time: arb, start: arb, end: arb
) -> ClosedFormTime | None:
    """The closed form of the only zero in (start, end), which `time` encloses."""
    bits = BASE_BITS + min(max(0, time.rel_accuracy_bits()), time.bits() + BASE_BITS)
    for moment in _proposals(signal, time, time):
        place = ball(moment.time, bits)
        if start < place < end and place.overlaps(time) and vanishing_order(signal, moment):
            return moment
    return None


def tangency_ahead(
    signal: ExponentialPolynomial, position: arb, reach: arb, bits: int
) -> tuple[ClosedFormTime, int] | None:
    """The first proved multiple zero soon after `position`, and its multiplicity.

    `reach` is a guess at how far ahead it is.
    """
    best: tuple[ClosedFormTime, int] | None = None
    with working_precision(bits):
        window = position.union(position + reach)
        for moment in _proposals(signal, position, window):
            place = ball(moment.time, bits)
            sooner = best is None or place < ball(best[0].time, bits)
            if position < place < 2 * position and sooner:
                order = vanishing_order(signal, moment)
                best = (moment, order) if order > 1 else best
    return best


def vanishing_order(signal: ExponentialPolynomial, moment: ClosedFormTime) -> int:
    """The proved multiplicity of the zero at that time; 0 if it is none, or if it can't be told."""
    with suppress(UndecidedError):
        for order in range(signal.order):
            if sign(moment.value_of(signal), _TEST_BITS):
                return order
            signal = signal.derivative
    return 0


def _proposals(signal: ExponentialPolynomial, t: arb, window: arb) -> Iterator[ClosedFormTime]:
    if signal not in _PROPOSALS:
        _PROPOSALS[signal] = found = []
        for family in (_in_time, _in_exponential, _in_angle):
            with suppress(UndecidedError):
                found += family(exact_modes(signal))
    for moment in _PROPOSALS[signal]:
        yield from moment.near(t)
    if (fraction := functions.guess_rational(window)) is not None:
        yield ClosedFormTime(fraction)


def _common_roots(polynomials: Iterator[Polynomial]) -> list[Exact]:
    common = Polynomial()
    for polynomial in polynomials:
        common = common.gcd(Polynomial(simplified(c) for c in polynomial.coefficients))
        if common.degree == 0:
            return []
    return real_roots(Polynomial(simplified(c) for c in common.coefficients))


def _classes(values: Sequence[Exact]) -> list[list[int]]:
    """The indices of the values, grouped by exact equality."""
    classes: list[list[int]] = []
    for index, value in enumerate(values):
        home = next((c for c in classes if sign(values[c[0]] - value, _TEST_BITS) == 0), None)
        if home is None:
            classes.append(home := [])
        home.append(index)
    return classes


def _weight(mode: _Mode, power: int) -> Complex:
    return mode[1][power] if power < len(mode[1]) else Complex(ZERO)


def _in_time(modes: list[_Mode]) -> list[ClosedFormTime]:
    if any(len(weights) == 1 for _, weights in modes):
        return []
    parts = (
        Polynomial(getattr(w, part) for w in ws) for _, ws in modes for part in ("real", "imag")
    )
    return [ClosedFormTime(t) for t in _common_roots(parts)]


def _in_exponential(modes: list[_Mode]) -> list[ClosedFormTime]:
    decays = [root.real for root, _ in modes]
    base = reduce(lambda a, b: b if sign(b - a, _TEST_BITS) < 0 else a, decays)
    measure = common_measure([decay - base for decay in decays])
    if measure is None or max(measure[1]) > _MAX_EXPONENT_DEGREE:
        return []
    unit, exponents = measure

    def polynomials() -> Iterator[Polynomial]:
        for members in _classes([root.imag for root, _ in modes]):
            for power in range(max(len(modes[i][1]) for i in members)):
                for part in ("real", "imag"):
                    placed = {
                        exponents[i]: getattr(_weight(modes[i], power), part) for i in members
                    }
                    yield Polynomial(placed.get(k, ZERO) for k in range(max(placed) + 1))

    return [_LogarithmicMoment(u, unit, base) for u in _common_roots(polynomials()) if sign(u) > 0]


def _in_angle(modes: list[_Mode]) -> list[ClosedFormTime]:
    measure = common_measure([root.imag for root, _ in modes])
    if measure is None or max(measure[1]) > _MAX_HARMONIC:
        return []
    unit, harmonics = measure

    def polynomials() -> Iterator[Polynomial]:
        for members in _classes([root.real for root, _ in modes]):
            top = max(harmonics[i] for i in members)
            for power in range(max(len(modes[i][1]) for i in members)):
                total = Polynomial()
                for i in members:
                    # e^(ik angle) (1 + w^2)^top = (1 + iw)^(2k) (1 + w^2)^(top - k)
                    k, weight = harmonics[i], _weight(modes[i], power)
                    wave = Polynomial(
                        (weight * Complex(ZERO, ONE) ** j).real * comb(2 * k, j)
                        for j in range(2 * k + 1)
                    )
                    total += wave * Polynomial([1, 0, 1]) ** (top - k)
                yield total

    return [_AngularMoment(w, unit) for w in (*_common_roots(polynomials()), None)]
