"""`extremal vandermonde`."""

from typing import Any

import click

from extremal.cli import shared, systems
from extremal.tasks.inputs import VANDERMONDE_INPUTS


@click.command("vandermonde", cls=shared.Command)
@systems.input_options(
    VANDERMONDE_INPUTS, roots={"required": True, "help": "Distinct numbers s_1, ..., s_n."}
)
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(as_json: bool, **arguments: Any) -> int:
    """Invert the Vandermonde matrix of the roots, and give its determinant.

    Row i of the matrix holds the i-th powers of the roots, for i = 0, ..., n - 1. Row k of its
    inverse takes the initial values x(0), x'(0), ... to the amplitude A_k of e^(s_k t).

    \b
    Examples:
      extremal vandermonde --roots -1,-2,-3
      extremal vandermonde --roots -1,-2,-3+i,-3-i --digits 50 --json
    """
    from extremal.theory.single_formulas import vandermonde

    return shared.show(vandermonde(**arguments), as_json)
