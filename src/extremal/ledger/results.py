"""What `claims` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from extremal.ledger.entry import Wording
from extremal.ledger.evidence import About, Evidence, Kind, Verdict
from extremal.results.base import Result

PAPERS = {
    "G2009": "H. Górecki, A new method for analytic determination of extremum of the transients in "
    "linear systems. Bull. Pol. Acad. Sci. Tech. Sci. 57(2), 2009",
    "GZ2014": "H. Górecki, M. Zaczyk, Analytic results for oscillatory systems with extremal "
    "dynamic properties. Int. J. Appl. Math. Comput. Sci., 2014",
    "GZ2016a": "H. Górecki, M. Zaczyk, Decomposition method and its application to the extremal "
    "problems. Arch. Control Sci. 26(1), 49-67, 2016",
    "GZ2016b": "H. Górecki, M. Zaczyk, Analytic solutions of transcendental equations with "
    "application to automatics. Arch. Control Sci. 26(4), 2016",
}


@dataclass(frozen=True, kw_only=True)
class Claim(Wording):
    """One statement. `verdict` is None only where a check finds that none follows any more."""

    verdict: Verdict | None
    evidence: tuple[Evidence, ...]

    def to_json(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)} | {
            "equations": list(self.equations),
            "places": list(self.places),
            "verdict": self.verdict and self.verdict.value,
            "evidence": [piece.to_json() for piece in self.evidence],
        }

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> Claim:
        evidence = tuple(
            Evidence(**{**piece, "about": About(piece["about"]), "kind": Kind(piece["kind"])})
            for piece in stored["evidence"]
        )
        typed = {key: tuple(stored[key]) for key in ("equations", "places")}
        return Claim(
            **{**stored, **typed, "verdict": Verdict(stored["verdict"]), "evidence": evidence}
        )

    def __str__(self) -> str:
        from extremal.report.claims import claim_text

        return claim_text(self)

    def __repr__(self) -> str:
        return f"<Claim {self.id}: {self.verdict}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class Ledger(Result):
    """`checked` says that the evidence was run again, and `compiled` lists the Coq files accepted.

    `failures` says what no longer holds, and is empty if the check passed.
    """

    claims: tuple[Claim, ...]
    checked: bool
    compiled: tuple[str, ...]
    failures: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {
            "checked": self.checked,
            "compiled": list(self.compiled),
            "failures": list(self.failures),
            "claims": [claim.to_json() for claim in self.claims],
        }

    def __str__(self) -> str:
        from extremal.report.claims import ledger_text

        return ledger_text(self)

    def __repr__(self) -> str:
        return f"<Ledger of {len(self.claims)} claims>"
