"""`extremal prove`."""

import json
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from extremal.cli import EXIT_FAILED, EXIT_UNDECIDED, shared, systems
from extremal.errors import InputError, UndecidedError, quoted
from extremal.tasks.inputs import EQUATION, INPUTS, TIMEBASE

if TYPE_CHECKING:
    from extremal.coq import Proof, StepProof

_ONLY_FOR_A_STEP = (
    *("zeros", "poles", "gain", "D"),
    *("controller", "settling_threshold", "rise_limits"),
)
_ONLY_FOR_A_TRANSIENT = ("roots", "initial", "until")


@click.command("prove", cls=shared.Command)
@systems.input_options(
    (*EQUATION, *TIMEBASE, "until"),
    **systems.TRANSIENT_HELP,
    until={"help": "Also prove the list of stationary points up to T."},
)
@click.option("--step", is_flag=True, help="Prove the metrics of the step response instead.")
@systems.input_options(
    _ONLY_FOR_A_STEP,
    **{key: {"help": f"With --step. {INPUTS[key].help}"} for key in _ONLY_FOR_A_STEP},
)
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
@click.option("--digits", default=10, show_default=True, help="Digits to prove.")
@shared.effort_option
@shared.json_option
def command(out: str | None, check: bool, timeout: int, as_json: bool, **arguments: Any) -> int:
    """Write a Coq proof of a transient's peak, or of the metrics of a step response.

    The theorems speak of every solution of the equation, and state that there is one. For a
    transient, |x(t)| <= bound for all t >= 0, and |x| comes within about --digits digits of the
    bound. With --step, they enclose the overshoot, the settling time and the rise time. The system
    must be stable, with rational coefficients, in continuous or discrete time.

    \b
    Examples:
      extremal prove --den 1,6,11,6 --initial 1,1,3 --out peak.v && coqc peak.v
      extremal prove "(s+3)/(s^3+2*s^2+3*s+1)" --until 20 --out points.v --check
      extremal prove "1/(s+1)^3" --controller 2 --step --out step.v --check
      extremal prove "0.3/(z^2-z+0.3)" --dt 0.1 --step --json
    """
    from extremal.coq import compiler

    if out is not None and not re.fullmatch(r"[^\W\d][\w']*\.v", Path(out).name):
        raise InputError(
            f"coqc would refuse the name {quoted(Path(out).name)}: it needs a letter, then "
            "letters, digits or _, then .v, as in peak.v",
            "out",
        )
    proof = _prove(arguments)
    if out is not None:
        _write(Path(out), proof.source)
    elif not as_json:
        click.echo(proof.source, nl=False)

    result = proof.to_json() | {"file": out, "checked": False}
    outcome, status = "It is not checked yet: run coqc on it, or add --check.", 0
    if check:
        outcome, status = _check(proof, timeout, result)
    elif not compiler.is_installed():
        outcome = f"It is not checked yet, and coqc is not installed ({compiler.INSTALL})."
    if as_json:
        click.echo(json.dumps(result | ({} if out else {"source": proof.source})))
    else:
        click.echo(f"{out or 'The proof'} states:\n{proof}\n{outcome}", err=out is None)
    return status


def _prove(arguments: dict[str, Any]) -> "Proof | StepProof":
    from extremal.coq import prove, prove_step

    is_step = arguments.pop("step")
    for name in _ONLY_FOR_A_TRANSIENT if is_step else _ONLY_FOR_A_STEP:
        if arguments.pop(name) is not None:
            raise InputError("is for a transient, not --step" if is_step else "needs --step", name)
    if not is_step:
        return prove(**systems.take_transient(arguments))
    return prove_step(systems.take_system(arguments), **arguments)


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


def _check(proof: "Proof | StepProof", seconds: int, result: dict[str, Any]) -> tuple[str, int]:
    """Runs coqc, notes in `result` what came of it, and gives a sentence and an exit status."""
    from extremal.coq import compiler

    try:
        axioms = compiler.check(proof.source, proof.theorems, seconds)
        result |= {"axioms": axioms, "checked": True}
    except (UndecidedError, compiler.RejectedError) as error:
        result |= {"status": "undecided", "reasons": [str(error)]}
        status = EXIT_UNDECIDED if isinstance(error, UndecidedError) else EXIT_FAILED
        return f"It is not checked: {error}.", status
    return "coqc accepts it, with no axioms beyond Coq's standard library.", 0
