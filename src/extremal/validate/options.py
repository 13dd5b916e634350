"""The options of `extremal validate`, checked and carried out."""

from __future__ import annotations

import json
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tqdm import tqdm

from extremal.errors import InputError, blaming, quoted
from extremal.formats.tables import has_sheet
from extremal.readers.options import read_effort
from extremal.tasks.table import TASK_TABLE, TASKS
from extremal.validate.adapters.catalogue import adapter
from extremal.validate.cases import Case, PosedCase
from extremal.validate.commands import join_command, split_command
from extremal.validate.implementation import Implementation, Input
from extremal.validate.known import read_known_failures
from extremal.validate.names import QUANTITIES, quantity_named
from extremal.validate.program import DEFAULT_TIMEOUT, Program
from extremal.validate.results_file import ResultsFile
from extremal.validate.runner import ValidationRunner, not_asked
from extremal.validate.search import SEARCHED_TASKS, search
from extremal.validate.selection import corpus_cases, literal, narrowed, own_case, table_cases
from extremal.validate.tolerance import DEFAULT_ATOL, DEFAULT_RTOL, Tolerance
from extremal.validate.validation import Validation

# The options that a reproduction repeats, where they differ from these defaults.
_REPEATED = dict.fromkeys(("results", "command", "adapter", "input", "convention")) | {
    "rtol": DEFAULT_RTOL,
    "atol": DEFAULT_ATOL,
    "timeout": DEFAULT_TIMEOUT,
    "effort": 1,
}
_READING = ("encoding", "decimal", "sheet")


