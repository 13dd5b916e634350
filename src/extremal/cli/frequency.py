"""`extremal frequency`."""

from typing import Any

import click

from extremal.cli import channels, shared, systems
from extremal.tasks.inputs import FREQUENCY_INPUTS


@click.command("frequency", cls=shared.Command)
@systems.input_options(
    FREQUENCY_INPUTS,
    until={"metavar": "W", "help": "With dead time, list phase crossovers up to W."},
)
@systems.plot_option
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(plot: str | None, as_json: bool, **arguments: Any) -> int:
    """Certify the peak gain, bandwidth and stability margins of a system G.

    Lists every gain and phase crossover, and proves whether the unity feedback loop around G is
    stable. With --controller, G is the controller times the system: the open loop. Frequencies
    are in radians per unit of time, gains are ratios, and phases are in degrees.

    \b
    Examples:
      extremal frequency "2/(s^3+3*s^2+2*s)" --plot bode.png
      extremal frequency "1/(5*s+1)" --delay 1 --controller "2+0.5/s"
      extremal frequency "0.1/(z-0.9)" --dt 0.01 --json
    """
    from extremal.entry_points.frequency import frequency

    systems.check_plot(plot)
    with channels.progress_bar(1):
        result = frequency(systems.take_system(arguments), **arguments)
    status = shared.show(result, as_json)
    if plot is not None:
        result.plot(plot)
    return status
