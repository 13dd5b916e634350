"""What `claims` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from extremal.ledger.entry import Wording
from extremal.ledger.evidence import About, ClaimVerdict, Evidence, EvidenceKind, Support
from extremal.results.base import Displayed, Result
from extremal.results.serializer import Serializable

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
class Claim(Wording, Serializable, Displayed):
    """One statement. `verdict` is None only where a check finds that none follows any more.

    `support` says how far the verdict is machine-checked. It is None in a stored claim without it.
    """

    verdict: ClaimVerdict | None
    evidence: tuple[Evidence, ...]
    support: Support | None = None

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> Claim:
        typed: dict[str, Any] = {key: tuple(stored[key]) for key in ("equations", "places")}
        typed["evidence"] = tuple(
            Evidence(
                **{**piece, "about": About(piece["about"]), "kind": EvidenceKind(piece["kind"])}
            )
            for piece in stored["evidence"]
        )
        typed["verdict"] = stored["verdict"] and ClaimVerdict(stored["verdict"])
        typed["support"] = stored.get("support") and Support(stored["support"])
        return Claim(**{**stored, **typed})

    def __repr__(self) -> str:
        return f"<Claim {self.id}: {self.verdict}{''.join(f', {x}' for x in self.caveats)}>"

    @property
    def caveats(self) -> tuple[str, ...]:
        """What must be said wherever the verdict is shown."""
        readings = ("on one of two readings",) if self.reading else ()
        return readings + (("rests on a written proof",) if self.support is Support.WRITTEN else ())


@dataclass(frozen=True, kw_only=True, repr=False)
class Ledger(Result):
    """`checked` says that the evidence was run again, and `compiled` lists the Coq files accepted.

    `failures` says what no longer holds, and is empty if the check passed.
    """

    checked: bool
    compiled: tuple[str, ...]
    failures: tuple[str, ...]
    claims: tuple[Claim, ...]

    def __repr__(self) -> str:
        return f"<Ledger of {len(self.claims)} claims>"
