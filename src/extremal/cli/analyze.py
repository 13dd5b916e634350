"""`extremal analyze`."""

from typing import Any

import click

from extremal.cli import channels, shared, systems
from extremal.tasks.inputs import TRANSIENT_INPUTS


@click.command("analyze", cls=shared.Command)
@systems.input_options(
    TRANSIENT_INPUTS,
    **systems.TRANSIENT_HELP,
    until={"help": "List stationary points and crossings up to this time."},
    levels={"multiple": True},
    at={"default": ""},
    derivatives={"default": 0},
)
@click.option("--zeros", is_flag=True, help="List the zeros of x too.")
@systems.plot_option
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(
    zeros: bool, levels: tuple[str, ...], plot: str | None, as_json: bool, **arguments: Any
) -> int:
    """Certify the transient x(t) of x^(n) + a1 x^(n-1) + ... + an x = 0.

    Prints x(t), every stationary point with proof that none is missing, and the peak, maximum
    and minimum over all t >= 0. Numbers are exact: 0.1, 1e-3, 1/3, sqrt(2), pi.

    \b
    Examples:
      extremal analyze --den 1,6,11,6 --initial 1,1,3 --digits 50
      extremal analyze --roots -1,-1+2j,-1-2j --initial 1,0,-3 --until 7
      extremal analyze --den 1,1,1 --num 1 --zeros --at 1,2 --derivatives 1 --json
      extremal analyze "(s+3)/(s^2+s+1)" --plot transient.png

    An EXPRESSION is the transform X(s). With --A and --C, --initial is the starting state.
    """
    from extremal.entry_points.transient import analyze
    from extremal.errors import blaming
    from extremal.notation.reading import split_list

    with blaming("levels"):
        listed = ["0"] * zeros + [entry for text in levels for entry in split_list(text)]
    systems.check_plot(plot)
    arguments = systems.take_transient(arguments) | {"levels": listed}
    return channels.report(analyze, arguments, as_json, plot)
