"""Judges partial fractions (r, p, k), in whatever order the poles come."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from extremal import limits
from extremal.validate.showing import short
from extremal.validate.structures import as_list, judge_entry, judge_structure, largest
from extremal.validate.tolerance import Tolerance, read_answer, without_extras
from extremal.validate.values import Value, point, true_value
from extremal.validate.verdicts import AnswerVerdict, Outcome, worst

_ZERO = {"lo": "0", "hi": "0"}


@dataclass(eq=False)
class _Pole:
    value: Value
    given: Any
    residues: dict[int, Any] = field(default_factory=dict)  # by power

    @property
    def order(self) -> int:
        """Of a true pole: its multiplicity after common factors are cancelled."""
        powers = (k for k, residue in self.residues.items() if not true_value(residue).is_zero)
        return max(powers, default=0)


def judge_direct_term(got: Any, stored: Sequence[Any], tolerance: Tolerance) -> AnswerVerdict:
    """`k`, where leading zeros mean nothing."""
    theirs = as_list(got)
    length = max(len(theirs), len(stored))
    padded = [0] * (length - len(theirs)) + theirs
    return judge_structure(padded, [_ZERO] * (length - len(stored)) + list(stored), tolerance)


def judge_fractions(
    answers: Mapping[str, Any], record: Mapping[str, Any], tolerance: Tolerance
) -> dict[str, AnswerVerdict]:
    """The verdicts on `p` and `r`."""
    theirs = _their_poles(answers)
    if isinstance(theirs, AnswerVerdict):
        return {"p": theirs, "r": replace(theirs, got=answers.get("r"))}
    truths: list[_Pole] = []
    for pole, residue, power in zip(record["p"], record["r"], record["powers"], strict=True):
        if power == 1:
            truths.append(_Pole(true_value(pole), pole))
        truths[-1].residues[power] = residue
    pairs = _pair(truths, theirs)
    if fault := _structural_fault(truths, theirs, pairs):
        verdict = AnswerVerdict(
            Outcome.MULTIPLICITY, answers["p"], without_extras(record["p"]), fault
        )
        residues = {"got": answers.get("r"), "expected": without_extras(record["r"])}
        return {"p": verdict, "r": replace(verdict, **residues)}
    scale = largest(record["p"])
    p = worst(judge_entry(mine.given, true.given, tolerance, scale) for true, mine in pairs.items())
    if "r" not in answers:
        return {"p": p}
    r = _judge_residues(pairs, record, tolerance, descending=False)
    if r.outcome.is_failure and "powers" not in answers:
        other = _judge_residues(pairs, record, tolerance, descending=True)
        if other.outcome.is_right:
            r = replace(other, outcome=Outcome.CONVENTION, note="highest power first")
    return {"p": p, "r": r}


def _their_poles(answers: Mapping[str, Any]) -> list[_Pole] | AnswerVerdict:
    if "p" not in answers:
        return AnswerVerdict(Outcome.MISSING, note="r means nothing without p")
    poles = as_list(answers["p"])
    residues, powers = (as_list(answers.get(key, [None] * len(poles))) for key in ("r", "powers"))
    if not len(poles) == len(residues) == len(powers):
        return AnswerVerdict(Outcome.GARBAGE, poles, None, "p, r and powers differ in length")
    if len(poles) > 2 * limits.MAX_ORDER:
        return AnswerVerdict(Outcome.MULTIPLICITY, note=f"{len(poles)} poles")
    found: dict[Value, _Pole] = {}
    for given, residue, stated in zip(poles, residues, powers, strict=True):
        value = read_answer(given)
        if isinstance(value, AnswerVerdict):
            return value.at("a pole")
        pole = found.setdefault(value, _Pole(value, given))
        power = len(pole.residues) + 1
        if stated is not None:
            read = read_answer(stated)
            power = int(read.re.lo) if isinstance(read, Value) else 0
            if not 0 < power <= limits.MAX_ORDER or read != point(power) or power in pole.residues:
                return AnswerVerdict(Outcome.GARBAGE, stated, None, "not a new power of its pole")
        pole.residues[power] = residue
    return list(found.values())


def _pair(truths: Sequence[_Pole], theirs: Sequence[_Pole]) -> dict[_Pole, _Pole]:
    """The nearest first."""
    pairs: dict[_Pole, _Pole] = {}
    offers = [(true, mine) for true in truths for mine in theirs]
    taken = set()
    for true, mine in sorted(offers, key=lambda pair: pair[0].value.distance(pair[1].value)):
        if true not in pairs and mine not in taken:
            pairs[true] = mine
            taken.add(mine)
    return pairs


def _structural_fault(
    truths: Sequence[_Pole], theirs: Sequence[_Pole], pairs: Mapping[_Pole, _Pole]
) -> str | None:
    """A pole that a zero cancels may be left out, wholly or in part."""
    if any(max(mine.residues) > len(true.residues) for true, mine in pairs.items()):
        return "distinct poles were merged"
    if len(theirs) > len(truths):
        repeated = any(len(true.residues) > 1 for true in truths)
        return "a repeated pole was split" if repeated else "too many poles"
    listed = {true: max(mine.residues) for true, mine in pairs.items()}
    if any(listed.get(true, 0) < true.order for true in truths):
        return "a pole, or a power of one, is left out"
    return None


def _judge_residues(
    pairs: Mapping[_Pole, _Pole], record: Mapping[str, Any], tolerance: Tolerance, descending: bool
) -> AnswerVerdict:
    scale, verdicts = largest(record["r"]), []
    for true, mine in pairs.items():
        place = short(true.given, 6)
        for power, stored in true.residues.items():
            got = mine.residues.get(max(mine.residues) + 1 - power if descending else power, 0)
            verdict = judge_entry(got, stored, tolerance, scale)
            verdicts.append(verdict.at(f"power {power} of the pole {place}"))
    return worst(verdicts)
