"""Writes the files of the corpus."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import click
from tqdm import tqdm

from extremal.errors import InputError, UndecidedError
from extremal.formats.schema import corpus_schema
from extremal.parallel import ProcessPool, in_order
from extremal.reference.batch.layouts import compact
from extremal.reference.golden.definitions import cases_of
from extremal.reference.golden.flags import NOTES
from extremal.reference.golden.records import DIGITS, record_of
from extremal.results.base import FORMAT
from extremal.tasks.description import CaseDefinition
from extremal.tasks.table import TASK_TABLE, Json


def line_of(case: CaseDefinition) -> str:
    try:
        return compact(record_of(case)) + "\n"
    except (InputError, UndecidedError) as error:
        raise click.ClickException(f"{case.id}: {error}") from None


def _fatal(case: CaseDefinition) -> str:
    raise click.ClickException(f"{case.id} kills its worker")


def _problems(lines: Iterable[str]) -> dict[str, Json]:
    return {record["id"]: record["problem"] for record in map(json.loads, lines)}


def refuse_changed_ids(file: Path, lines: Iterable[str]) -> None:
    """Users keep lists of ids, so each must go on naming the problem that it names in `file`."""
    before = _problems(file.read_text(encoding="ascii").splitlines() if file.exists() else ())
    after = _problems(lines)
    if changed := [name for name, problem in before.items() if after.get(name) != problem]:
        raise click.ClickException(
            f"{len(changed)} of the ids in {file} would be lost or name another problem, such as "
            f"{changed[0]}; nothing was written"
        )


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--task",
    "names",
    type=click.Choice(list(TASK_TABLE)),
    multiple=True,
    help="Build only this task's file.  [default: all]",
)
@click.option("--jobs", type=click.IntRange(min=1), default=os.cpu_count() or 1, help="Processes.")
def command(folder: Path, names: tuple[str, ...], jobs: int) -> None:
    """Build the golden corpus, replacing the cases, flags and schema in FOLDER."""
    files = {f"{name}.jsonl": list[str]() for name in names or TASK_TABLE}
    cases = [(file, case) for file in files for case in cases_of(TASK_TABLE[Path(file).stem])]
    with closing(ProcessPool(jobs)) as workers:
        lines = in_order(line_of, (case for _, case in cases), workers, 8, _fatal)
        for line, (file, _) in zip(tqdm(lines, total=len(cases), disable=None), cases, strict=True):
            files[file].append(line)
    for name, parts in files.items():
        refuse_changed_ids(folder / name, parts)
    files["flags.json"] = [json.dumps({"format": FORMAT, "flags": NOTES}, indent=2), "\n"]
    files["schema.json"] = [json.dumps(corpus_schema(DIGITS), indent=2), "\n"]
    folder.mkdir(parents=True, exist_ok=True)
    for name, parts in files.items():
        (folder / name).write_bytes("".join(parts).encode("ascii"))
    click.echo(f"{len(cases):,} cases in {folder}")
