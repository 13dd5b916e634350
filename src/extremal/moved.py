"""Where the classes that earlier releases pickled live now.

A pickle names each class by its module. When you move or rename a class that a public function
returns, add a line to `MOVED`, and the old name goes on working.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# "old.module:Name" -> "new.module:Name". "old.module" -> "new.module" covers its other names.
MOVED = {
    "analysis.definiteness": "theory.definiteness",
    "analysis.findings:Extreme": "results.base:Extreme",
    "analysis.findings:Status": "results.base:Status",
    "analysis.modes:Mode": "results.modes:Mode",
    "analysis.modes:OscillatingTerm": "results.modes:OscillatingTerm",
    "analysis.modes:RealTerm": "results.modes:RealTerm",
    "analysis.modes:Root": "results.modes:EnclosedRoot",
    "analysis.optimization.results": "optimization.results",
    "analysis.residue:PartialFractions": "results.residue:PartialFractions",
    "analysis.residue:residue": "entry_points.residue:residue",
    "analysis.sensitivity_results": "theory.sensitivity_results",
    "analysis.step": "entry_points.step",
    "analysis.step_results": "results.step",
    "analysis.transient:analyze": "entry_points.transient:analyze",
    "analysis.transient_results": "results.transient",
    "engine.tail:Stability": "signals.stability:Stability",
    "ledger.evidence:Kind": "ledger.evidence:EvidenceKind",
    "ledger.evidence:Verdict": "ledger.evidence:ClaimVerdict",
    "numbers.enclosure": "results.enclosure",
    "validate.known:Entry": "validate.known:KnownFailure",
    "numbers.enclosure:ComplexEnclosure": "results.complex_enclosure:ComplexEnclosure",
    "results.enclosure:ComplexEnclosure": "results.complex_enclosure:ComplexEnclosure",
}


def _lookup(module: str, name: str) -> Any:
    target = MOVED.get(f"{module}:{name}") or MOVED.get(module)
    if target is None or name.startswith("__"):
        raise AttributeError(f"module 'extremal.{module}' has no attribute {name!r}")
    home, _, new_name = target.partition(":")
    return getattr(import_module(f"extremal.{home}"), new_name or name)


class _Loader:
    """Gives an old module its moved names, beside whatever its source still defines."""

    def __init__(self, source: Any) -> None:
        self._source = source

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix("extremal.")
        vars(module)["__getattr__"] = lambda name: _lookup(old, name)
        if self._source is not None:
            self._source.exec_module(module)


class _Finder:
    def __init__(self) -> None:
        self._modules = {f"extremal.{old.partition(':')[0]}" for old in MOVED}
        self._parents = {
            name.rsplit(".", k)[0] for name in self._modules for k in range(1, name.count("."))
        }

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        is_parent = name in self._parents
        if not (is_parent or name in self._modules):
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:
            spec = ModuleSpec(name, None, is_package=is_parent)
        elif name not in self._modules:
            return None
        loader: Any = _Loader(spec.loader)
        spec.loader = loader
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
