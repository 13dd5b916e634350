"""`extremal resultant`."""

from typing import Any

import click

from extremal.cli import shared


@click.command("resultant", cls=shared.Command)
@click.argument("first")
@click.argument("second")
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(as_json: bool, **arguments: Any) -> int:
    """Give the Sylvester matrix of two polynomials, their resultant and their common factor.

    FIRST and SECOND are expressions in s, or lists of coefficients with the highest power first.
    The resultant is the matrix's determinant, and is zero exactly if they have a common root. To
    ask whether initial values make a mode of a system vanish, use `extremal conditions`.

    \b
    Examples:
      extremal resultant 1,3,2 1,1
      extremal resultant "s^2+3s+2" "s+4"
      extremal resultant 1,0,-2 "1,-sqrt(3)" --digits 50 --json
    """
    from extremal.theory.single_formulas import resultant

    return shared.show(resultant(**arguments), as_json)
