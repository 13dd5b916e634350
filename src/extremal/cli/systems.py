"""The commands' options, made from the table of inputs, and the system that they give."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import click

from extremal.cli.shared import options
from extremal.errors import InputError, quoted
from extremal.tasks.inputs import EQUATION, INPUTS, TIMEBASE, Form


def _as_params(ctx: click.Context, option: click.Parameter, given: tuple[str, ...]) -> Any:
    params: dict[str, str] = {}
    for text in given:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals or name in params:
            cause = f"{quoted(name)} is given twice" if equals else "write NAME=VALUE, as in K=4"
            raise InputError(cause, "--param")
        params[name] = value
    return params or None


_SETTINGS: dict[Form, dict[str, Any]] = {
    Form.COUNT: {"type": int},
    Form.SWITCH: {"is_flag": True},
    Form.CONSTANTS: {"multiple": True, "callback": _as_params},
}
# In a transient, num and den are not those of a transfer function.
TRANSIENT_HELP = {
    "num": {"help": "The numerator of X(s), in place of --initial."},
    "den": {"help": "Characteristic polynomial, highest power first."},
}


def input_options(keys: Iterable[str], **own: Mapping[str, Any]) -> Callable[[Any], Any]:
    """The options for these inputs. `own` has click's settings where a command differs."""
    made = []
    for key in keys:
        described = INPUTS[key]
        if key == "system":
            made.append(click.argument("expression", required=False))
        elif described.help is not None:
            settings: dict[str, Any] = {"metavar": described.metavar, "help": described.help}
            settings |= _SETTINGS.get(described.form, {})
            if described.choices:
                settings |= {"type": click.Choice(described.choices)}
                settings |= {"default": described.choices[0]}
            flag = described.flag or f"--{key.replace('_', '-')}"
            made.append(click.option(flag, key, **{**settings, **own.get(key, {})}))
    return options(*made)


# A timebase is taken only so that `take_equation` can say why it is refused.
equation_options = options(
    input_options(EQUATION, **TRANSIENT_HELP),
    input_options(TIMEBASE, **{key: {"hidden": True} for key in TIMEBASE}),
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


def take_transient(arguments: dict[str, Any]) -> dict[str, Any]:
    """The same arguments, with the options that give a system replaced by `system`."""
    as_system = {name: arguments.pop(name) for name in ("expression", "A", "B", "C", "E")}
    system = take_system(as_system, optional=True, needs_input=not arguments["initial"])
    return arguments | {"system": system}


def take_equation(arguments: dict[str, Any]) -> dict[str, Any]:
    """`take_transient`, for a command that takes only a differential equation."""
    for name in TIMEBASE:
        if arguments.pop(name) is not None:
            raise InputError("this command needs continuous time and no dead time", name)
    return take_transient(arguments)


def check_plot(path: str | None) -> None:
    if path is not None:
        from extremal.report import figures

        figures.check_plot(path)
