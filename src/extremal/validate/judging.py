"""All the answers to one case, against a reference that is refined until it decides."""

from __future__ import annotations

import json
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from extremal.analysis.step_settings import Convention
from extremal.results.step import METRICS
from extremal.validate.cases import PosedCase
from extremal.validate.curves import VALUE_AT, excuse_time, judge_response
from extremal.validate.frequency import CROSSOVERS, judge_crossovers, judge_metric
from extremal.validate.names import UNSUPPORTED
from extremal.validate.reference import Reference
from extremal.validate.residues import judge_direct_term, judge_fractions
from extremal.validate.showing import short
from extremal.validate.stationary import judge_stationary
from extremal.validate.structures import judge_absent, judge_structure, judge_word
from extremal.validate.tolerance import Tolerance
from extremal.validate.values import is_number, true_value
from extremal.validate.verdicts import AnswerVerdict, Outcome

_ENOUGH_DIGITS = 400
_MOST_DIGITS = 25_000
_NO_ANSWER = (Outcome.MISSING, Outcome.NAN)
_YES_OR_NO = ("overshoots", "monotone")
_ALWAYS_EXIST = ("Peak", "PeakTime", "stability")  # so null means that they were left undecided


def judge(
    posed: PosedCase,
    answers: Mapping[str, Any],
    wanted: Collection[str],
    tolerance: Tolerance,
    conventions: Collection[str],
) -> list[AnswerVerdict]:
    """One verdict or more for each wanted answer. A step metric may follow any of `conventions`."""
    reference, verdicts = posed.reference, []
    if {"IAE", "ITAE"} & set(answers) & set(wanted):
        reference = reference.changed(integrals=True)
    others = [
        reference.changed(convention=str(convention))
        for convention in conventions
        if convention != reference.problem.get("convention", Convention.PYTHON_CONTROL)
    ]
    finer = [reference]
    for name in (name for name in wanted if name in answers):
        found = _refining(name, answers, posed, finer, tolerance)
        if name in METRICS and found[0].outcome is Outcome.WRONG:
            for other in others if _conventions_differ(reference) else ():
                (verdict,) = _judge(name, answers, posed, other, tolerance)
                if verdict.outcome is Outcome.PASS:
                    note = f"right by the convention {other.problem['convention']}"
                    found = [replace(verdict, outcome=Outcome.CONVENTION, note=note)]
                    break
        verdicts += [_as_extremum(verdict) for verdict in found]
    return verdicts


def _refining(
    name: str,
    answers: Mapping[str, Any],
    posed: PosedCase,
    finer: list[Reference],
    tolerance: Tolerance,
) -> list[AnswerVerdict]:
    """`finer` holds the references so far, and gains those that are needed here."""
    while True:
        reference = finer[-1]
        verdicts = _judge(name, answers, posed, reference, tolerance)
        if all(verdict.outcome is not Outcome.UNDECIDED for verdict in verdicts):
            return verdicts
        limits = (tolerance.rtol, tolerance.atol)
        fineness = max(limit.denominator.bit_length() for limit in limits) // 3
        needed = min(max(fineness, len(json.dumps(answers[name]))) + _ENOUGH_DIGITS, _MOST_DIGITS)
        if reference.digits >= needed or not (reference.is_certified or len(finer) == 1):
            return verdicts
        finer.append(reference.changed(digits=min(4 * reference.digits, _MOST_DIGITS)))


