"""The modal expansion of a sequence, as enclosures."""

from __future__ import annotations

from flint import arb

from extremal.analysis.findings import Findings
from extremal.analysis.modes import exact_root, modal_weights
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.real import ONE, ZERO
from extremal.results.modes import Mode, OscillatingTerm, RealTerm
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.sampled.interpolant import Logarithm, in_powers_of_k
from extremal.signals.sampled.poles import is_at
from extremal.signals.sampled.sequence import LinearSequence

_WHAT = "a modal coefficient"


def enclose_sampled_modes(
    sequence: LinearSequence, findings: Findings
) -> tuple[tuple[Mode, ...], tuple[RealTerm | OscillatingTerm, ...]]:
    """The terms in k^j p^k with the pulses last; and the same, without pulses, in t = k dt."""
    modes: list[Mode] = []
    terms: list[RealTerm | OscillatingTerm] = []
    source = ExponentialPolynomial.of_modes(sequence.source)

    def slowness(index: int) -> tuple[arb, float]:  # an order for display only
        z = source.poles[index].root.ball(60)
        return -abs(z).mid(), -complex(z).real

    for index in sorted(range(len(source.poles)), key=slowness):
        pole, root = source.poles[index], exact_root(source.poles[index])
        weights = in_powers_of_k(root, modal_weights(source, index))
        if pole.root.is_short:
            weights = [Complex(simplified(w.real), simplified(w.imag)) for w in weights]
        place = findings.enclose_complex(root, "a root")
        enclosed = tuple(findings.enclose_complex(w, _WHAT) for w in weights)
        modes.append(Mode(place, pole.multiplicity, enclosed))
        if not pole.root.is_real:
            mirrored = tuple(w.conjugate() for w in enclosed)
            modes.append(Mode(place.conjugate(), pole.multiplicity, mirrored))
        rate = Logarithm(pole, ())
        exponent = Complex(ZERO) if is_at(pole, ONE) else rate.exact / findings.time_unit
        scale = 1 if pole.root.is_real else 2
        in_time = [w * scale / findings.time_unit**j for j, w in enumerate(weights)]
        decay = findings.enclose(exponent.real, "a root")
        cosines = tuple(findings.enclose(w.real, _WHAT) for w in in_time)
        if rate.is_real:
            terms.append(RealTerm(decay, cosines))
        else:
            sines = tuple(findings.enclose(-w.imag, _WHAT) for w in in_time)
            speed = findings.enclose(exponent.imag, "a root")
            terms.append(OscillatingTerm(decay, speed, cosines, sines))
    if sequence.start:
        pulses = tuple(findings.enclose_complex(Complex(x), _WHAT) for x in sequence.pulses)
        modes.append(Mode(findings.enclose_complex(Complex(ZERO), "a root"), len(pulses), pulses))
    return tuple(modes), tuple(terms)
