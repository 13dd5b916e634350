"""The step response of a large state-space model, from its modes alone."""

from __future__ import annotations

from math import factorial

from flint import acb, arb

from extremal import progress
from extremal.analysis.findings import Findings
from extremal.analysis.step_models import RationalStep
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ZERO, deferred
from extremal.results.enclosure import Enclosure
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.systems.realization import Realization


class ModalStep(RationalStep):
    """The `StepModel` of a realization. It builds no polynomial of the whole order."""

    def __init__(self, realization: Realization) -> None:
        self._take(*realization.modal_form(integrated=True))
        progress.report(f"extrema of {len(self._response.poles)} modes", 0.8)

    def squared_error(self, findings: Findings) -> Enclosure:
        signal = self.error.signal
        total = ZERO if signal.is_zero else deferred(lambda bits: _integral_of_square(signal, bits))
        return findings.enclose(total, "ISE")


def _integral_of_square(signal: ExponentialPolynomial, bits: int) -> arb:
    """That of t^k e^(pt) is k!/(-p)^(k+1), and Re a Re b = Re(a b + a conj b)/2."""
    terms = signal.expansion(bits).terms
    with working_precision(bits):
        monomials = [(acb(w), k, -acb(t.rate)) for t in terms for k, w in enumerate(t.weights)]
        both = monomials + [(w.conjugate(), k, p.conjugate()) for w, k, p in monomials]
        total = acb(0)
        for v, j, p in monomials:
            total += v * sum([w * factorial(j + k) / (p + q) ** (j + k + 1) for w, k, q in both])
        return total.real / 2
