"""`extremal conditions`."""

from typing import Any

import click

from extremal.cli import shared, systems


@click.command("conditions", cls=shared.Command)
@systems.equation_options
@click.option(
    "--extremum",
    type=int,
    metavar="K",
    help="Judge the K-th zero of x' after t = 0.  [default: the one at tau, or else the first]",
)
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(as_json: bool, **arguments: Any) -> int:
    """Check the papers' necessary conditions on one system.

    Says whether a mode vanishes, and whether x' and D_n are zero at tau = a_(n-1)/a_n. Then it
    certifies the gradient and Hessian of an extremum's time and value, in the roots and in the
    coefficients, and so whether they are in fact stationary.

    The system is given as for `extremal analyze`. Without initial values you get tau and whatever
    else the coefficients decide.

    \b
    Examples:
      extremal conditions --den 1,6,11,6
      extremal conditions --den 1,6,11,6 --initial 1,1,-11
      extremal conditions --roots -1,-1,-1 --initial 1,0,-3
      extremal conditions --den 1,4,12,16,16 --initial 1,0,-8,32 --extremum 2 --json
    """
    from extremal.theory.system_conditions import conditions

    return shared.show(conditions(**systems.take_equation(arguments)), as_json)
