"""`extremal optimize`."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from extremal.cli import shared, systems
from extremal.errors import InputError, quoted
from extremal.tasks.inputs import MODEL_KEYWORDS, TIMEBASE


def _check_writable(path: Path) -> None:
    """Before the search, so that its result is not lost."""
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write {quoted(str(path))}", "certificate")


@click.command("optimize", cls=shared.Command)
@systems.input_options(
    (
        *("system", "num", "den", "initial", "controller", *TIMEBASE, *MODEL_KEYWORDS),
        *("rise_limits", "settling_threshold"),
    ),
    initial={"help": "With --den, a transient: x(0), x'(0), ..."},
    params={"help": "A range K=1..4, a tolerance R=100+-5%, or a fixed value.", "callback": None},
)
@click.option("--transient", is_flag=True, help="The system is X(s), not a transfer function.")
@click.option("--minimize", metavar="WHAT", help="The quantity, parameter or formula to minimise.")
@click.option("--maximize", metavar="WHAT", help="The one to maximise instead.")
@click.option(
    "--subject-to",
    metavar="INEQUALITY",
    multiple=True,
    help="A constraint, such as 'Overshoot<=5'. May be repeated.",
)
@systems.plot_option
@click.option(
    "--progress/--no-progress", default=None, help="Show a progress bar. [default: on a terminal]"
)
@click.option("--digits", type=int, help="Digits to prove. [default: 6, and up to 30 if cheap]")
@shared.effort_option
@click.option(
    "--jobs",
    default=1,
    show_default=True,
    help="How many processes to use. The answer is the same.",
)
@click.option(
    "--certificate",
    metavar="FILE",
    help="Save the result with the evidence that `extremal verify` needs.",
)
@shared.json_option
def command(
    plot: str | None,
    certificate: str | None,
    progress: bool | None,
    as_json: bool,
    **arguments: Any,
) -> int:
    """Certify the best design or the worst case over ranges of parameters.

    Encloses the global optimum and gives a point that attains it. Ctrl-C prints the enclosure
    proved so far.

    \b
    Of a step response: Overshoot, Undershoot, SettlingTime, RiseTime, PeakTime.
    Of a transient: Maximum, Minimum.
    Of either: Peak, FirstExtremalTime, ISE, IAE, ITAE.
    Of the closed loop: PeakGain, Bandwidth.
    Of the open loop: StabilityMargin, PhaseMargin, GainMargin.

    \b
    Examples:
      extremal optimize "1/(s+1)^3" --controller "Kp+Ki/s" --minimize IAE \\
          --param Kp=0.1..5 --param Ki=0.05..2 --subject-to "StabilityMargin>=1/1.4"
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
    if certificate is not None:
        _check_writable(Path(certificate))
    arguments |= {"system": arguments.pop("expression"), "certificate": certificate is not None}
    with progress_bar(None if progress is None else not progress) as update:
        result = optimize(progress=update, **arguments)
    status = shared.show(replace(result, certificate=None), as_json)
    if certificate is not None:
        try:
            Path(certificate).write_text(json.dumps(result.to_json()) + "\n", encoding="utf-8")
        except OSError as error:
            raise InputError(f"cannot write it: {error.strerror}", "certificate") from None
    if plot is not None:
        result.plot(plot)
    return status
