"""Options and output that the commands share."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from extremal.cli import EXIT_UNDECIDED
from extremal.errors import InputError

if TYPE_CHECKING:
    from extremal.results.base import Result

_Function = TypeVar("_Function", bound=Callable[..., Any])


class Command(click.Command):
    """Names bad input by its option, and takes an argument such as `-1/(s+1)` as a value."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        known = {name for parameter in self.get_params(ctx) for name in parameter.opts}

        def is_negative_value(text: str) -> bool:
            return text[:1] == "-" and text[1:2] not in ("", "-") and text not in known

        # A leading space hides the minus from click. An option's own value needs none.
        valued = {
            name
            for parameter in self.params
            if isinstance(parameter, click.Option) and not parameter.is_flag
            for name in parameter.opts
        }
        if any(parameter.name in ("expression", "first") for parameter in self.params):
            args = [
                f" {text}" if is_negative_value(text) and before not in valued else text
                for before, text in zip(["", *args], args, strict=False)
            ]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            for parameter in self.params:
                if parameter.name == error.argument and isinstance(parameter, click.Option):
                    raise InputError(error.cause, parameter.opts[0]) from None
            raise


def options(*decorators: Callable[[Any], Any]) -> Callable[[_Function], _Function]:
    """Several options as one decorator."""

    def apply(function: _Function) -> _Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


digits_option = click.option(
    "--digits", default=30, show_default=True, help="How many significant digits to prove."
)
effort_option = click.option(
    "--effort",
    default=1.0,
    show_default=True,
    help="Allow this many times more work before giving up as undecided.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def echo_json(data: object) -> None:
    import json

    click.echo(json.dumps(data))


def show(result: Result, as_json: bool) -> int:
    """Print a result, and return the exit status that it calls for."""
    if as_json:
        echo_json(result.to_json())
    else:
        click.echo(str(result))
    return 0 if result.status == "certified" else EXIT_UNDECIDED
