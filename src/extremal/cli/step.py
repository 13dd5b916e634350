"""`extremal step`."""

from typing import Any

import click

from extremal.cli import channels, shared, systems
from extremal.tasks.inputs import STEP_INPUTS


@click.command("step", cls=shared.Command)
@systems.input_options(STEP_INPUTS)
@systems.plot_option
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(plot: str | None, as_json: bool, **arguments: Any) -> int:
    """Certify the metrics of a unit step response.

    Prints python-control's nine metrics and the ISE, and whether the response ever overshoots
    and whether it is monotone. Common factors are cancelled exactly.

    \b
    Examples:
      extremal step "(s+2)/(s^2+3s+5)"
      extremal step --num 1.5,10 --den 0.01,0.15,2.5,10 --plot step.png
      extremal step "1/(s+1)^3" --controller "2+1/s+s" --integrals
      extremal step "exp(-0.5*s)/(2*s+1)" --controller "1+1/s" --until 20
      extremal step --A "[0 1; -2 -3]" --B "[0; 1]" --C "[1 0]" --json
      extremal step "feedback(pid(2,1)*tf(1,[1 3 1]), tf(1,[0.1 1]))"
      extremal step model.mat --input 1 --output 2
    """
    from extremal.entry_points.step import step

    systems.check_plot(plot)
    system = systems.take_system(arguments)
    return channels.report(step, arguments | {"system": system}, as_json, plot)
