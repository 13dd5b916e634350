"""What `design` and `design_compensator` return."""

from dataclasses import dataclass

from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.results.step import StepResponse
from extremal.results.transient import Analysis
from extremal.theory.cubic_domains import Domain
from extremal.theory.formula_results import TheoryResult
from extremal.theory.sensitivity_results import Sensitivity


@dataclass(frozen=True, kw_only=True, repr=False)
class Design(TheoryResult):
    """docs/design.md describes each field."""

    roots: tuple[ComplexEnclosure, ...]
    den: tuple[Enclosure, ...]
    initial: tuple[Enclosure, ...]
    tau: Enclosure
    slope_at_tau: Enclosure
    D_at_tau: Enclosure
    unique_within: Enclosure | None
    sensitivity: Sensitivity | None
    analysis: Analysis


@dataclass(frozen=True, kw_only=True, repr=False)
class CompensatorDesign(TheoryResult):
    """docs/design.md describes each field."""

    K: Enclosure
    T2: Enclosure
    b1: Enclosure
    b2: Enclosure
    domain: Domain
    num: tuple[Enclosure, ...]
    den: tuple[Enclosure, ...]
    initial: tuple[Enclosure, ...]
    step: StepResponse
