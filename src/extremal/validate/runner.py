"""Puts cases to an implementation, and gathers the verdicts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from extremal.analysis.step_settings import Convention
from extremal.errors import InputError, UndecidedError
from extremal.tasks.table import TASK_TABLE
from extremal.validate.cases import Case, PosedCase
from extremal.validate.conditioning import is_ill_conditioned
from extremal.validate.implementation import Implementation
from extremal.validate.judging import judge
from extremal.validate.known import KnownFailure
from extremal.validate.names import QUANTITIES, quantity_named
from extremal.validate.selection import matches
from extremal.validate.tolerance import Tolerance, without_extras
from extremal.validate.validation import CaseResult, Validation
from extremal.validate.verdicts import AnswerVerdict, Outcome


@dataclass(frozen=True)
class ValidationRunner:
    """`quantities`, if any, are the only ones judged, and each must be answered."""

    implementation: Implementation
    tolerance: Tolerance
    reproduce: Callable[[Case, Sequence[str]], str]  # a case, and the ids to run before it
    quantities: Sequence[str] = ()
    known: Sequence[KnownFailure] = ()
    allow_ill_conditioned: bool = False
    convention: str | None = None
    effort: float = 1

    def run(self, cases: Iterable[Case]) -> Validation:
        judged = [self.judge_case(case) for case in cases]
        self.complete(judged)
        self.finish(judged)
        return self.validation(judged)

    def finish(self, judged: Sequence[CaseResult]) -> None:
        """Ends the implementation's run. A fault that shows only now fails its last case."""
        asked = [each for each in judged if each.was_asked]
        if asked and (fault := self.implementation.finish()):
            last = asked[-1]
            last.verdicts.append(self._marked(last, fault))
            last.reproduction = self.reproduce(last.case, ())

    def judge_case(self, case: Case) -> CaseResult:
        """The verdicts on what is answered. `complete` adds those on what is not."""
        if case.task == "step" and self.convention not in (None, case.problem["convention"]):
            problem = {**case.problem, "convention": self.convention}
            case = Case(case.id, problem, case.flags)
        best = None
        for judged in self._attempts(case):
            if best is None or len(judged.failures) < len(best.failures):
                best = judged
            if not best.failures:
                break
        assert best is not None
        return best

    def _attempts(self, case: Case) -> Iterator[CaseResult]:
        """One for each input that the implementation may have worked on."""
        implementation, given = self.implementation, self.implementation.input
        try:
            posed = PosedCase(case, given == "binary64", implementation.start, self.effort)
        except (InputError, UndecidedError) as error:
            note = f"not asked, as doubles can't hold the problem: {error}"
            yield CaseResult(case, None, [AnswerVerdict(Outcome.UNSUPPORTED, note=note)])
            return
        yield self._ask(posed)
        tried = [case.problem]
        for start in (None, "initial") if given == "either" else ():
            try:
                posed = PosedCase(case, True, start, self.effort)
                if posed.reference.problem not in tried and posed.reference.is_certified:
                    tried.append(posed.reference.problem)
                    yield self._ask(posed)
            except (InputError, UndecidedError):
                continue

    def _ask(self, posed: PosedCase) -> CaseResult:
        task = posed.case.task
        if (note := self._reason_not_to_ask(posed)) is not None:
            return CaseResult(posed.case, posed, [AnswerVerdict(Outcome.UNSUPPORTED, note=note)])
        reply = self.implementation.ask(posed)
        if isinstance(reply, AnswerVerdict):
            return CaseResult(posed.case, posed, [reply], was_asked=True)
        wanted = self._named(task, self.quantities) or QUANTITIES[task]
        conventions = () if self.convention or task != "step" else tuple(Convention)
        verdicts = judge(posed, reply, wanted, self.tolerance, conventions)
        return CaseResult(posed.case, posed, verdicts, dict(reply), was_asked=True)

    def _reason_not_to_ask(self, posed: PosedCase) -> str | None:
        implementation, kind = self.implementation, posed.case.kind
        if kind not in (implementation.tasks or TASK_TABLE):
            return f"the tool has nothing for {kind} problems"
        if kind not in (implementation.asked_for or TASK_TABLE):
            return not_asked(kind)
        if implementation.needs_request and not posed.has_request:
            return "not asked, as a request has no form for this system"
        return None

    @staticmethod
    def _named(task: str, names: Iterable[str]) -> list[str]:
        named = {quantity_named(task, name) for name in names}
        return [name for name in QUANTITIES[task] if name in named]

    def complete(self, judged: Sequence[CaseResult]) -> None:
        """A quantity that is answered for one case of a task is owed for all of them."""
        _demand_one_unit(judged)
        answered: dict[tuple[str, bool], set[str]] = {}
        for each in judged:
            answered.setdefault(_group(each.case), set()).update(each.answers)
        for each in judged:
            task = each.case.task
            owed = self.quantities or [*self.implementation.promised, *answered[_group(each.case)]]
            if each.posed and (each.answers or not each.verdicts):
                each.verdicts += _missing(each.posed, each.answers, self._named(task, owed))
            each.verdicts = [self._marked(each, verdict) for verdict in each.verdicts]
            if any(verdict.outcome.is_failure for verdict in each.verdicts):
                each.reproduction = self.reproduce(
                    each.case, [v.after for v in each.verdicts if v.after]
                )
                each.snippet = self.implementation.snippet(each.posed) if each.posed else None

    def _marked(self, judged: CaseResult, verdict: AnswerVerdict) -> AnswerVerdict:
        is_ill = verdict.ill_conditioned or is_ill_conditioned(judged, verdict, self.tolerance)
        excused = any(entry.excuses(judged.case.id, verdict) for entry in self.known)
        excused |= verdict.fails and is_ill and self.allow_ill_conditioned
        return replace(verdict, ill_conditioned=is_ill, excused=excused)

    def validation(self, judged: Sequence[CaseResult], **more: object) -> Validation:
        implementation = self.implementation
        setting = {
            "implementation": implementation.name,
            "version": implementation.version,
            "input": implementation.input,
            "rtol": self.tolerance.texts[0],
            "atol": self.tolerance.texts[1],
        }
        asked = implementation.asked_for or TASK_TABLE
        withheld = dict.fromkeys(each.case.kind for each in judged if each.case.kind not in asked)
        warnings = [*implementation.warnings, *map(not_asked, withheld), *self._now_passing(judged)]
        return Validation(setting | more, judged, warnings)

    def _now_passing(self, judged: Sequence[CaseResult]) -> Iterator[str]:
        for entry in self.known:
            cases = [each for each in judged if matches(each.case.id, entry.id)]
            own = [v for each in cases for v in each.verdicts if entry.concerns(each.case.id, v)]
            is_used = any(entry.excuses(each.case.id, v) for each in cases for v in each.verdicts)
            if not is_used and any(verdict.outcome.is_right for verdict in own):
                yield f"the known failure on {entry} no longer occurs: remove it"


