"""The modal expansion of a signal, as enclosures."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, fmpq

from extremal.analysis.findings import Findings
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.rational_function import Pole
from extremal.numbers.real import ZERO, Exact, deferred
from extremal.results.modes import EnclosedRoot, Mode, OscillatingTerm, RealTerm
from extremal.signals.exponential_polynomial import ExponentialPolynomial


def exact_root(pole: Pole) -> Complex:
    z = pole.root.exact
    if not pole.root.is_short:
        return z
    return Complex(simplified(z.real), simplified(z.imag))


def modal_weights(signal: ExponentialPolynomial, index: int) -> list[Complex]:
    """The coefficients of t^k e^(st) of one mode: balls from the expansion, algebra if needed."""
    pole = signal.modes[index]
    if pole.root.degree == 1 and pole.root.factor.rational is not None:
        weights = signal.exact_weights(pole)
        if all(isinstance(weight.real, fmpq) for weight in weights):
            return weights
    small = pole.root.degree <= 2 and all(p.root.is_short for p in signal.poles)

    def part(power: int, name: str) -> Exact:
        def compute(bits: int) -> arb:
            weight: arb = getattr(signal.expansion(bits).terms[index].weights[power], name)
            return weight if pole.root.is_real else weight / 2

        value = deferred(compute, lambda: getattr(signal.exact_weights(pole)[power], name))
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


def enclose_roots(poles: Sequence[Pole], findings: Findings) -> tuple[EnclosedRoot, ...]:
    listed = []
    for index in _slowest_first(poles):
        pole, z = poles[index], exact_root(poles[index])
        for root in (z,) if pole.root.is_real else (z, z.conjugate()):
            listed.append(EnclosedRoot(findings.enclose_complex(root, "a root"), pole.multiplicity))
    return tuple(listed)


def enclose_modes(
    signal: ExponentialPolynomial, findings: Findings
) -> tuple[tuple[Mode, ...], tuple[RealTerm | OscillatingTerm, ...]]:
    """The complex form and the real form."""
    modes: list[Mode] = []
    terms: list[RealTerm | OscillatingTerm] = []
    what = "a modal coefficient"
    for index in _slowest_first(signal.modes):
        pole = signal.modes[index]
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
