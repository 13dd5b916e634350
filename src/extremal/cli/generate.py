"""`extremal generate`."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from extremal.cli import EXIT_BAD_INPUT, EXIT_UNDECIDED, shared
from extremal.errors import InputError, quoted

if TYPE_CHECKING:
    from extremal.parallel import Workers
    from extremal.reference.batch.layouts import EncodedRecord
    from extremal.reference.batch.run import RowSummary
    from extremal.reference.problems import Problem

_MOST_JOBS = 1024
_DEFAULT_COUNT = 100

_table_options = shared.options(
    click.option("--encoding", metavar="NAME", help="The encoding of a text file, such as cp1250."),
    click.option(
        "--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark of a text file."
    ),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook to read."),
)


@click.command("generate", cls=shared.Command)
@click.argument("problems", required=False, type=click.Path(allow_dash=True))
@click.option(
    "--out", metavar="FILE", help="Where to write, as .jsonl or .csv.  [default: standard output]"
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["jsonl", "csv"]),
    help="The format to write.  [default: by the suffix of --out]",
)
@click.option("--overwrite", is_flag=True, help="Replace an existing file, even an unfinished one.")
@click.option("--task", metavar="NAME", help="The task of a family, or of rows that name none.")
@click.option(
    "--family", metavar="NAME", help="Make up problems of this kind instead of reading a table."
)
@click.option(
    "--count",
    type=click.IntRange(min=1),
    help=f"How many problems of the family.  [default: {_DEFAULT_COUNT}]",
)
@click.option("--seed", type=int, help="The same seed gives the same problems.  [default: 0]")
@click.option("--list", "list_names", is_flag=True, help="List the tasks and families.")
@click.option(
    "--jobs",
    metavar="N",
    type=click.IntRange(0, _MOST_JOBS),
    help="How many processes to use; 0 for one on each core.  [default: 1]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Work on a Dask distributed cluster.")
@click.option(
    "--progress/--no-progress", default=None, help="Show a progress bar.  [default: in a terminal]"
)
@click.option(
    "--digits", type=int, help="How many digits to prove.  [default: the row's own, or 30]"
)
@shared.effort_option
@_table_options
def command(
    problems: str | None,
    out: str | None,
    form: str | None,
    overwrite: bool,
    list_names: bool,
    jobs: int | None,
    scheduler: str | None,
    progress: bool | None,
    digits: int | None,
    effort: float,
    **source: Any,
) -> int:
    """Certified results for a table of PROBLEMS (CSV, TSV, xlsx, JSON, JSON Lines), in order.

    The columns are id, den, and num (a step problem) or initial (a transient, with an optional
    until); a task column overrides that. A bad row is reported and the rest go on. After an
    interruption, the same command continues where it stopped.

    \b
    Examples:
      extremal generate problems.csv --out results.jsonl
      extremal generate problems.xlsx --out results.csv --digits 50 --jobs 4
      extremal generate --family stiff --task step --count 500 --seed 1 --out stiff.jsonl

    Exit status: 0 all certified, 2 some row was bad, 3 some row is undecided.
    """
    from extremal.notation.reading import read_digits
    from extremal.parallel import WorkersLostError
    from extremal.readers.options import read_effort
    from extremal.reference.batch.run import BatchPlan, write_records

    if list_names:
        return _list_names()
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both")
    target = None if out is None or out == "-" else Path(out)
    if target is not None and target.is_dir():
        raise InputError(f"{target} is a folder; name a file", "out")
    if progress is None:  # a bar would be drawn into results that go to the same terminal
        progress = sys.stderr.isatty() and not (target is None and sys.stdout.isatty())
    as_csv = _wants_csv(target, form)
    digits, effort = None if digits is None else read_digits(digits), read_effort(effort)
    try:
        with ExitStack() as stack:
            rows, summary = _source(problems, target, stack, **source)
            plan = BatchPlan.of(summary, digits, effort, as_csv)
            workers = _workers(jobs, plan.count, scheduler, stack)
            file, resume = _output(target, plan.fingerprint, overwrite, stack)
            records = write_records(plan, rows(), file, workers, resume)
            again = "the same command" + " without --overwrite" * overwrite if resume else None
            tally = _follow(records, plan.count, progress, again)
    except WorkersLostError as error:
        raise InputError(f"{error}; run again to go on") from None
    return EXIT_BAD_INPUT if tally["error"] else EXIT_UNDECIDED if tally["undecided"] else 0


def _say(message: str) -> None:
    click.echo(f"extremal: {message}", err=True)


def _list_names() -> int:
    from extremal.reference.families import FAMILIES, tasks_of
    from extremal.tasks.table import TASK_TABLE

    click.echo(f"Tasks: {', '.join(TASK_TABLE)}\n\nFamilies:")
    for name, family in FAMILIES.items():
        served = tasks_of(name)
        lacking = [task for task in TASK_TABLE if task not in served]
        lead, listed = ("Only", served) if len(served) <= len(lacking) else ("Not", lacking)
        note = f" {lead} for {', '.join(listed)}." if lacking else ""
        click.echo(click.wrap_text(f"{family.__doc__}{note}", 100, f"  {name:21} ", " " * 24))
    return 0


def _wants_csv(target: Path | None, form: str | None) -> bool:
    suffix = "" if target is None else target.suffix.lower()
    if form is None and suffix in (".xlsx", ".xls", ".ods", ".tsv"):
        raise InputError("results are written as .jsonl or .csv", "out")
    return form == "csv" or (form is None and suffix == ".csv")


def _source(
    problems: str | None,
    target: Path | None,
    stack: ExitStack,
    family: str | None,
    count: int | None,
    seed: int | None,
    task: str | None,
    **reading: Any,
) -> tuple[Callable[[], Iterator[Problem]], RowSummary]:
    """A function that reads the rows afresh, and what they are."""
    from extremal.reference.batch.run import RowSummary
    from extremal.reference.families import family_problems
    from extremal.reference.problems import read_problems

    if (problems is None) == (family is None):
        raise InputError("give either a file of problems or --family")
    if problems is None:
        assert family is not None
        if any(value is not None for value in reading.values()):
            raise InputError("--encoding, --decimal and --sheet go with a file of problems")
        task, count, seed = task or "step", count or _DEFAULT_COUNT, seed or 0
        drawn = partial(family_problems, family, task, count, seed)
        drawn()  # refuses a bad name
        return drawn, RowSummary(count, frozenset([task]), f"{family} {task} {count} {seed}")
    if count is not None or seed is not None:
        raise InputError("--count and --seed go with --family")
    path = Path(problems)
    if problems == "-" or path.is_fifo():
        path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "the input"
        with click.open_file(problems, "rb") as pipe, path.open("wb") as copy:
            shutil.copyfileobj(pipe, copy)
    elif target is not None and target.exists() and path.exists() and target.samefile(path):
        raise InputError("that is the file of problems", "out")
    rows = partial(read_problems, path, task=task, notify=cache(_say), **reading)
    if not (summary := RowSummary.of(rows())).count:
        raise InputError(f"{'the input' if problems == '-' else problems} holds no problems")
    return rows, summary


def _workers(
    jobs: int | None, rows: int, scheduler: str | None, stack: ExitStack
) -> Workers | None:
    from extremal.parallel import ProcessPool
    from extremal.reference.batch.cluster import Cluster

    if scheduler is not None:
        return stack.enter_context(closing(Cluster(scheduler, _say)))
    count = min(rows, 1 if jobs is None else jobs or os.cpu_count() or 1)
    return stack.enter_context(closing(ProcessPool(count))) if count > 1 else None


def _output(
    target: Path | None, fingerprint: str, overwrite: bool, stack: ExitStack
) -> tuple[BinaryIO, bool]:
    """The open output, and whether it is a file that can be resumed."""
    from extremal.reference.batch.output import resumable

    if target is None or target == Path("/dev/stdout"):
        return sys.stdout.buffer, False
    if target.is_fifo() or target.is_char_device():
        return stack.enter_context(target.open("wb")), False
    return stack.enter_context(resumable(target, fingerprint, overwrite)), True


def _follow(
    records: Iterator[tuple[Problem, EncodedRecord, bool]],
    count: int,
    show: bool,
    again: str | None,
) -> Counter[str]:
    """Draws the progress bar, and reports each row that isn't certified.

    `again` is the command that would go on after an interruption, if there is one.
    """
    from tqdm import tqdm

    tally: Counter[str] = Counter()
    kept = 0
    with tqdm(total=count, unit="row", disable=not show) as bar:
        try:
            for row, record, was_kept in records:
                tally[record.status] += 1
                kept += was_kept
                if record.status != "certified":
                    cause = record.reasons.removeprefix(f"line {row.line}: ")
                    where = f"line {row.line}, id {quoted(row.id)}"
                    bar.write(f"extremal: {where}: {record.status}: {cause}", sys.stderr)
                bar.update()
        except KeyboardInterrupt:
            bar.close()
            if again:
                _say(f"stopped at {tally.total():,} of {count:,}; {again} goes on")
            raise
    counts = ", ".join(f"{number:,} {status}" for status, number in sorted(tally.items()))
    _say(f"{count:,} in all: {counts}" + f" ({kept:,} from an earlier run)" * bool(kept))
    return tally
