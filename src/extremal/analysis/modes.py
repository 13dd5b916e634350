"""The modal expansion of a signal, as enclosures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from flint import arb

from extremal.analysis.findings import Findings, json_or_null
from extremal.analysis.ordinary import enclosed
from extremal.engine.ordinary import Unclear
from extremal.engine.signal import Signal
from extremal.numbers.complex import Complex
from extremal.numbers.enclosure import ComplexEnclosure, Enclosure
from extremal.numbers.functions import simplified
from extremal.numbers.precision import bits_for, working_precision
from extremal.numbers.real import ZERO, Exact, deferred
from extremal.systems.transform import Pole

_SMALL_BITS = 40  # fractions are looked for only where the input is made of small ones


@dataclass(frozen=True, slots=True)
class Root:
    """A root of the denominator. Conjugates are listed one by one."""

    root: ComplexEnclosure
    multiplicity: int

    def to_json(self) -> dict[str, Any]:
        return {"root": self.root.to_json(), "multiplicity": self.multiplicity}

    def text(self, digits: int) -> str:
        return self.root.text(digits) + f" ({self.multiplicity} times)" * (self.multiplicity > 1)


@dataclass(frozen=True, slots=True)
class Mode:
    """The sum over k of coefficients[k] t^k e^(root t)."""

    root: ComplexEnclosure
    multiplicity: int
    coefficients: tuple[ComplexEnclosure, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "root": self.root.to_json(),
            "multiplicity": self.multiplicity,
            "coefficients": json_or_null(self.coefficients),
        }


@dataclass(frozen=True, slots=True)
class RealTerm:
    """The sum over k of A[k] t^k e^(s t), as in GZ2014 (3)."""

    s: Enclosure
    A: tuple[Enclosure, ...]

    def to_json(self) -> dict[str, Any]:
        return {"s": self.s.to_json(), "A": json_or_null(self.A)}


@dataclass(frozen=True, slots=True)
class OscillatingTerm:
    """The sum over k of t^k (B[k] cos(omega t) + C[k] sin(omega t)) e^(alpha t)."""

    alpha: Enclosure
    omega: Enclosure
    B: tuple[Enclosure, ...]
    C: tuple[Enclosure, ...]

    def to_json(self) -> dict[str, Any]:
        return {key: json_or_null(getattr(self, key)) for key in ("alpha", "omega", "B", "C")}


def exact_root(pole: Pole) -> Complex:
    z = pole.root.exact
    if pole.root.factor.height_bits() > _SMALL_BITS:
        return z
    return Complex(simplified(z.real), simplified(z.imag))


def modal_weights(signal: Signal, index: int) -> list[Complex]:
    """The coefficients of t^k e^(st) of one mode: balls from the expansion, algebra if needed."""
    pole = signal.modes[index]
    factor = pole.root.factor
    if factor.degree == 1 and factor.rational is not None and signal.numerator.rational is not None:
        return signal.exact_weights(pole)
    closed = cache(lambda: signal.exact_weights(pole))
    small = factor.degree <= 2 and signal.denominator.height_bits() <= _SMALL_BITS

    def part(power: int, name: str) -> Exact:
        def compute(bits: int) -> arb:
            weight: arb = getattr(signal.expansion(bits).terms[index].weights[power], name)
            return weight if pole.root.is_real else weight / 2

        value = deferred(compute, lambda: getattr(closed()[power], name))
        return simplified(value) if small else value

    return [
        Complex(part(k, "real"), ZERO if pole.root.is_real else part(k, "imag"))
        for k in range(pole.multiplicity)
    ]


def _slowest_first(poles: Sequence[Pole]) -> list[int]:
    """An order for display only."""

    def key(index: int) -> tuple[float, float]:
        z = complex(poles[index].root.ball(60))
        return -float(f"{z.real:.14e}"), z.imag

    return sorted(range(len(poles)), key=key)


def enclose_roots(poles: Sequence[Pole], findings: Findings) -> tuple[Root, ...]:
    listed = []
    for index in _slowest_first(poles):
        pole, z = poles[index], exact_root(poles[index])
        for root in (z,) if pole.root.is_real else (z, z.conjugate()):
            listed.append(Root(findings.enclose_complex(root, "a root"), pole.multiplicity))
    return tuple(listed)


def _plain_mode(signal: Signal, index: int, digits: int) -> tuple[ComplexEnclosure, ...] | None:
    """The root and its weights straight from their balls, where no fraction is looked for."""
    pole, bits = signal.modes[index], bits_for(digits)
    if pole.root.factor.degree < 3 or pole.root.factor.height_bits() <= _SMALL_BITS:
        return None
    term = signal.expansion(bits).terms[index]
    with working_precision(bits):
        numbers = [term.rate, *(w / 2 if term.oscillates else w for w in term.weights)]
        try:
            return tuple(
                ComplexEnclosure(
                    enclosed(z.real, digits), enclosed(z.imag if term.oscillates else ZERO, digits)
                )
                for z in numbers
            )
        except Unclear:
            return None


def enclose_modes(
    signal: Signal, findings: Findings
) -> tuple[tuple[Mode, ...], tuple[RealTerm | OscillatingTerm, ...]]:
    """The complex form and the real form."""
    modes: list[Mode] = []
    terms: list[RealTerm | OscillatingTerm] = []
    what = "a modal coefficient"
    for index in _slowest_first(signal.modes):
        pole = signal.modes[index]
        if plain := _plain_mode(signal, index, findings.digits):
            root, weights = plain[0], plain[1:]
        else:
            root = findings.enclose_complex(exact_root(pole), "a root")
            weights = tuple(findings.enclose_complex(w, what) for w in modal_weights(signal, index))
        modes.append(Mode(root, pole.multiplicity, weights))
        if pole.root.is_real:
            terms.append(RealTerm(root.re, tuple(w.re for w in weights)))
            continue
        mirrored = tuple(w.conjugate() for w in weights)
        modes.append(Mode(root.conjugate(), pole.multiplicity, mirrored))
        cosines, sines = (w.re.scaled(2) for w in weights), (w.im.scaled(-2) for w in weights)
        terms.append(OscillatingTerm(root.re, root.im, tuple(cosines), tuple(sines)))
    return tuple(modes), tuple(terms)
