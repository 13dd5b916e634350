"""`extremal step`."""

from typing import Any

import click

from extremal.cli import channels, shared, systems


@click.command("step", cls=shared.Command)
@systems.system_options
@click.option(
    "--settling-threshold",
    metavar="SHARE",
    help="The settling band, as a share of the final value. [default: 0.02]",
)
@click.option(
    "--rise-limits",
    metavar="LOW,HIGH",
    help="The shares of the final value between which the rise is timed. [default: 0.1,0.9]",
)
@click.option(
    "--convention",
    type=click.Choice(["python-control", "matlab-legacy", "controlsystems-jl"]),
    default="python-control",
    help="Whose definitions of the metrics to use. [default: python-control, as MATLAB R2021b]",
)
@click.option(
    "--integrals", is_flag=True, help="Also give the integrals IAE and ITAE of the error."
)
@click.option("--until", metavar="TIME", help="List the stationary points up to this time.")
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
    from extremal.analysis.step import step

    systems.check_plot(plot)
    system = systems.take_system(arguments)
    return channels.report(step, arguments | {"system": system}, as_json, plot)
