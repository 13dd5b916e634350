"""`residue`: partial fractions with exact multiplicities."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from math import factorial
from typing import Any

from extremal.analysis.complex_residue import complex_residue
from extremal.analysis.findings import Findings
from extremal.analysis.modes import enclose_roots, exact_root, modal_weights
from extremal.analysis.workload import budget_for
from extremal.errors import InputError
from extremal.notation.reading import Floats, Number, read_digits, read_floats_option
from extremal.numbers.complex import Complex
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO
from extremal.readers.forms import SystemLike
from extremal.readers.options import read_effort
from extremal.readers.system import complex_coefficients, read_system
from extremal.results.residue import PartialFractions
from extremal.signals.exponential_polynomial import ExponentialPolynomial


def residue(
    system: SystemLike,
    den: object = None,
    *,
    digits: int = 30,
    controller: SystemLike | None = None,
    dt: Number | None = None,
    zoh: Number | None = None,
    delay: Number | None = None,
    params: Mapping[str, Number] | None = None,
    input: int | None = None,
    output: int | None = None,
    effort: float = 1,
    floats: Floats = "binary",
) -> PartialFractions:
    """Certified partial fractions, as `residue(num, den)` or of any system that `step` takes.

    As in SciPy and Octave, a repeated pole is listed once for each power, ascending, and a pole
    that the numerator cancels is kept, with the residue 0. Poles are in order of modulus.
    The coefficients of `num` and `den` may be complex, and then so is `k`.
    Raises UndecidedError if it can't be told whether irrational poles coincide.

    >>> residue([1], [1, 4, 5, 2])
    <PartialFractions certified: r=[-1, 1, 1], p=[-1, -1, -2], k=[]>
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    with working_precision(BASE_BITS):
        given = system if den is None else (system, den)
        keywords = {"dt": dt, "zoh": zoh, "delay": delay, "input": input, "output": output}
        try:
            function = read_system(given, floats, controller, params=params, **keywords)
        except InputError:
            pair = complex_coefficients(given, floats, params)
            if pair is None or any(x is not None for x in (controller, *keywords.values())):
                raise
            return complex_residue(*pair, digits, effort)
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
