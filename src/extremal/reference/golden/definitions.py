"""Every case of the corpus. Ids are for ever: raise a count or add a case, but change none."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from extremal.reference.families import family_problems
from extremal.reference.golden.case import Case
from extremal.reference.golden.classics import classic_cases
from extremal.reference.golden.papers import paper_cases

_RESPONSE_TASKS = ("transient", "step", "residue")
_RESPONSE_COUNTS = {
    "patterns": (145, 116, 87),
    "distinct": (40, 40, 20),
    "generic": (80, 80, 40),
    "high-order": (27, 27, 18),
    "clusters": (30, 30, 24),
    "stiff": (24, 24, 12),
    "light-damping": (16, 16, 4),
    "equal-real-parts": (24, 20, 4),
    "time-scales": (18, 18, 12),
    "marginal": (16, 8, 8),
    "unstable": (16, 8, 8),
    "cancellations": (24, 24, 24),
    "near-cancellations": (18, 24, 12),
    "inverse-response": (12, 30, 0),
    "feedthrough": (0, 45, 15),
    "tangencies": (16, 8, 0),
    "near-tangencies": (20, 10, 0),
    "late-extrema": (16, 16, 0),
    "ties": (12, 6, 0),
}
_FORMULA_COUNTS = {
    "vandermonde": {"distinct": 40, "clusters": 9, "stiff": 3, "high-order": 3},
    "amplitudes": {"distinct": 60, "clusters": 9, "stiff": 6, "high-order": 4},
    "conditions": {"patterns": 56, "generic": 32, "marginal": 4, "unstable": 4},
    "subsystems": {"patterns": 28, "distinct": 24},
    "design": {"distinct": 40, "equal-real-parts": 12},
}


def _seeded_cases() -> Iterator[Case]:
    wanted = [
        (family, task, count)
        for family, counts in _RESPONSE_COUNTS.items()
        for task, count in zip(_RESPONSE_TASKS, counts, strict=True)
    ]
    for task, by_family in _FORMULA_COUNTS.items():
        wanted += [(family, task, count) for family, count in by_family.items()]
    for family, task, count in wanted:
        for row in family_problems(family, task, count) if count else ():
            yield Case(row.id, row.problem, (family,))


def all_cases() -> list[Case]:
    """A problem that comes up twice keeps its first id."""
    distinct: dict[str, Case] = {}
    for case in chain(paper_cases(), classic_cases(), _seeded_cases()):
        distinct.setdefault(repr(sorted(case.problem.items())), case)
    return list(distinct.values())
