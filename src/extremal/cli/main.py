"""The `extremal` command. A subcommand's module is imported only when it is used."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from extremal.cli import EXIT_BAD_INPUT, EXIT_FAILED, EXIT_INTERRUPTED, EXIT_UNDECIDED
from extremal.errors import InputError, UndecidedError

# Each name is a module of this package that defines `command`.
COMMANDS = {
    "analyze": "Modes, stationary points and peak of a transient.",
    "step": "Overshoot, rise and settling time of a step response.",
    "frequency": "Peak gain, bandwidth and stability margins.",
    "residue": "Partial fractions, with exact multiplicities of poles.",
    "optimize": "The best design or the worst case over ranges of parameters.",
    "vandermonde": "The inverse of the Vandermonde matrix of the roots.",
    "amplitudes": "The amplitudes A_k of the modes of a transient.",
    "resultant": "The Sylvester resultant and common factor of two polynomials.",
    "conditions": "The optimal time tau, D_n(tau) and other conditions.",
    "design": "Build a system with an extremum at the optimal time.",
    "decompose": "Split a system into its subsystems of two modes.",
    "claims": "Look up which statements of the papers are true.",
    "prove": "Write a Coq proof of a peak or of step metrics.",
    "generate": "Solve a table of problems, to make reference values.",
    "verify": "Check stored results by an independent method.",
    "validate": "Test another implementation against certified values.",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"extremal.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="extremal")
def cli() -> None:
    """Peaks, step metrics and margins of linear systems, proved to any number of digits.

    \b
    Examples:
      extremal analyze --den 1,6,11,6 --initial 1,1,3 --digits 50
      extremal step "1/(s^2+s+1)"
      extremal step --help

    The exit status is 0 when done, 1 if a check failed, 2 for bad input, and 3 if something could
    not be proved either way ("undecided").
    """


def _complain(message: str, status: int) -> int:
    click.echo(f"extremal: {' '.join(message.split())}", err=True)
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status. A command returns its own, or None."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a pipe's code page may lack a letter
    try:
        status = _run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader has gone
        status = EXIT_FAILED
    except OSError as error:
        place = error.filename or "while writing the output"
        status = _complain(f"{error.strerror or error} ({place})", EXIT_BAD_INPUT)
    try:
        sys.stdout.flush()
    except OSError:  # keep Python's own last flush quiet
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


def program() -> int:
    """`main`, in a process that runs nothing else. Users' code runs only in its workers."""
    # Loaded code lives to the end, so searching it for garbage, now and at exit, is in vain.
    gc.set_threshold(50_000)
    status = main()
    gc.freeze()
    return status


def _run(arguments: Sequence[str] | None) -> int:
    try:
        return int(cli.main(arguments, prog_name="extremal", standalone_mode=False) or 0)
    except InputError as error:
        return _complain(str(error), EXIT_BAD_INPUT)
    except UndecidedError as error:
        return _complain(f"undecided: {error}", EXIT_UNDECIDED)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.ClickException as error:
        return _complain(error.format_message(), EXIT_BAD_INPUT)
    except (click.Abort, KeyboardInterrupt):
        return _complain("interrupted", EXIT_INTERRUPTED)
