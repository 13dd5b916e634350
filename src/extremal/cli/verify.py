"""`extremal verify`. Nothing that it imports may import python-flint."""

import json
import os
import shutil
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from extremal.cli import EXIT_BAD_INPUT, EXIT_FAILED, EXIT_UNDECIDED, shared
from extremal.errors import InputError, UndecidedError

_STATUSES = {
    "confirmed": 0,
    "refuted": EXIT_FAILED,
    "unreadable": EXIT_BAD_INPUT,
    "unconfirmed": EXIT_UNDECIDED,
}
_MAX_EFFORT = 1_000_000


def _rereadable(name: str, cleanup: ExitStack) -> tuple[Path, str]:
    """The checker reads its input twice, so a pipe is copied to a file first."""
    path = Path(name)
    if name != "-" and not (path.is_fifo() or path.is_char_device()):
        return path, name
    copy = Path(cleanup.enter_context(TemporaryDirectory())) / "results"
    with click.open_file(name, "rb") as pipe, copy.open("wb") as file:
        shutil.copyfileobj(pipe, file)
    return copy, "standard input" if name == "-" else name


@click.command("verify")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--sample", metavar="N", type=click.IntRange(1), help="Check only N of the records.")
@click.option("--seed", default=0, show_default=True, help="Chooses the sample.")
@click.option(
    "--jobs",
    metavar="N",
    type=click.IntRange(0, 1024),
    default=1,
    show_default=True,
    help="How many processes to use; 0 for one on each core.",
)
@shared.effort_option
@click.option(
    "--progress/--no-progress",
    default=None,
    help="Show a progress bar. [default: shown on a terminal]",
)
@shared.json_option
def command(
    paths: tuple[str, ...],
    sample: int | None,
    seed: int,
    jobs: int,
    effort: float,
    progress: bool | None,
    as_json: bool,
) -> int:
    """Check stored results again, by a method and code that the solver doesn't share.

    A PATH is the output of `generate` (JSON Lines or CSV) or of `--json`, a folder of such
    files, or - for standard input. Each claim is proved, refuted, or reported as unconfirmed.

    \b
    Examples:
      extremal verify results.jsonl
      extremal verify reference_data --sample 100 --seed 7 --jobs 2
      extremal step "1/(s^2+s+1)" --json | extremal verify -

    Exit status: 0 all confirmed, 1 some refuted, 2 bad input, 3 some unconfirmed.
    """
    from concurrent.futures import BrokenExecutor

    from tqdm import tqdm

    from extremal.checker.batch import Selection, Summary, outcomes
    from extremal.checker.workspace import BadRecordError

    if not 0 < effort <= _MAX_EFFORT:
        raise InputError(f"it must be above 0 and at most {_MAX_EFFORT:,}", "--effort")
    hidden = not (sys.stderr.isatty() if progress is None else progress)
    try:
        with ExitStack() as cleanup:
            selection = Selection([_rereadable(name, cleanup) for name in paths], sample, seed)
            summary = Summary(selection.available, selection.ignored, selection.faults)
            found = outcomes(selection, jobs or os.cpu_count() or 1, effort)
            summary.add(
                tqdm(found, total=selection.count, unit="record", leave=False, disable=hidden)
            )
    except BadRecordError as error:
        raise InputError(str(error)) from None
    except OSError as error:
        raise InputError(f"cannot read the input: {error.strerror}") from None
    except BrokenExecutor:
        raise UndecidedError("a worker process was killed; try fewer --jobs") from None

    problem = {
        "task": "verify",
        "paths": list(paths),
        "sample": sample,
        "seed": seed,
        "effort": effort,
    }
    report = {"format": 1, "problem": problem} | summary.to_json()
    click.echo(json.dumps(report) if as_json else str(summary))
    return _STATUSES[summary.verdict]
