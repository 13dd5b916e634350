"""Certified, arbitrary-precision extrema of linear systems.

The names in `__all__`, and the modules that docs/api.md lists, are the public interface.
They are imported on first use, so that `import extremal` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from extremal import moved as _moved
from extremal import report as _report  # noqa: F401  (it registers the reports)

if TYPE_CHECKING:
    from extremal.coq.export import prove as prove
    from extremal.coq.export import prove_step as prove_step
    from extremal.coq.results import Proof as Proof
    from extremal.coq.results import StepProof as StepProof
    from extremal.entry_points.frequency import frequency as frequency
    from extremal.entry_points.residue import residue as residue
    from extremal.entry_points.step import step as step
    from extremal.entry_points.step import step_info as step_info
    from extremal.entry_points.transient import analyze as analyze
    from extremal.errors import InputError as InputError
    from extremal.errors import UndecidedError as UndecidedError
    from extremal.ledger.audit import claims as claims
    from extremal.ledger.results import Claim as Claim
    from extremal.ledger.results import Ledger as Ledger
    from extremal.optimization.results import Optimum as Optimum
    from extremal.optimization.solving import optimize as optimize
    from extremal.results.base import Extreme as Extreme
    from extremal.results.base import Status as Status
    from extremal.results.complex_enclosure import ComplexEnclosure as ComplexEnclosure
    from extremal.results.enclosure import Enclosure as Enclosure
    from extremal.results.frequency import FrequencyResponse as FrequencyResponse
    from extremal.results.residue import PartialFractions as PartialFractions
    from extremal.results.step import StepInfo as StepInfo
    from extremal.results.step import StepResponse as StepResponse
    from extremal.results.step import SystemWarning as SystemWarning
    from extremal.results.transient import Analysis as Analysis
    from extremal.results.transient import Kind as Kind
    from extremal.results.transient import StationaryPoint as StationaryPoint
    from extremal.signals.stability import Stability as Stability

_HOMES = {
    "Analysis": "results.transient",
    "ComplexEnclosure": "results.complex_enclosure",
    "Enclosure": "results.enclosure",
    "Extreme": "results.base",
    "InputError": "errors",
    "Kind": "results.transient",
    "Stability": "signals.stability",
    "StationaryPoint": "results.transient",
    "Status": "results.base",
    "UndecidedError": "errors",
    "analyze": "entry_points.transient",
    "optimize": "optimization.solving",
    "Optimum": "optimization.results",
    "step": "entry_points.step",
    "step_info": "entry_points.step",
    "frequency": "entry_points.frequency",
    "FrequencyResponse": "results.frequency",
    "residue": "entry_points.residue",
    "PartialFractions": "results.residue",
    "StepInfo": "results.step",
    "StepResponse": "results.step",
    "SystemWarning": "results.step",
    "claims": "ledger.audit",
    "Claim": "ledger.results",
    "Ledger": "ledger.results",
    "prove": "coq.export",
    "prove_step": "coq.export",
    "Proof": "coq.results",
    "StepProof": "coq.results",
}
__all__ = list(_HOMES)
_moved.install()


def __getattr__(name: str) -> Any:
    if name in ("compat", "theory", "reference", "testing", "strategies"):
        return import_module(f"extremal.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'extremal' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"extremal.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(_HOMES)
