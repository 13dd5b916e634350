"""Every public name, argument and option of a release must go on working.

To record a release: python tests/test_released_interface.py > tests/samples/interface-N.txt
"""

import dataclasses
import inspect
from enum import Enum
from importlib import import_module
from pathlib import Path

import click
import pytest

from extremal.cli.main import cli

MODULES = ["extremal", *(f"extremal.{m}" for m in ("theory", "reference", "testing", "strategies"))]
OPERATORS = ["add", "sub", "mul", "truediv", "neg", "abs", "lt", "le", "float", "complex"]
PROTOCOLS = {f"__{name}__" for name in (*OPERATORS, "contains", "getitem", "iter", "len")}
CHANGED = {
    "extremal.step_info": {"**"},  # it names the keywords that it took
    "extremal.optimize": {"digits=30"},  # by default it stops short of 30 if they are dear
}


def arguments(function):
    """Each argument with its position, if it has one, and its default, or ! if it needs a value."""
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield "*" if each.kind is each.VAR_POSITIONAL else "**"
            continue
        if each.name == "self":
            continue
        if each.kind is not each.KEYWORD_ONLY:
            yield f"{each.name}@{position}"
        if each.default is each.empty:
            yield f"{each.name}!"
        else:
            yield f"{each.name}={each.default!r}".replace(" ", "").partition("object")[0]


def members(kind):
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    bases = [base for base in kind.__mro__ if base.__module__ == "builtins"]
    for name in [*fields, *dir(kind)]:
        is_own = not any(hasattr(base, name) for base in bases)
        if is_own and (name[0] != "_" or name in PROTOCOLS):
            yield name
    yield from (f"<{base.__name__}" for base in bases[:-1])
    if issubclass(kind, Enum):
        yield from (f"{each.name}={each.value!r}".replace(" ", "_") for each in kind)


def options(command):
    for position, each in enumerate(p for p in command.params if isinstance(p, click.Argument)):
        yield f"@{position}" + "..." * (each.nargs < 0)
    for each in (p for p in command.params if isinstance(p, click.Option)):
        for name in each.opts + each.secondary_opts:
            yield name if each.is_flag else f"{name}="
            yield from [f"{name}=..."] * each.multiple
            yield from (f"{name}={choice}" for choice in getattr(each.type, "choices", ()))


def interface():
    """By public name, the words that a later release must still have."""
    found = {f"extremal-{n}": options(cli.get_command(None, n)) for n in cli.list_commands(None)}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(value):
                found[path] = arguments(value) if callable(value) else ()
                continue
            found[path] = members(value)
            for key, method in inspect.getmembers(value, inspect.isroutine):
                if key[0] != "_" and str(getattr(method, "__module__", "")).startswith("extremal"):
                    found[f"{path}.{key}"] = arguments(method)
    return {name: list(dict.fromkeys(words)) for name, words in found.items()}


@pytest.mark.parametrize("release", [1])
def test_a_released_interface_is_kept(release):
    sample = Path(__file__).parent / "samples" / f"interface-{release}.txt"
    today, lost = interface(), {}
    for name, *words in map(str.split, sample.read_text(encoding="utf-8").splitlines()):
        # An argument may gain a default, and no new one may lack it.
        needed = {word for word in today[name] if word.endswith("!")}
        kept = {word.partition("=")[0] + "!" for word in today[name]} | {*today[name]}
        if changed := ({*words} - kept) | (needed - {*words}):
            lost[name] = changed
    assert lost == CHANGED


if __name__ == "__main__":
    for name, words in sorted(interface().items()):
        print(name, *words)
