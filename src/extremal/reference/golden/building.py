"""Writes the files of the corpus."""

from __future__ import annotations

import json
import os
from contextlib import closing
from pathlib import Path

import click
from tqdm import tqdm

from extremal.analysis.findings import FORMAT
from extremal.reference.batch.layouts import compact
from extremal.reference.batch.workers import Processes, in_order
from extremal.reference.golden.case import Case
from extremal.reference.golden.definitions import all_cases
from extremal.reference.golden.flags import NOTES
from extremal.reference.golden.records import record_of
from extremal.reference.tasks import TASKS


def line_of(case: Case) -> str:
    return compact(record_of(case)) + "\n"


def _fatal(case: Case) -> str:
    raise click.ClickException(f"{case.id} kills its worker")


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--jobs", type=click.IntRange(min=1), default=os.cpu_count() or 1, help="Processes.")
def command(folder: Path, jobs: int) -> None:
    """Build the golden corpus from its definitions, replacing the cases and flags in FOLDER."""
    cases = all_cases()
    files = {f"{task}.jsonl": list[str]() for task in TASKS}
    with closing(Processes(jobs)) as workers:
        lines = tqdm(in_order(line_of, cases, workers, 8, _fatal), total=len(cases), disable=None)
        for line, case in zip(lines, cases, strict=True):
            files[f"{case.problem['task']}.jsonl"].append(line)
    files["flags.json"] = [json.dumps({"format": FORMAT, "flags": NOTES}, indent=2), "\n"]
    folder.mkdir(parents=True, exist_ok=True)
    for name, parts in files.items():
        (folder / name).write_bytes("".join(parts).encode("ascii"))
    click.echo(f"{len(cases):,} cases in {folder}")
