"""The options by which a command is given a system."""

from typing import Any

import click

from extremal.cli.shared import options
from extremal.errors import InputError, quoted

state_space_options = options(
    click.option(
        "--A", "A", metavar="MATRIX", help="The state matrix, such as '[0 1; -2 -3]', or a file."
    ),
    click.option("--B", "B", metavar="MATRIX", help="The input matrix."),
    click.option("--C", "C", metavar="MATRIX", help="The output matrix."),
    click.option("--E", "E", metavar="MATRIX", help="An invertible E, in E x' = A x + B u."),
)


def _as_params(ctx: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
    params: dict[str, str] = {}
    for text in given:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals or name in params:
            cause = f"{quoted(name)} is given twice" if equals else "write NAME=VALUE, as in K=4"
            raise InputError(cause, "--param")
        params[name] = value
    return params or None


timebase_options = options(
    click.option("--dt", metavar="T", help="The system is in z, with this sample time."),
    click.option("--zoh", metavar="T", help="Sample the system through a zero-order hold."),
    click.option("--delay", metavar="T", help="Dead time; with --controller, inside the loop."),
)
# Each has the name of a keyword of `read_channels`, and is passed on as it is.
keyword_options = options(
    timebase_options,
    click.option(
        "--param",
        "params",
        metavar="NAME=VALUE",
        multiple=True,
        callback=_as_params,
        help="A named constant, such as K=4.",
    ),
    click.option("--input", type=int, metavar="N", help="One input of several, counted from 1."),
    click.option("--output", type=int, metavar="N", help="One output of several, counted from 1."),
)
system_options = options(
    click.argument("expression", required=False),
    click.option("--num", metavar="LIST", help="Numerator, highest power first. [default: 1]"),
    click.option("--den", metavar="LIST", help="Denominator, highest power first."),
    click.option("--zeros", metavar="LIST", help="Zeros, with --poles."),
    click.option("--poles", metavar="LIST", help="Poles, such as -1,-1+2j,-1-2j."),
    click.option("--gain", metavar="K", help="The leading factor, with --poles. [default: 1]"),
    state_space_options,
    click.option("--D", "D", metavar="MATRIX", help="The feedthrough. [default: 0]"),
    click.option("--controller", metavar="EXPRESSION", help="Close a unity feedback loop with it."),
    keyword_options,
)
plot_option = click.option("--plot", metavar="FILE", help="Save a plot as .png, .svg or .pdf.")

# Each way in: its options in order, with the default of those that may be left out.
_WAYS: list[dict[str, str | None]] = [
    {"expression": None},
    {"num": "1", "den": None},
    {"zeros": "", "poles": None, "gain": "1"},
    {"A": None, "B": None, "C": None, "D": "", "E": ""},
]


def take_system(arguments: dict[str, Any], optional: bool = False, needs_input: bool = True) -> Any:
    """Remove the system's options from `arguments`, and return the system that they give."""
    given = [{name: arguments.pop(name, None) for name in way} for way in _WAYS]
    used = [k for k, values in enumerate(given) if any(v is not None for v in values.values())]
    if optional and not used:
        return None
    if len(used) != 1:
        raise InputError(
            "give the system in one way: an expression or a file, "
            "--num and --den, --poles, or --A --B --C"
        )
    parts = []
    for name, default in _WAYS[used[0]].items():
        parts.append(default if given[used[0]][name] is None else given[used[0]][name])
        if parts[-1] is None and (needs_input or name != "B"):
            raise InputError("is missing", name)
    if used == [3]:
        return dict(zip(_WAYS[3], parts, strict=True))
    return parts[0] if len(parts) == 1 else tuple(parts)


def check_plot(path: str | None) -> None:
    if path is not None:
        from extremal.report import figures

        figures.check_plot(path)