@dataclass(frozen=True, kw_only=True)
class ValidationOptions:
    results: str | None
    command: str | None
    adapter: str | None
    input: Input | None
    timeout: float
    problems: str | None
    problem: str | None
    search: int | None
    tasks: Sequence[str]
    flags: Sequence[str]
    ids: Sequence[str]
    quantities: Sequence[str]
    sample: int | None
    seed: int
    rtol: str
    atol: str
    convention: str | None
    known_failures: str | None
    allow_ill_conditioned: bool
    effort: float
    reading: dict[str, Any]  # how tables are read: `decimal`, `results_decimal`, and so on
    notify: Callable[[str], object]

    def __post_init__(self) -> None:
        read_effort(self.effort)
        sources = [x for x in (self.problems, self.problem, self.search) if x is not None]
        if len(sources) > 1:
            raise InputError("give at most one of --problems, --problem and --search")
        if sources and self.flags:
            raise InputError("only the corpus has flags", "flags")
        if sources and self.problems is None and (self.ids or self.sample is not None):
            raise InputError("--id and --sample choose from the corpus or from --problems")
        if self.results is not None and sources and self.problems is None:
            raise InputError("a file answers only the corpus or --problems", "results")
        for task in self.tasks:
            if task not in QUANTITIES:
                raise InputError(f"{quoted(task)} is not one of {', '.join(QUANTITIES)}", "tasks")

    def run(self) -> Validation:
        tolerance = Tolerance.read(self.rtol, self.atol)
        known = read_known_failures(self.known_failures) if self.known_failures else []
        with closing(self._implementation()) as implementation:
            runner = ValidationRunner(
                implementation,
                tolerance,
                self._reproduction,
                self.quantities,
                known,
                self.allow_ill_conditioned,
                self.convention,
                self.effort,
            )
            tasks = self._tasks(implementation)
            bar: dict[str, Any] = {"unit": "case", "leave": False, "disable": None}
            if self.search is not None:
                with tqdm(total=self.search, **bar) as progress:
                    return search(runner, tasks, self.search, self.seed, progress.update)
            cases = self._cases(tasks)
            if isinstance(implementation, ResultsFile):
                cases = self._answered_by(implementation, cases)
            return runner.run(tqdm(self._narrowed(cases), **bar))

    def requests(self) -> list[dict[str, Any]]:
        """The lines that `--command` would be sent."""
        if self.search is not None:
            raise InputError("a search has no fixed list of requests", "search")
        cases = self._narrowed(self._cases(self._tasks(Implementation())))
        for kind in dict.fromkeys(case.kind for case in cases if case.kind not in self._asked_for):
            self.notify(not_asked(kind))
        posed = (
            PosedCase(c, False, effort=self.effort) for c in cases if c.kind in self._asked_for
        )
        return [each.request for each in posed if each.has_request]

    def _implementation(self) -> Implementation:
        if [self.results, self.command, self.adapter].count(None) != 2:
            raise InputError("give exactly one of --results, --command and --adapter")
        if self.results is not None:
            with blaming("results"):
                return ResultsFile(self.results, self.input, **self._reading("results"))
        if self.adapter is not None:
            return adapter(self.adapter, self.input, self.quantities, self.timeout)
        program = Program(split_command(self.command or ""), self.timeout)
        program.input, program.asked_for = self.input or "binary64", self._asked_for
        return program

    @cached_property
    def _asked_for(self) -> list[str]:
        """`TASKS`, and those outside it that are named by --task, by an id or by a quantity."""
        asked = {*TASKS, *self.tasks, *(name.partition("/")[0] for name in self.ids)}
        for name in self.quantities:
            asked.update([task for task in TASK_TABLE if quantity_named(task, name)][:1])
        return [task for task in TASK_TABLE if task in asked]

    def _tasks(self, implementation: Implementation) -> Sequence[str]:
        """Those of the corpus or of a search. A file asks for a task by having rows for it."""
        if self.tasks:
            return self.tasks
        rows = implementation.rows if isinstance(implementation, ResultsFile) else ()
        asked = {*self._asked_for, *(name.partition("/")[0] for name in rows)}
        if self.search is not None and not self.quantities:
            asked = set(SEARCHED_TASKS)
        return [task for task in implementation.tasks or TASK_TABLE if task in asked]

    def _reading(self, file: str) -> dict[str, Any]:
        """The keywords for the table of "problems" or of "results".

        An option that names neither of two tables settles only what each leaves open. A sheet is
        first of all that of the results.
        """
        own = {key: self.reading[f"{file}_{key}"] for key in _READING}
        shared = {key: self.reading[key] for key in _READING if own[key] is None}
        if_needed = set(shared) if self.problems and self.results else set()
        if (sheet := shared.get("sheet")) and if_needed:
            assert self.problems and self.results
            if has_sheet(self.results, sheet):
                if_needed -= {"sheet"} if file == "results" else set()
            elif has_sheet(self.problems, sheet):
                if_needed -= {"sheet"} if file == "problems" else set()
            else:
                raise InputError(f"neither table has a sheet {quoted(sheet)}", "sheet")
        return own | shared | {"if_needed": if_needed, "notify": self.notify}

    def _narrowed(self, cases: list[Case]) -> list[Case]:
        return narrowed(cases, self.quantities, self.sample, self.seed)

    def _cases(self, tasks: Sequence[str]) -> list[Case]:
        if self.problems is not None:
            with blaming("problems"):
                chosen = (self.tasks, self.ids, self._narrowed, self.effort)
                return table_cases(self.problems, *chosen, **self._reading("problems"))
        if self.problem is None:
            return corpus_cases(tasks, self.flags, self.ids)
        try:
            problem = json.loads(self.problem, parse_float=str)
            if not isinstance(problem, dict):
                raise InputError("a JSON object is needed")
            task = {"task": TASK_TABLE[self.tasks[0]].problem_task} if len(self.tasks) == 1 else {}
            return [own_case("problem", task | problem, self.effort)]
        except (ValueError, RecursionError) as error:
            raise InputError(str(error), "problem") from None

    def _answered_by(self, file: ResultsFile, cases: list[Case]) -> list[Case]:
        """Of the corpus, only the tasks that the file has rows for, unless tasks were named."""
        if not (self.tasks or self.flags or self.ids or (self.problems and self.sample)):
            file.warn_of_strays(case.id for case in cases)
        if self.problems is not None or self.tasks:
            return cases
        if not (tasks := {case.kind for case in cases if file.row_of(case)}):
            cause = "none of its ids is a selected case of the corpus; give your own by --problems"
            raise InputError(cause, "results")
        return [case for case in cases if case.kind in tasks]

    def _reproduction(self, case: Case, earlier: Sequence[str]) -> str:
        options = {key: getattr(self, key) for key in _REPEATED}
        pairs = [(key, x) for key, x in options.items() if x != _REPEATED[key]]
        pairs += [("quantity", name) for name in self.quantities]
        pairs += [(key.replace("_", "-"), x) for key, x in self.reading.items() if x]
        if self.search is not None or self.problem is not None:
            pairs.append(("problem", json.dumps(case.brief_problem)))
            pairs += [("task", case.kind)] * (case.kind not in TASKS)
        elif self.problems is not None:
            pairs += [("problems", self.problems), *(("task", t) for t in self.tasks)]
        if self.search is None and self.problem is None:
            pairs += [("id", literal(name)) for name in (*earlier, case.id)]
        words = [word for key, value in pairs for word in (f"--{key}", str(value))]
        return join_command(["extremal", "validate", *words])
