"""Certified, arbitrary-precision extrema of the transients of linear systems.

The names in `__all__`, and the modules that docs/python.md lists, are the public interface.
They are imported on first use, so that `import extremal` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from extremal.analysis.findings import Extreme as Extreme
    from extremal.analysis.findings import Status as Status
    from extremal.analysis.optimization.results import Optimum as Optimum
    from extremal.analysis.optimization.solving import optimize as optimize
    from extremal.analysis.residue import PartialFractions as PartialFractions
    from extremal.analysis.residue import residue as residue
    from extremal.analysis.step import step as step
    from extremal.analysis.step import step_info as step_info
    from extremal.analysis.step_results import StepInfo as StepInfo
    from extremal.analysis.step_results import StepResponse as StepResponse
    from extremal.analysis.step_results import SystemWarning as SystemWarning
    from extremal.analysis.transient import analyze as analyze
    from extremal.analysis.transient_results import Analysis as Analysis
    from extremal.analysis.transient_results import Kind as Kind
    from extremal.analysis.transient_results import StationaryPoint as StationaryPoint
    from extremal.coq.export import Proof as Proof
    from extremal.coq.export import prove as prove
    from extremal.engine.tail import Stability as Stability
    from extremal.errors import InputError as InputError
    from extremal.errors import UndecidedError as UndecidedError
    from extremal.ledger.audit import claims as claims
    from extremal.ledger.results import Claim as Claim
    from extremal.ledger.results import Ledger as Ledger
    from extremal.numbers.enclosure import ComplexEnclosure as ComplexEnclosure
    from extremal.numbers.enclosure import Enclosure as Enclosure

_HOMES = {
    "Analysis": "analysis.transient_results",
    "ComplexEnclosure": "numbers.enclosure",
    "Enclosure": "numbers.enclosure",
    "Extreme": "analysis.findings",
    "InputError": "errors",
    "Kind": "analysis.transient_results",
    "Stability": "engine.tail",
    "StationaryPoint": "analysis.transient_results",
    "Status": "analysis.findings",
    "UndecidedError": "errors",
    "analyze": "analysis.transient",
    "optimize": "analysis.optimization.solving",
    "Optimum": "analysis.optimization.results",
    "step": "analysis.step",
    "step_info": "analysis.step",
    "residue": "analysis.residue",
    "PartialFractions": "analysis.residue",
    "StepInfo": "analysis.step_results",
    "StepResponse": "analysis.step_results",
    "SystemWarning": "analysis.step_results",
    "claims": "ledger.audit",
    "Claim": "ledger.results",
    "Ledger": "ledger.results",
    "prove": "coq.export",
    "Proof": "coq.export",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'extremal' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"extremal.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(_HOMES)
