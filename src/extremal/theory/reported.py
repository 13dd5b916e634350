"""What the results of `conditions`, `design` and `decompose` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from flint import fmpq

from extremal.analysis.findings import Findings
from extremal.errors import InputError
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.rational_function import Pole
from extremal.numbers.real import Exact, Real
from extremal.results.base import Result, Status
from extremal.results.enclosure import ComplexEnclosure
from extremal.systems.transient import TransientProblem
from extremal.theory.common_roots import initial_values
from extremal.theory.formula import MAX_ORDER, mapped, monic

_Inner = TypeVar("_Inner", bound=Result)


@dataclass(frozen=True, kw_only=True, repr=False)
class TheoryResult(Result):
    """A result whose fields are its JSON keys."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.status}: print it, or see to_json()>"


def enclosed(value: Any, what: str, findings: Findings) -> Any:
    """`value` with an enclosure for each exact number in it."""

    def convert(x: Any) -> Any:
        if isinstance(x, Complex):
            return ComplexEnclosure(convert(x.real), convert(x.imag))
        return findings.enclose(simplified(x), what) if isinstance(x, fmpq | Real) else x

    return mapped(value, convert)


def as_complex(values: Sequence[Any]) -> list[Complex]:
    return [Complex.of(x) for x in values]


def absorb(inner: _Inner, findings: Findings) -> _Inner:
    """A result inside another, whose status and reasons the outer one takes over."""
    for reason in inner.reasons:
        findings.explain(reason)
    if inner.status is Status.UNDECIDED:
        findings.status = Status.UNDECIDED
    return inner


def problem_parts(problem: TransientProblem) -> tuple[list[Any], Sequence[Any]]:
    """The monic coefficients, highest power first, and the initial values."""
    den = problem.denominator.coefficients[::-1]
    initial = problem.given.get("initial")
    if initial is None:
        initial = initial_values.exact(den, problem.numerator.coefficients[::-1])
    return [simplified(a) for a in monic(den)], initial


def check_order(order: int, argument: str) -> None:
    if order > MAX_ORDER:
        raise InputError(f"the order is past the formulas' limit of {MAX_ORDER}", argument)


def listed_roots(poles: Sequence[Pole]) -> list[Any]:
    """Every root as often as it occurs, each upper root before its conjugate."""
    roots: list[Exact | Complex] = []
    for pole in poles:
        z = pole.root.exact
        z = Complex(simplified(z.real), simplified(z.imag))
        roots += ([z.real] if pole.root.is_real else [z, z.conjugate()]) * pole.multiplicity
    return roots
