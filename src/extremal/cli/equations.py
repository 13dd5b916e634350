"""The options by which a command is given a transient: an equation and its start, or X(s)."""

from typing import Any

import click

from extremal.cli import shared, systems
from extremal.errors import InputError

equation_options = shared.options(
    click.argument("expression", required=False),
    shared.transient_options,
    systems.state_space_options,
    systems.keyword_options,
)


def take_transient(arguments: dict[str, Any]) -> dict[str, Any]:
    """The same arguments, with the options that give a system replaced by `system`."""
    as_system = {name: arguments.pop(name) for name in ("expression", "A", "B", "C", "E")}
    system = systems.take_system(as_system, optional=True, needs_input=not arguments["initial"])
    return arguments | {"system": system}


def take_equation(arguments: dict[str, Any]) -> dict[str, Any]:
    """`take_transient`, for a command that takes only a differential equation."""
    for name in ("dt", "zoh", "delay"):
        if arguments.pop(name) is not None:
            raise InputError("this command needs continuous time and no dead time", name)
    return take_transient(arguments)
