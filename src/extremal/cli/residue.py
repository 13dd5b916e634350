"""`extremal residue`."""

from typing import Any

import click

from extremal.cli import channels, shared, systems
from extremal.tasks.inputs import TRANSFER_FUNCTION


@click.command("residue", cls=shared.Command)
@systems.input_options(TRANSFER_FUNCTION)
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(as_json: bool, **arguments: Any) -> int:
    """Certified partial fractions, in the (r, p, k) form of SciPy and Octave.

    Multiplicities are exact: no tolerance merges or splits poles.

    \b
    Examples:
      extremal residue "1/(s+1)^5"
      extremal residue --num 2,5,3,6 --den 1,6,11,6 --json
    """
    from extremal.entry_points.residue import residue

    system = systems.take_system(arguments)
    return channels.report(residue, arguments | {"system": system}, as_json)
