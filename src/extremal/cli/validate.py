"""`extremal validate`."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from extremal.cli import EXIT_FAILED, EXIT_UNDECIDED, shared
from extremal.errors import InputError
from extremal.tasks.inputs import INPUTS


def _listed(ctx: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> list[str]:
    return list(dict.fromkeys(name.strip() for text in given for name in text.split(",")))


def _names(option: str, name: str, text: str) -> Callable[[Any], Any]:
    return click.option(option, name, metavar="NAME", multiple=True, callback=_listed, help=text)


def _table_option(name: str, what: str, **settings: Any) -> Callable[[Any], Any]:
    return shared.options(
        click.option(f"--{name}", help=f"{what} of a table that needs it.", **settings),
        click.option(f"--problems-{name}", help="The same, only for --problems.", **settings),
        click.option(f"--results-{name}", help="The same, only for --results.", **settings),
    )


@click.command("validate", cls=shared.Command)
@click.option(
    "--results",
    metavar="FILE",
    help="Test a table of results, with an id and a column for each quantity.",
)
@click.option(
    "--command", metavar="TEXT", help="Test a program that reads and writes one JSON object a line."
)
@click.option(
    "--adapter",
    metavar="NAME",
    help="control, scipy, sympy or octave, each also with -careful; "
    "or your own module:function, file.py:function, or file.m for Octave.",
)
@click.option(
    "--problems", metavar="FILE", help="Use these problems instead of the built-in corpus."
)
@click.option("--problem", metavar="JSON", help="Use this one problem instead of the corpus.")
@click.option(
    "--search",
    type=int,
    metavar="N",
    help="Try N random systems, and simplify the first that fails.",
)
@_names("--task", "tasks", "Only these tasks: step, transient, residue, amplitudes, ...")
@_names("--flag", "flags", "Only the corpus's cases with one of these flags.")
@click.option(
    "--id", "ids", metavar="ID", multiple=True, help="Only these ids; * matches any text."
)
@_names("--quantity", "quantities", "Judge only these quantities. Each must be answered.")
@click.option("--sample", type=int, metavar="N", help="Only N cases of each task.")
@click.option(
    "--seed", default=0, show_default=True, help="The random seed of --sample and --search."
)
@click.option("--rtol", default="1e-6", show_default=True, help="Relative tolerance.")
@click.option("--atol", default="1e-12", show_default=True, help="Absolute tolerance, added to it.")
@click.option(
    "--input",
    type=click.Choice(["binary64", "exact"]),
    help="The numbers that your code works on. [default: binary64; for --results, either]",
)
@click.option(
    "--convention",
    type=click.Choice(INPUTS["convention"].choices),
    help="Accept only this tool's definitions of the step metrics.",
)
@click.option(
    "--timeout", default=30.0, show_default=True, help="How many seconds to wait for one reply."
)
@click.option("--known-failures", metavar="FILE", help="Excuse the failures listed in this file.")
@click.option(
    "--write-known-failures", metavar="FILE", help="List this run's failures in a new file."
)
@click.option(
    "--allow-ill-conditioned",
    is_flag=True,
    help="Excuse failures that rounding the input could explain.",
)
@click.option(
    "--worst",
    type=click.IntRange(0),
    default=5,
    show_default=True,
    help="How many of the worst cases to show.",
)
@click.option("--junit", metavar="FILE", help="Write JUnit XML.")
@click.option("--html", metavar="FILE", help="Write a page with plots.")
@click.option("--requests", is_flag=True, help="Only print the lines that --command would be sent.")
@_table_option("encoding", "The code page, such as cp1250,", metavar="NAME")
@_table_option("decimal", "The decimal mark", type=click.Choice(["point", "comma"]))
@_table_option("sheet", "The sheet", metavar="NAME")
@shared.effort_option
@shared.json_option
def command(worst: int, requests: bool, as_json: bool, **options: Any) -> int:
    """Test another implementation against certified values.

    Plug it in by --results, --command or --adapter. It is judged on the golden corpus, or on your
    own problems. Exit status: 0 passed, 1 failed or compared nothing, 3 undecided.

    \b
    Examples:
      extremal validate --adapter control --sample 50 --rtol 0.01 --html report.html
      extremal validate --problems problems.csv --results theirs.csv --rtol 1e-3
      extremal validate --command ./my_solver --task transient --junit results.xml
      extremal validate --adapter my_package:step_info --task step --search 200
    """
    from extremal.report.validation import validation_text
    from extremal.validate.known import known_failures_text
    from extremal.validate.options import ValidationOptions
    from extremal.validate.process import exiting_on_signals
    from extremal.validate.results import result_of

    outputs = {key: options.pop(key) for key in ("junit", "html", "write_known_failures")}
    _check_outputs(outputs, [options[key] for key in ("results", "problems", "known_failures")])
    for_tables = [key for key in options if key.endswith(("encoding", "decimal", "sheet"))]
    reading = {key: options.pop(key) for key in for_tables}
    request = ValidationOptions(**options, reading=reading, notify=_warn)
    if requests:
        click.echo("\n".join(map(json.dumps, request.requests())))
        return 0
    with exiting_on_signals():
        validation = request.run()
    if outputs["junit"]:
        from extremal.report.validation_junit import validation_junit

        _write(outputs["junit"], validation_junit(validation))
    if outputs["html"]:
        from extremal.report.validation_html import validation_html

        _write(outputs["html"], validation_html(validation, worst))
    if outputs["write_known_failures"]:
        failed = [(j.case.id, v) for j, v in validation.pairs() if v.outcome.is_failure]
        _write(outputs["write_known_failures"], known_failures_text(failed))
    if as_json:
        shared.show(result_of(validation), as_json)
    else:
        click.echo(validation_text(validation, worst))
    for warning in validation.warnings:
        _warn(warning)
    if validation.undecided and not validation.failures:
        return EXIT_UNDECIDED
    return 0 if validation.passed else EXIT_FAILED


def _warn(message: str) -> None:
    from extremal.validate.showing import printable

    click.echo(f"extremal: warning: {printable(message)}", err=True)


def _check_outputs(outputs: dict[str, str | None], inputs: list[str | None]) -> None:
    """Before the run, which may be long."""
    taken = [Path(name).resolve() for name in inputs if name]
    for option, name in outputs.items():
        if name is None:
            continue
        path = Path(name).resolve()
        if path in taken:
            raise InputError(f"{name} is already an input or output of this run", option)
        if option == "write_known_failures" and path.exists():
            raise InputError(f"{name} exists; remove it first, or name another file", option)
        if path.is_dir() or not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            raise InputError(f"cannot write {name}", option)
        taken.append(path)


def _write(name: str, text: str) -> None:
    try:
        Path(name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}") from None
