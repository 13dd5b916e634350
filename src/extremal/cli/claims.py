"""`extremal claims`."""

import sys
from typing import Any

import click

from extremal.cli import EXIT_FAILED, shared
from extremal.errors import InputError


@click.command("claims", cls=shared.Command)
@click.argument("ids", nargs=-1)
@click.option("--paper", metavar="KEY", help="Only this paper: G2009, GZ2014, GZ2016a or GZ2016b.")
@click.option("--equation", type=int, metavar="N", help="Only the claims that cover this equation.")
@click.option(
    "--verdict",
    metavar="WORD",
    help="Only this verdict: holds, misprint, conditional, fails or unreadable.",
)
@click.option(
    "--check", is_flag=True, help="Compute the evidence again, and fail if an outcome has changed."
)
@click.option(
    "--coq/--no-coq",
    default=None,
    help="With --check: require, or leave out, the Coq theorems. [default: if Coq is installed]",
)
@click.option("--markdown", is_flag=True, help="Print a Markdown page.")
@shared.json_option
def command(markdown: bool, as_json: bool, **arguments: Any) -> int:
    """What is true of each statement of the four papers, with the evidence.

    Claims asked for by id or by equation are shown in full. An id may be a pattern.

    \b
    Examples:
      extremal claims --verdict fails
      extremal claims --paper GZ2014 --equation 161
      extremal claims 'GZ2014/theorem-*'
      extremal claims --check
    """
    from extremal.ledger import claims
    from extremal.report.claims import ledger_markdown

    if markdown and (as_json or arguments["check"]):
        raise InputError("it can't be combined with --json or --check", "markdown")
    if arguments["check"] and arguments["coq"] is not False and sys.stderr.isatty():
        click.echo("Checking. With Coq this can take minutes; --no-coq takes seconds.", err=True)
    ledger = claims(**arguments)
    if markdown:
        click.echo(ledger_markdown(ledger.claims))
        return 0
    status = shared.show(ledger, as_json)
    return EXIT_FAILED if ledger.failures else status