def _judge(
    name: str,
    answers: Mapping[str, Any],
    posed: PosedCase,
    reference: Reference,
    tolerance: Tolerance,
) -> list[AnswerVerdict]:
    got = answers[name]
    if isinstance(got, str) and got.strip().lower() in (UNSUPPORTED, "not supported"):
        verdict = AnswerVerdict(Outcome.UNSUPPORTED)
    elif isinstance(got, Mapping) and "error" in got:
        verdict = AnswerVerdict(Outcome.CRASH, note=short(got["error"]))
    elif name == "stationary" and reference.task == "step" and "until" not in reference.problem:
        verdict = AnswerVerdict(Outcome.UNSUPPORTED, note="judged only if the problem has `until`")
    elif name == "stationary":
        return judge_stationary(got, reference.record, tolerance)
    elif name in CROSSOVERS:
        return judge_crossovers(name, got, reference, tolerance)
    elif name == "response":
        verdict = judge_response(got, posed.times, reference, tolerance)
    elif (stored := reference.quantities.get(name)) is None:
        verdict = _judge_null(name, got, reference)
    elif reference.task == "residue" and name == "k":
        verdict = judge_direct_term(got, stored, tolerance)
    elif reference.task == "residue":
        verdict = judge_fractions(answers, reference.record, tolerance)[name]
    else:
        if reference.task == "frequency" and is_number(stored):
            verdict = judge_metric(name, got, reference, tolerance)
        else:
            verdict = judge_structure(got, stored, tolerance)
        if is_number(stored) and true_value(stored).is_infinite and verdict.outcome in _NO_ANSWER:
            verdict = replace(verdict, outcome=Outcome.CONVENTION, note="stands for infinity")
        elif name in VALUE_AT and verdict.outcome is Outcome.WRONG:
            verdict = excuse_time(verdict, name, reference)
    return [verdict.of(name)]


def _judge_null(name: str, got: Any, reference: Reference) -> AnswerVerdict:
    has_steady_state = reference.quantities.get("SteadyStateValue") is not None
    may_be_open = not reference.is_certified and (has_steady_state or name not in METRICS)
    if name in _ALWAYS_EXIST or may_be_open:
        return AnswerVerdict(Outcome.UNDECIDED, got, None, "the reference left it open")
    if name in _YES_OR_NO and any(judge_word(got, x).outcome.is_right for x in (True, False)):
        return AnswerVerdict(Outcome.CONVENTION, got, None, "not defined for this final value")
    verdict = judge_absent(got)
    if verdict.outcome is Outcome.WRONG and has_steady_state:
        note = "not defined for this final value; tools fill it in differently"
        return replace(verdict, outcome=Outcome.CONVENTION, note=note)
    if verdict.outcome is Outcome.WRONG and name == "DelayMargin" and _is_zero(got):
        return replace(verdict, outcome=Outcome.CONVENTION, note="the loop is not stable")
    if verdict.outcome is Outcome.WRONG and reference.task == "step":
        return replace(verdict, note="there is no steady state")
    return verdict


def _conventions_differ(reference: Reference) -> bool:
    """They agree on a response that starts at 0 and stays between 0 and twice its final value."""
    keys = ("SteadyStateValue", "Undershoot", "Overshoot")
    if any(reference.quantities.get(key) is None for key in keys):
        return reference.quantities.get(keys[0]) is not None
    final, under, over = (true_value(reference.quantities[key]) for key in keys)
    starts_at_zero = len(reference.problem.get("num", ())) < len(reference.problem.get("den", ()))
    return not (starts_at_zero and final.re.lo > 0 and under.is_zero and over.re.hi < 100)


def _as_extremum(verdict: AnswerVerdict) -> AnswerVerdict:
    """An overshoot of exactly 0 says that there is no such extremum."""
    if verdict.quantity not in ("Overshoot", "Undershoot") or verdict.outcome is not Outcome.WRONG:
        return verdict
    if verdict.expected is None or verdict.note:
        return verdict
    if true_value(verdict.expected).is_zero:
        return replace(verdict, outcome=Outcome.SPURIOUS)
    return replace(verdict, outcome=Outcome.MISSED) if _is_zero(verdict.got) else verdict


def _is_zero(got: Any) -> bool:
    return Tolerance.read(0, 0).judge(got, {"lo": "0", "hi": "0"}).outcome.is_right
