"""The value of the `extremal_case` fixture."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Unpack

from extremal.testing.assertions import Comparison, chosen_cases, demand_pass, validate_function
from extremal.validate.cases import Case
from extremal.validate.known import KnownFailure, read_known_failures


class CorpusCase:
    """One case of the corpus: its `id`, `flags`, `problem` and whole stored `record`."""

    def __init__(self, case: Case, known: Sequence[KnownFailure], skip_reason: str) -> None:
        self.id, self.flags, self.problem = case.id, case.flags, case.problem
        self.record: Mapping[str, Any] = case.stored or {}
        self._case, self._known, self._skip_reason = case, known, skip_reason

    def __repr__(self) -> str:
        return f"<CorpusCase {self.id}>"

    def check(self, function: Callable[..., object], **options: Unpack[Comparison]) -> None:
        """Assert that `function` solves it, with the options of `assert_correct`.

        A known failure is reported as xfailed, and a case with nothing to compare as skipped.
        """
        import pytest

        __tracebackhide__ = True
        validation, error = validate_function(function, [self._case], self._known, **options)
        if not validation.failures and not validation.undecided:
            if excused := validation.excused:
                pytest.xfail(", ".join(f"{v.quantity}: {v.outcome.label}" for _, v in excused))
            if not validation.compared:
                pytest.skip(self._skip_reason)
        demand_pass(validation, error)


def selected(
    skip_reason: str, /, *chosen: Any, known_failures: str | None = None, **options: Any
) -> list[CorpusCase]:
    """The cases that the arguments of a marker choose."""
    known = read_known_failures(known_failures) if known_failures else []
    return [CorpusCase(case, known, skip_reason) for case in chosen_cases(*chosen, **options)]