def not_asked(kind: str) -> str:
    return f"a program is sent {kind} problems only with --task {kind}"


def _demand_one_unit(judged: Sequence[CaseResult]) -> None:
    """A gain of 0 is not 1 in decibels, if most answers for that quantity are plain ratios."""
    plain: dict[str, list[str]] = {}
    converted: Counter[str] = Counter()
    for each in judged:
        for verdict in each.verdicts:
            name = verdict.quantity.removesuffix(".frequency")
            converted[name] += verdict.unconverted is not None
            is_in_hertz = any(v.unconverted and v.quantity == name for v in each.verdicts)
            if verdict.outcome is Outcome.PASS and verdict.digits is not None and not is_in_hertz:
                plain.setdefault(name, []).append(each.case.id)
    for each in judged:
        for index, verdict in enumerate(each.verdicts):
            usual = plain.get(verdict.quantity, [])
            if verdict.unconverted and len(usual) >= converted[verdict.quantity]:
                note = f"it would be right in a unit that most answers don't use: {verdict.note}"
                wrong = verdict.unconverted.of(verdict.quantity)
                each.verdicts[index] = replace(wrong, note=note, after=usual[0])


def _group(case: Case) -> tuple[str, bool]:
    """To answer IAE where the problem asks for it doesn't promise it elsewhere."""
    return case.kind, "IAE" in ((case.stored or {}).get("integrals") or ())


def _missing(
    posed: PosedCase, answers: dict[str, object], owed: Sequence[str]
) -> list[AnswerVerdict]:
    if not owed:
        known = ", ".join(QUANTITIES[posed.case.task])
        note = f"the answer has none of {known}; is {posed.case.task} the task you mean?"
        return [AnswerVerdict(Outcome.MISSING, note=note)]
    truths, verdicts = posed.reference.quantities, []
    for name in (name for name in owed if name not in answers):
        stands_for = {"IAE": "ISE", "ITAE": "ISE", "response": "stability"}.get(name, name)
        if without_extras(truths.get(stands_for)) in (None, [], {"lo": "inf", "hi": "inf"}):
            continue
        expected = without_extras(truths.get(name))
        verdicts.append(AnswerVerdict(Outcome.MISSING, None, expected, "no answer").of(name))
    return verdicts
