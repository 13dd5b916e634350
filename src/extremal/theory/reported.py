"""From exact answers to a result with enclosures, a status and reasons."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from flint import fmpq

from extremal.analysis.findings import Findings
from extremal.notation.reading import read_digits
from extremal.numbers.complex import Complex
from extremal.numbers.functions import simplified
from extremal.numbers.real import Real
from extremal.readers.options import read_effort
from extremal.results.base import Result, Status
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.theory.formula import mapped
from extremal.workload import budget_for_order

_Result = TypeVar("_Result", bound=Result)


def findings_for(order: int, digits: object, effort: object) -> Findings:
    wanted = read_digits(digits)
    return Findings(wanted, budget_for_order(order, 0, wanted, read_effort(effort)))


def result_of(
    kind: type[_Result], problem: Mapping[str, Any], findings: Findings, **exact: Any
) -> _Result:
    """A result whose fields are the enclosures of these exact values."""
    parts = {key: enclosed(value, key, findings) for key, value in exact.items()}
    problem = {**problem, "digits": findings.digits}
    return kind(problem=problem, status=findings.status, reasons=findings.reasons, **parts)


def enclosed(value: Any, what: str, findings: Findings) -> Any:
    """`value` with an enclosure for each exact number in it."""

    def convert(x: Any) -> Any:
        if isinstance(x, Complex):
            return ComplexEnclosure(convert(x.real), convert(x.imag))
        return findings.enclose(simplified(x), what) if isinstance(x, fmpq | Real) else x

    return mapped(value, convert)


def as_complex(values: Sequence[Any]) -> list[Complex]:
    return [Complex.of(x) for x in values]


def absorb(inner: _Result, findings: Findings) -> _Result:
    """A result inside another, whose status and reasons the outer one takes over."""
    for reason in inner.reasons:
        findings.explain(reason)
    if inner.status is Status.UNDECIDED:
        findings.status = Status.UNDECIDED
    return inner
