"""A validation as text."""

from __future__ import annotations

import math
from collections.abc import Mapping

from extremal.report.tables import table
from extremal.tasks.inputs import DATA
from extremal.validate.showing import printable, short, without_controls
from extremal.validate.validation import CaseResult, Validation, VerdictSummary
from extremal.validate.verdicts import AnswerVerdict, Outcome

QUANTITY_HEADERS = ["quantity", "right", "not right", "least digits", "median", "most ULPs"]
FLAG_HEADERS = ["flag", "cases", "failed", "least digits", "median"]


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _digits(digits: float | None) -> str:
    return "" if digits is None else "exact" if digits == math.inf else f"{digits:.1f}"


def _ulps(ulps: float | None) -> str:
    return "" if ulps is None else f"{ulps:.2g}"


def _digit_cells(tally: VerdictSummary) -> list[str]:
    return [_digits(tally.least_digits), _digits(tally.median_digits)]


def quantity_rows(tallies: Mapping[str, VerdictSummary]) -> list[list[str]]:
    rows = []
    for name, tally in tallies.items():
        counts = tally.outcomes
        right = str(counts.get(Outcome.PASS, 0))
        if within_atol := sum(v.within_atol and v.outcome is Outcome.PASS for v in tally.verdicts):
            right += f" ({within_atol} by atol)"
        if Outcome.CONVENTION in counts:
            right += f" + {counts[Outcome.CONVENTION]} by convention"
        rest = [f"{count} {kind.label}" for kind, count in counts.items() if not kind.is_right]
        if ill := sum(v.ill_conditioned and v.outcome.is_failure for v in tally.verdicts):
            rest[-1] += f"; {ill} of them ill-conditioned"
        rows.append([name, right, ", ".join(rest), *_digit_cells(tally), _ulps(tally.most_ulps)])
    return rows


def flag_rows(tallies: Mapping[str, VerdictSummary]) -> list[list[str]]:
    return [
        [name, str(len(tally.ids)), str(len(tally.failed_ids)), *_digit_cells(tally)]
        for name, tally in tallies.items()
        if tally.ids
    ]


def title(validation: Validation) -> str:
    setting = validation.setting
    return printable(" ".join(filter(None, (setting["implementation"], setting["version"]))))


def setting_line(validation: Validation) -> str:
    setting = validation.setting
    given = {"either": "exact or binary64"}.get(setting["input"], setting["input"])
    cases = _counted(len(validation.judged), "case")
    return f"{cases}, rtol {setting['rtol']}, atol {setting['atol']}, {given} input"


def conclusion(validation: Validation) -> str:
    failures, compared = validation.failures, _counted(validation.compared, "answer")
    excused = f"; {_counted(len(validation.excused), 'failure')} excused" * bool(validation.excused)
    if failures:
        cases = _counted(len({judged.case.id for judged, _ in failures}), "case")
        count = _counted(len(failures), "failure")
        return f"FAILED: {count} in {cases}; {compared} compared{excused}."
    if validation.undecided:
        return f"UNDECIDED: {len(validation.undecided)} left open; {compared} compared{excused}."
    if not validation.compared:
        return f"FAILED: nothing was compared{excused}."
    return f"PASSED: {compared} compared{excused}."


def heading(judged: CaseResult, verdict: AnswerVerdict) -> str:
    mark = ", ill-conditioned" * verdict.ill_conditioned
    return f"{printable(judged.case.id)}: {verdict.quantity}: {verdict.outcome.label}{mark}"


def details(judged: CaseResult, verdict: AnswerVerdict) -> list[tuple[str, str]]:
    """Labels and texts."""
    inputs = {key: judged.case.problem.get(key) for key in (*DATA, "controller", "until")}
    rounded = " (rounded to doubles)" * bool(judged.posed and judged.posed.is_rounded)
    accuracy = ""
    if verdict.digits is not None:
        accuracy = f"{_digits(verdict.digits)} correct digits"
        accuracy += f", {_ulps(verdict.ulps)} ULPs" * (verdict.ulps is not None)
    lines = {
        "problem": short({key: x for key, x in inputs.items() if x is not None}) + rounded,
        "got": short(verdict.got) * (verdict.got is not None),
        "true": short(verdict.expected, 20) * (verdict.expected is not None),
        "error": accuracy,
        "note": printable(verdict.note),
        "reproduce": without_controls(judged.reproduction),
        "in the tool": judged.snippet or "",
    }
    return [(label, text) for label, text in lines.items() if text]


def failure_text(judged: CaseResult, verdict: AnswerVerdict) -> str:
    lines = [f"  {label:<12}{text}" for label, text in details(judged, verdict)]
    return "\n".join([heading(judged, verdict), *lines])


def validation_text(validation: Validation, worst: int = 5) -> str:
    parts = [f"{title(validation)}: {setting_line(validation)}"]
    if rows := quantity_rows(validation.tallies()):
        parts.append(table(QUANTITY_HEADERS, rows))
    if rows := flag_rows(validation.tallies(by_flag=True)):
        parts.append(table(FLAG_HEADERS, rows))
    if shown := validation.worst(worst):
        is_search = "search" in validation.setting
        parts.append("The smallest failure found:" if is_search else "The worst cases:")
    shown += validation.undecided[:worst]
    if not validation.compared and not shown:
        shown = list(validation.pairs())[:1]
    parts += [failure_text(*pair) for pair in shown]
    return "\n\n".join([*parts, conclusion(validation)])


def assertion_text(validation: Validation) -> str:
    """For a failed test: one case is shown in full, with no tables."""
    if len(validation.judged) > 1:
        return validation_text(validation)
    shown = [*validation.failures, *validation.undecided] or list(validation.pairs())
    return "\n".join([conclusion(validation), *(failure_text(*pair) for pair in shown)])
