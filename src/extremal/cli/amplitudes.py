"""`extremal amplitudes`."""

from typing import Any

import click

from extremal.cli import shared, systems


@click.command("amplitudes", cls=shared.Command)
@systems.equation_options
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(as_json: bool, **arguments: Any) -> int:
    """Give the amplitudes A_k of x(t) = A_1 e^(s_1 t) + ... + A_n e^(s_n t).

    They are the inverse Vandermonde matrix of the roots times the initial values, so the roots
    must be distinct. The system is given as for `extremal analyze`, which takes repeated roots too.

    \b
    Examples:
      extremal amplitudes --den 1,6,11,6 --initial 1,1,3
      extremal amplitudes --roots -1,-2,-3+i,-3-i --initial 1,0,1,0 --json
      extremal amplitudes "(s+3)/(s^2+s+1)"
    """
    from extremal.theory.single_formulas import amplitudes

    return shared.show(amplitudes(**systems.take_equation(arguments)), as_json)
