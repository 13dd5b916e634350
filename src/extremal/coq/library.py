"""Writes a Coq file that stands alone: the library of proofs/library, and then the theorems."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from extremal.coq import notation
from extremal.coq.certificate import RouthCertificate
from extremal.coq.claims import SignalBounds
from extremal.coq.equation import ForcedEquation
from extremal.coq.rehearsal import plan_for

# Each imports only those before it.
FILES = (
    *("Definitions", "Dyadic", "Flow", "Search", "Checker"),
    *("Metrics", "Continuous", "Stationary", "Discrete"),
)
_IMPORT = re.compile(r"^From Extremal Require Import (.*)\.\n\n", re.MULTILINE)
_OWN_PART = "(** * This system *)"
_HEADER = """\
(* A proof written by `extremal prove`. Check it with coqc.

   To trust it, read the first part, which defines the terms, and the last part, which states the
   theorems. All between them is a general checker with its proof. *)

"""


def proofs_directory() -> Path:
    """In the package, or in the checkout of an editable install."""
    package = Path(__file__).resolve().parents[1]
    return package / "proofs" if (package / "proofs").is_dir() else package.parents[1] / "proofs"


def library(names: Iterable[str] = FILES) -> str:
    """The text of these files of the library and of those that they import."""
    texts = {
        name: (proofs_directory() / "library" / f"{name}.v").read_text(encoding="utf-8")
        for name in FILES
    }
    wanted = set(names)
    wanted.update(*(line.split() for name in wanted for line in _IMPORT.findall(texts[name])))
    return "\n".join(_IMPORT.sub("", texts[name]) for name in FILES if name in wanted)


def own_part(source: str) -> str:
    """An export without the library."""
    return source[source.index(_OWN_PART) :]


def joined(sources: Sequence[str]) -> str:
    """One file for many exports, with the library once. Export k is in the module `Case<k>`."""
    parts = map(own_part, sources)
    return library() + "".join(f"\nModule Case{k}.\n{p}End Case{k}.\n" for k, p in enumerate(parts))


def source(
    template: str,
    equation: ForcedEquation,
    certificate: RouthCertificate,
    claims: SignalBounds,
    digits: int,
    effort: float,
    **stated: Any,
) -> str:
    plan = plan_for(equation, certificate, claims, digits, effort)
    is_sampled = equation.dt is not None
    theorems = (
        _templates()
        .get_template(f"{template}.v.jinja")
        .render(
            equation=equation, c=certificate, claims=claims, plan=plan, sampled=is_sampled, **stated
        )
    )
    timebase = "Discrete" if is_sampled else "Stationary" if stated.get("listing") else "Continuous"
    return f"{_HEADER}{library(['Metrics', timebase])}\n{theorems}"


@cache
def _templates() -> Any:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("extremal.coq"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    names = ("real", "rational", "integer", "dyadic", "listed")
    environment.filters |= {name: getattr(notation, name) for name in names}
    environment.globals |= {"term": notation.term, "combination": notation.combination}
    return environment
