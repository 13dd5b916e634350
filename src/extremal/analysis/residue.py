"""`residue`: partial fractions with exact multiplicities."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from math import factorial
from typing import Any

from extremal.analysis.findings import Findings, Result, budget_for, json_or_null, read_effort
from extremal.analysis.modes import Root, enclose_roots, exact_root, modal_weights
from extremal.engine.signal import Signal
from extremal.numbers.complex import Complex
from extremal.numbers.enclosure import ComplexEnclosure, Enclosure
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.reading import Floats, read_digits, read_floats_option
from extremal.numbers.real import ZERO, is_zero
from extremal.systems.transform import Pole, Transform
from extremal.systems.ways_in import read_system


@dataclass(frozen=True, kw_only=True, repr=False)
class PartialFractions(Result):
    """The sum of r[i] / (s - p[i])^powers[i], plus the polynomial k (highest power first).

    It unpacks as `r, p, k`.
    """

    r: tuple[ComplexEnclosure, ...]
    p: tuple[ComplexEnclosure, ...]
    powers: tuple[int, ...]
    k: tuple[Enclosure, ...]
    cancelled: tuple[Root, ...]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.r, self.p, self.k))

    def to_json(self) -> dict[str, Any]:
        parts = {key: json_or_null(getattr(self, key)) for key in ("r", "p", "k", "cancelled")}
        return super().to_json() | parts | {"powers": list(self.powers)}

    def __str__(self) -> str:
        from extremal.report.step import residue_text

        return residue_text(self)

    def __repr__(self) -> str:
        r, p, k = (", ".join(x.text(8) for x in part) for part in self)
        return f"<PartialFractions {self.status}: r=[{r}], p=[{p}], k=[{k}]>"

    def _repr_html_(self) -> str:
        from extremal.report.step import residue_html

        return residue_html(self)


def residue(
    system: object,
    den: object = None,
    *,
    digits: int = 30,
    controller: object = None,
    effort: float = 1,
    floats: Floats = "binary",
) -> PartialFractions:
    """Certified partial fractions, as `residue(num, den)` or of any system that `step` takes.

    As in SciPy and Octave, a repeated pole is listed once for each power, ascending, and a pole
    that the numerator cancels is kept, with the residue 0. Poles are in order of modulus.
    Raises UndecidedError if it can't be told whether irrational poles coincide.

    >>> residue([1], [1, 4, 5, 2])
    <PartialFractions certified: r=[-1, 1, 1], p=[-1, -1, -2], k=[]>
    """
    digits, effort, floats = read_digits(digits), read_effort(effort), read_floats_option(floats)
    with working_precision(BASE_BITS):
        function = read_system(system if den is None else (system, den), floats, controller)
        budget = budget_for(function.numerator, function.denominator, digits, effort)
        findings, transform = Findings(digits, budget), function.transform()
        direct, rest = divmod(transform.numerator, transform.denominator)
        signal = Signal.of(Transform(rest, transform.denominator, transform.poles))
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


def _terms(signal: Signal, transform: Transform) -> Iterator[tuple[Complex, Complex, int]]:
    residues: dict[Any, list[Complex]] = {}
    for pole in transform.poles:
        at_origin = is_zero(pole.root.factor[0])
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
