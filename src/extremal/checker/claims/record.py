"""One record, of any task, checked from its `problem` alone."""

from collections.abc import Callable
from typing import Any

from extremal.checker.arithmetic.lazy import NoExactFormError
from extremal.checker.claims import (
    conditions,
    cubics,
    design,
    equations,
    formulas,
    frequency,
    inputs,
    optimum,
    optimum_problem,
    proofs,
    residue,
    sensitivity,
    step,
    subsystems,
    transient,
)
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import StoredValue
from extremal.checker.verdicts import Finding, VerificationVerdict
from extremal.checker.workspace import BadRecordError, ImpreciseError, InconclusiveError, workspace

_FORMAT = 1
_MAX_DIGITS = 100_000
_TASKS: dict[str, tuple[set[str], Callable[[Audit], None]]] = {
    "transient": (transient.KEYS, transient.check),
    "step": (step.KEYS, step.check),
    "frequency": (frequency.KEYS, frequency.check),
    "residue": (residue.KEYS, residue.check),
    "optimize": (optimum_problem.KEYS, optimum.check),
    "proof": (transient.KEYS, proofs.check_transient),
    "step-proof": (step.KEYS, proofs.check_step),
    "vandermonde": ({"roots"}, formulas.check_vandermonde),
    "amplitudes": (equations.KEYS, formulas.check_amplitudes),
    "resultant": ({"first", "second"}, formulas.check_resultant),
    "conditions": ({*equations.KEYS, "extremum"}, conditions.check),
    "sensitivity": ({*equations.KEYS, "extremum"}, sensitivity.check),
    "subsystems": (equations.KEYS, subsystems.check_subsystems),
    "decompose": ({*equations.KEYS, "count"}, subsystems.check_decomposition),
    "design": (design.KEYS, design.check),
    "compensator": ({"ratios", "time_constant", "damping"}, cubics.check_compensator),
}
_CATALOGUES = {
    "patterns": "the list has no numbers: verify `design --pattern P --stationary --branch N` "
    "for the patterns that are proved; the impossible ones rest on a written proof",
    "claims": "the ledger has evidence of its own, which `extremal claims --check` runs",
}
# Names, prose and estimates: nothing here is offered as proved.
_REMARKS = ("id", "reasons", "warnings", "flags", "source", "condition")


def check_record(data: Any, effort: float = 1) -> list[Finding]:
    """Whatever in the record is not confirmed. An empty list means that all of it is proved."""
    findings: list[Finding] = []
    try:
        _check(record := StoredValue(data), effort, findings)
        reason = "the checker has no test for this key"
        findings += [
            Finding(path, VerificationVerdict.UNCONFIRMED, reason) for path in record.unread()
        ]
    except RefutedError as error:
        findings.append(Finding(error.entry.path, VerificationVerdict.REFUTED, error.message))
    except BadRecordError as error:
        findings.append(Finding("", VerificationVerdict.UNREADABLE, str(error)))
    except InconclusiveError as error:
        findings.append(Finding("", VerificationVerdict.UNCONFIRMED, str(error)))
    except (ImpreciseError, NoExactFormError, RecursionError):
        findings.append(Finding("", VerificationVerdict.UNCONFIRMED, "beyond the checker's means"))
    return findings


def _check(record: StoredValue, effort: float, findings: list[Finding]) -> None:
    status = record["status"].value
    if status == "error" and "problem" not in record:
        findings.append(
            Finding("", VerificationVerdict.SKIPPED, "the row has an error in place of a result")
        )
        record.close()
        return
    if (version := record["format"].whole(1, 10**6)) != _FORMAT:
        raise InconclusiveError(f"the checker reads format {_FORMAT}, not {version}")
    if status not in ("certified", "undecided"):
        raise record["status"].malformed("must be certified or undecided")
    problem = record["problem"]
    if "channels" in record:
        _check_channels(record, effort, findings)
    else:
        _check_result(record, effort, findings)
    for remark in (problem, *map(record.get, _REMARKS)):
        remark.close()


def _check_channels(record: StoredValue, effort: float, findings: list[Finding]) -> None:
    """Whole results, one for each input and output. Those two only label them."""
    if not (channels := record["channels"].items()):
        raise record["channels"].malformed("must not be empty")
    for channel in channels:
        if "channels" in channel or "problem" not in channel:
            raise channel.malformed("must be one result")
        _check(channel, effort, findings)
        for key in record["problem"].names():
            if channel["problem"].get(key).value != record["problem"][key].value:
                raise RefutedError(channel["problem"].get(key), "it is not that of the whole")
        if record["status"].value == "certified" != channel["status"].value:
            raise RefutedError(record["status"], "it is certified, but a channel is not")
        for label in ("input", "output"):
            channel.get(label).close()


def _check_result(record: StoredValue, effort: float, findings: list[Finding]) -> None:
    problem = record["problem"]
    if (task := str(problem["task"].value)) in _CATALOGUES:
        raise InconclusiveError(_CATALOGUES[task])
    if task not in _TASKS:
        raise InconclusiveError(f"the checker doesn't know the task {task[:40]!r}")
    keys, check = _TASKS[task]
    if unknown := sorted(problem.value.keys() - keys - {"task", "digits"}):
        raise InconclusiveError(f"the checker doesn't know the problem's key {unknown[0][:40]!r}")
    digits = problem["digits"].whole(1, _MAX_DIGITS)
    with workspace(digits, effort):
        audit = Audit(record, digits, findings)
        check(audit)
        inputs.check(audit)  # "binary64" and "doubles"
