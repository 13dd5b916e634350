"""`extremal optimize`."""

from typing import Any

import click

from extremal.cli import shared, systems


@click.command("optimize", cls=shared.Command)
@click.argument("expression", required=False)
@click.option(
    "--param",
    "params",
    metavar="NAME=VALUE",
    multiple=True,
    help="A range K=1..4, a tolerance R=100+-5%, or a fixed value.",
)
@click.option("--minimize", metavar="WHAT", help="A quantity, a parameter or a formula.")
@click.option("--maximize", metavar="WHAT", help="The same, for the largest value.")
@click.option("--subject-to", metavar="INEQUALITY", multiple=True, help="Such as 'Overshoot<=5'.")
@click.option("--num", metavar="LIST", help="Numerator, highest power first. [default: 1]")
@click.option("--den", metavar="LIST", help="Denominator, highest power first.")
@click.option("--initial", metavar="LIST", help="With --den, a transient: x(0), x'(0), ...")
@click.option("--transient", is_flag=True, help="The system is X(s), not a transfer function.")
@click.option("--controller", metavar="EXPRESSION", help="Close a unity feedback loop with it.")
@click.option("--settling-threshold", metavar="SHARE", help="The band. [default: 0.02]")
@systems.plot_option
@click.option("--progress/--no-progress", default=None, help="[default: on a terminal]")
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(plot: str | None, progress: bool | None, as_json: bool, **arguments: Any) -> int:
    """Certify the best design or the worst case over ranges of parameters.

    Encloses the global optimum and gives a point that attains it. Ctrl-C prints the enclosure
    proved so far.

    \b
    Quantities of a step response: Overshoot, Undershoot, Peak, SettlingTime.
    Of a transient: Peak, Maximum, Minimum. Of either: FirstExtremalTime.

    \b
    Examples:
      extremal optimize "K*(1+T2*s)/(0.01*s^3+0.15*s^2+(1+K*T2)*s+K)" \\
          --param K=10 --param T2=0.1..0.5 --minimize Overshoot --digits 6
      extremal optimize "1/(L*C*s^2+R*C*s+1)" --maximize Overshoot \\
          --param R=100+-5% --param L=0.01+-10% --param C=1e-6+-10%
      extremal optimize "1/(s+1)^3" --controller K --param K=0.1..10 \\
          --maximize K --subject-to "Overshoot<=5" --plot gain.png
      extremal optimize --den 1,a,2,1 --initial 0,1,0 --param a=1..4 \\
          --minimize Peak
    """
    from extremal.optimization.solving import optimize
    from extremal.report.optimum import progress_bar

    systems.check_plot(plot)
    with progress_bar(None if progress is None else not progress) as update:
        result = optimize(arguments.pop("expression"), progress=update, **arguments)
    status = shared.show(result, as_json)
    if plot is not None:
        result.plot(plot)
    return status
