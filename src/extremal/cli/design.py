"""`extremal design`."""

import json
from typing import Any

import click
from click.core import ParameterSource

from extremal.cli import shared, systems
from extremal.errors import InputError
from extremal.tasks.inputs import DESIGN_INPUTS

_ROOT_OPTIONS = ("pattern", "roots", "initial", "stationary", "tau", "decay", "branch", "near")
_PLANT_OPTIONS = ("time_constant", "damping")


@click.command("design", cls=shared.Command)
@click.option(
    "--pattern", help="The kinds of roots: r2,p is a double real root and one complex pair."
)
@systems.input_options(
    DESIGN_INPUTS,
    roots={"help": "Keep these roots; solve only for initial values."},
    initial={"help": "Initial values, with ? for those to solve for."},
)
@click.option(
    "--stationary",
    is_flag=True,
    help="Use roots at which tau is proved stationary, not the paper's.",
)
@click.option(
    "--tau",
    metavar="T",
    help="Scale the roots to put the extremum at this time.  [default with --stationary: 1]",
)
@click.option(
    "--decay", metavar="RATE", help="Or scale them to this slowest rate of decay.  [default: 1]"
)
@click.option(
    "--branch", default=1, help="With --stationary, which solution to take, counted from 1."
)
@click.option(
    "--near",
    metavar="LIST",
    help="With --stationary, a guess at each real root and one root of each pair.",
)
@click.option("--list", "listing", is_flag=True, help="List the patterns up to order 5.")
@click.option(
    "--compensator",
    "ratios",
    metavar="U,V",
    help="Design GZ2016a's voltage compensator for c1/c2 = U and c3/c2 = V.",
)
@click.option(
    "--time-constant",
    default="0.1",
    show_default=True,
    help="The time constant T3 of the compensator's galvanometer.",
)
@click.option("--damping", default="0.75", show_default=True, help="Its damping ratio xi.")
@click.option(
    "--domain-map", "plot", metavar="FILE", help="Save GZ2016a Fig. 2 as .png, .svg or .pdf."
)
@shared.digits_option
@shared.effort_option
@shared.json_option
def command(
    listing: bool, ratios: str | None, plot: str | None, as_json: bool, **given: Any
) -> int:
    """Build a system with an extremum at tau = a_(n-1)/a_n, or set the voltage compensator.

    A pattern's roots are GZ2014's, or with --stationary those at which tau is proved stationary.
    The result shows how tau moves with the roots, and the extrema of the designed response.

    \b
    Examples:
      extremal design --list
      extremal design --pattern r,p --tau 2
      extremal design --pattern r,p2 --initial '1,0,?,0,?'
      extremal design --pattern r,p --stationary --digits 50
      extremal design --compensator -2,3 --domain-map domains.png
    """
    from extremal import theory

    if listing:
        _refuse((*_ROOT_OPTIONS, *_PLANT_OPTIONS, "ratios", "plot"), "it doesn't go with --list")
        return _list_patterns(as_json)
    if ratios is None:
        _refuse(_PLANT_OPTIONS, "it needs --compensator")
    if ratios is None and plot is None:
        if given["pattern"] is None and given["roots"] is None:
            raise InputError("give --pattern, --roots, --compensator, --domain-map or --list")
        arguments = {key: value for key, value in given.items() if key not in _PLANT_OPTIONS}
        return shared.show(theory.design(**arguments), as_json)
    _refuse(_ROOT_OPTIONS, "it doesn't go with --compensator or --domain-map")
    systems.check_plot(plot)
    if ratios is None:
        _refuse(("as_json",), "a picture alone has no JSON")
        theory.plot_domains(plot)
        return 0
    arguments = {key: value for key, value in given.items() if key not in _ROOT_OPTIONS}
    result = theory.design_compensator(ratios, **arguments)
    if plot is not None:
        theory.plot_domains(plot, [ratios])
    return shared.show(result, as_json)


def _refuse(names: tuple[str, ...], cause: str) -> None:
    context = click.get_current_context()
    for name in names:
        if context.get_parameter_source(name) is not ParameterSource.DEFAULT:
            raise InputError(cause, name)


def _list_patterns(as_json: bool) -> int:
    from extremal import theory
    from extremal.report.design import patterns_text
    from extremal.results.base import Result, Status

    patterns = theory.root_patterns()
    head = Result(problem={"task": "patterns"}, status=Status.CERTIFIED, reasons=()).to_json()
    stored = json.dumps(head | {"patterns": theory.as_json(patterns)})
    click.echo(stored if as_json else patterns_text(patterns))
    return 0
