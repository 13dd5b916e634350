"""`extremal prove`."""

import json
import re
from pathlib import Path
from typing import Any

import click

from extremal.cli import shared
from extremal.cli.equations import equation_options, take_equation
from extremal.cli.main import EXIT_FAILED
from extremal.errors import InputError, quoted


@click.command("prove", cls=shared.Command)
@equation_options
@click.option("--out", metavar="FILE.v", help="Where to write the proof; else it is printed.")
@click.option("--check", is_flag=True, help="Have coqc check it, and audit its axioms.")
@click.option(
    "--timeout",
    type=click.IntRange(1, 1_000_000),
    default=600,
    show_default=True,
    metavar="SECONDS",
    help="With --check: stop coqc after this long.",
)
@click.option("--digits", default=10, show_default=True, help="Digits of the peak to prove.")
@shared.effort_option
@shared.json_option
def command(out: str | None, check: bool, timeout: int, as_json: bool, **arguments: Any) -> int:
    """Write a Coq proof of the peak of a transient.

    The file states that x solves the equation from the initial values, that |x(t)| <= bound for
    all t >= 0, and that |x| comes within about --digits digits of the bound. It covers stable
    transients whose roots are rational or come from quadratic factors, repeated ones too.

    \b
    Examples:
      extremal prove --den 1,6,11,6 --initial 1,1,3 --out peak.v && coqc peak.v
      extremal prove --roots -1,-1,-1+2j,-1-2j --num 1 --digits 20 --out peak.v --check
    """
    from extremal.coq import compiler, prove

    if out is not None and not re.fullmatch(r"[^\W\d][\w']*\.v", Path(out).name):
        raise InputError(
            f"coqc would refuse the name {quoted(Path(out).name)}: it needs a letter, then "
            "letters, digits or _, then .v, as in peak.v",
            "out",
        )
    proof = prove(**take_equation(arguments))
    if out is not None:
        _write(Path(out), proof.source)
    elif not as_json:
        click.echo(proof.source, nl=False)

    result = proof.to_json() | {"file": out, "checked": False}
    outcome, status = "It is not checked yet: run coqc on it, or add --check.", 0
    if check:
        outcome, status = _check(proof.source, timeout, result)
    elif not compiler.is_installed():
        outcome = f"It is not checked yet, and coqc is not installed ({compiler.INSTALL})."
    if as_json:
        click.echo(json.dumps(result | ({} if out else {"source": proof.source})))
    else:
        click.echo(f"{out or 'The proof'} states:\n{proof}\n{outcome}", err=out is None)
    return status


def _write(path: Path, source: str) -> None:
    """An earlier export is replaced; a file of the user's own is not."""
    try:
        start = path.read_bytes()[:200] if path.is_file() else b""
        if not start or b"written by `extremal prove`" in start:
            path.write_text(source, encoding="utf-8")
            return
        cause = "it exists, and this command did not write it"
    except (OSError, ValueError) as error:
        cause = str(getattr(error, "strerror", error))
    raise InputError(f"cannot write {quoted(str(path), 200)}: {cause}", "out")


def _check(source: str, seconds: int, result: dict[str, Any]) -> tuple[str, int]:
    """Runs coqc, notes in `result` what came of it, and gives a sentence and an exit status."""
    from extremal.cli.main import EXIT_UNDECIDED
    from extremal.coq import compiler
    from extremal.errors import UndecidedError

    try:
        result |= {"axioms": compiler.check(source, ["peak"], seconds), "checked": True}
    except (UndecidedError, compiler.RejectedError) as error:
        result |= {"status": "undecided", "reasons": [str(error)]}
        status = EXIT_UNDECIDED if isinstance(error, UndecidedError) else EXIT_FAILED
        return f"It is not checked: {error}.", status
    return "coqc accepts it, with no axioms beyond Coq's standard library.", 0
