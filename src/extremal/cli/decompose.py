"""`extremal decompose`."""

from typing import Any

import click

from extremal.cli import shared, systems


@click.command("decompose", cls=shared.Command)
@systems.equation_options
@click.option(
    "--count", default=1, show_default=True, help="How many extrema to list for a complex pair."
)
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(as_json: bool, **arguments: Any) -> int:
    """List the n(n-1)/2 two-term subsystems of a system.

    For each two roots it gives the initial values that excite only those, and the extrema in
    closed form. Every subsystem keeps x(0) and x'(0), so --initial may stop after these two.

    \b
    Examples:
      extremal decompose --den 1,6,11,6 --initial 1,1
      extremal decompose --roots -1,-1+2j,-1-2j --initial 1,0,-5 --count 3 --json
    """
    from extremal.theory.decomposition import decompose

    return shared.show(decompose(**systems.take_equation(arguments)), as_json)
