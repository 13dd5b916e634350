"""Problems in, records out: the work of `extremal generate`."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib.metadata import version
from itertools import chain, tee
from typing import BinaryIO

from extremal.errors import InputError, UndecidedError
from extremal.parallel import Workers, in_order
from extremal.reference.batch.layouts import Csv, EncodedRecord, JsonLines, Layout, compact
from extremal.reference.batch.output import ResumeReader
from extremal.reference.problems import Problem
from extremal.results.base import FORMAT
from extremal.tasks.table import solve

ERROR = "error"  # the status of a row that has no result
_LARGEST_BATCH = 16


@dataclass(frozen=True, slots=True)
class Job:
    """All that decides the bytes of a record. It travels to the workers, so it is plain data."""

    digits: int | None  # None leaves it to each row
    effort: float
    layout: Layout

    def __call__(self, row: Problem) -> EncodedRecord:
        if row.error is not None:
            return self.refusal(row, row.error)
        try:
            result = solve(row.problem, self.digits, self.effort)
        except InputError as error:
            return self.refusal(row, str(error))
        except UndecidedError as error:
            return self.refusal(row, f"the input could not be decided: {error}")
        except Exception as error:  # one row must not cost the others
            return self.refusal(row, f"internal error, please report it: {error!r}")
        return self.layout.write({"id": row.id} | result)

    def refusal(
        self, row: Problem, cause: str = "it kills the worker; is memory short?"
    ) -> EncodedRecord:
        fields = {"id": row.id, "format": FORMAT, "status": ERROR, "line": row.line}
        return self.layout.write(fields | {"reasons": [f"line {row.line}: {cause}"]})


@dataclass(frozen=True, slots=True)
class RowSummary:
    """What must be known of the rows before the first is solved. `identity` tells them apart."""

    count: int
    tasks: frozenset[str]
    identity: str

    @staticmethod
    def of(rows: Iterable[Problem]) -> RowSummary:
        """Reads all the rows once, so that a bad file is refused before anything is written."""
        digest, count, tasks = hashlib.sha256(), 0, set()
        for row in rows:
            digest.update(compact([row.id, row.line, row.problem, row.error]).encode())
            tasks.add(row.problem.get("task", ""))
            count += 1
        return RowSummary(count, frozenset(tasks), digest.hexdigest())


@dataclass(frozen=True, slots=True)
class BatchPlan:
    """`fingerprint` is the same for two runs only if they would write the same bytes."""

    job: Job
    count: int
    fingerprint: str

    @staticmethod
    def of(summary: RowSummary, digits: int | None, effort: float, as_csv: bool) -> BatchPlan:
        work = compact([version("extremal"), summary.identity, digits, effort, as_csv])
        job = Job(digits, effort, Csv.for_tasks(summary.tasks) if as_csv else JsonLines())
        return BatchPlan(job, summary.count, hashlib.sha256(work.encode()).hexdigest())


def write_records(
    plan: BatchPlan, rows: Iterator[Problem], file: BinaryIO, workers: Workers | None, resume: bool
) -> Iterator[tuple[Problem, EncodedRecord, bool]]:
    """Each row and its record, once that is in `file`, and whether an earlier run wrote it."""
    if resume:
        earlier = ResumeReader(file, plan.job.layout)
        for row in rows:
            if (kept := earlier.take(row.id)) is None:
                rows = chain([row], rows)
                break
            yield row, kept, True
        earlier.check_ended()
    else:
        file.write(plan.job.layout.header())
    share = plan.count // (32 * workers.count) if workers else 1
    batch_size = min(max(share, 1), _LARGEST_BATCH)
    to_solve, to_report = tee(rows)
    records = in_order(plan.job, to_solve, workers, batch_size, plan.job.refusal)
    for record, row in zip(records, to_report, strict=True):
        file.write(record.data)
        file.flush()
        yield row, record, False
