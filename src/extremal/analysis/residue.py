"""The partial fractions of a real system, from its modes."""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial
from typing import Any

from extremal.analysis.findings import Findings
from extremal.analysis.modes import enclose_roots, exact_root, modal_weights
from extremal.numbers.complex import Complex
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO
from extremal.results.residue import PartialFractions
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.systems.transfer import TransferFunction
from extremal.workload import budget_for


def partial_fractions(function: TransferFunction, digits: int, effort: float) -> PartialFractions:
    function.require_no_dead_time("residue")
    budget = budget_for(function.numerator, function.denominator, digits, effort)
    findings, transform = Findings(digits, budget), function.transform()
    direct, rest = divmod(transform.numerator, transform.denominator)
    signal = ExponentialPolynomial.of(Transform(rest, transform.denominator, transform.poles))
    terms = [
        (findings.enclose_complex(r, "a residue"), findings.enclose_complex(p, "a pole"), power)
        for r, p, power in _terms(signal, transform)
    ]
    return PartialFractions(
        r=tuple(term[0] for term in terms),
        p=tuple(term[1] for term in terms),
        powers=tuple(term[2] for term in terms),
        k=tuple(findings.enclose(c, "k") for c in reversed(direct.coefficients)),
        cancelled=enclose_roots(transform.cancelled, findings),
        problem={"task": "residue", **function.describe(), "digits": digits},
        status=findings.status,
        reasons=findings.reasons,
    )


def _terms(
    signal: ExponentialPolynomial, transform: Transform
) -> Iterator[tuple[Complex, Complex, int]]:
    residues: dict[Any, list[Complex]] = {}
    for pole in transform.poles:
        at_origin = pole.root.is_origin
        weights = modal_weights(
            signal, len(signal.poles) if at_origin else signal.poles.index(pole)
        )
        residues[pole.root] = [weight * factorial(k) for k, weight in enumerate(weights)]
    for pole in transform.cancelled:
        residues.setdefault(pole.root, []).extend([Complex(ZERO)] * pole.multiplicity)

    def place(root: Any) -> tuple[float, float]:  # an order for display only
        z = complex(root.ball(60))
        return float(f"{abs(z):.14e}"), z.real

    for root in sorted(residues, key=place):
        value = exact_root(Pole(root, 1))
        yield from ((r, value, power) for power, r in enumerate(residues[root], 1))
        if not root.is_real:
            for power, r in enumerate(residues[root], 1):
                yield r.conjugate(), value.conjugate(), power
