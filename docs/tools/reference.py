"""Writes docs/commands.md, docs/api.md and the types of `extremal.theory` from the source.

With --check it writes nothing, and fails if one of them is stale.
"""

import dataclasses
import enum
import inspect
import re
import sys
import typing
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from extremal import theory
from extremal.cli.main import cli

DOCS = Path(__file__).parents[1]
MODULES = ["", ".compat", ".reference", ".testing", ".strategies", ".theory"]
STUB = DOCS.parent / "src/extremal/theory/__init__.pyi"
WIDTH = 96
INTERNAL_METHODS = {"from_ball", "hull", "infinite", "scaled"}
NOTICE = "This page is generated from the source by `python docs/tools/reference.py`."


def fenced(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"


def prose(text: str) -> str:
    """Plain text as Markdown. A mention of a page of the manual becomes a link."""
    parts = re.split(r"(`[^`]*`)", text)
    parts[::2] = [re.sub(r"([*<\[])", r"\\\1", part) for part in parts[::2]]
    return re.sub(r"docs/([\w-]+\.md)", r"[\1](\1)", "".join(parts))


def commands_page() -> Iterator[str]:
    top = click.Context(cli, info_name="extremal", terminal_width=WIDTH, **cli.context_settings)
    yield "# Commands"
    yield f"This is what `--help` prints for each command. {NOTICE}"
    yield fenced("text", cli.get_help(top))
    for name in cli.list_commands(top):
        command = cli.get_command(top, name)
        yield f"## {name}"
        yield fenced("text", command.get_help(click.Context(command, top, name)))


def signature(name: str, function: Any, packed: bool = False) -> str:
    """As it is written in the source: on one line if it fits, or else a parameter to a line.

    With `packed`, the parameters share a line if they can.
    """
    found = inspect.signature(function)
    parameters, keywords_only = [], False
    for parameter in found.parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not keywords_only:
            parameters.append("*")
        keywords_only |= parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_POSITIONAL)
        bare = str(parameter.replace(annotation=parameter.empty, default=parameter.empty))
        text = bare + annotation(": ", parameter.annotation)
        if (default := parameter.default) is not parameter.empty:
            shown = default.__name__ if callable(default) else repr(default)
            text += f"={shown}" if text == bare else f" = {shown}"
        if parameter.name not in ("self", "cls"):
            parameters.append(text)
    returned = annotation(" -> ", found.return_annotation)
    line = f"{name}({', '.join(parameters)}){returned}"
    if len(line) <= WIDTH:
        return line
    if packed and len(row := ", ".join(parameters)) <= WIDTH:
        return f"{name}(\n    {row}\n){returned}"
    return "\n".join([f"{name}(", *(f"    {text}," for text in parameters), f"){returned}"])


def annotation(prefix: str, hint: Any) -> str:
    if hint is inspect.Signature.empty:
        return ""
    text = hint if isinstance(hint, str) else inspect.formatannotation(hint)
    return prefix + re.sub(r"\b(?:\w+\.)+", "", text)


def described(item: Any) -> Iterator[str]:
    text = item.__doc__ or ""
    if inspect.isclass(item) and text.startswith(f"{item.__name__}("):
        return  # a dataclass without a docstring is given its signature as one
    for paragraph in filter(None, inspect.cleandoc(text).split("\n\n")):
        yield fenced("pycon", paragraph) if paragraph.startswith(">>>") else prose(paragraph)


def members(kind: type) -> Iterator[str]:
    """A class's values, or its fields, properties and methods."""
    if issubclass(kind, enum.Enum):
        yield from (f"{member.name} = {member.value!r}" for member in kind)
        return
    found = {}
    for base in reversed(kind.__mro__):
        if not base.__module__.startswith("extremal"):
            continue
        if dataclasses.is_dataclass(base) or issubclass(base, tuple):
            for name, hint in inspect.get_annotations(base).items():
                hint = getattr(hint, "__forward_arg__", hint)
                if "ClassVar" not in str(hint):
                    found[name] = name + annotation(": ", hint)
        for name, member in vars(base).items():
            if isinstance(member, property):
                found[name] = name + annotation(": ", member.fget.__annotations__["return"])
            elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
                found[name] = signature(name, getattr(kind, name))
    public = [
        text for name, text in found.items() if name[0] != "_" and name not in INTERNAL_METHODS
    ]
    yield from sorted(public, key=lambda text: "(" in text)


def entry(name: str, item: Any) -> Iterator[str]:
    if inspect.isclass(item):
        body = "\n".join([f"class {name}", *members(item)])
        yield fenced("python", body.replace("\n", "\n    "))
    elif callable(item):
        yield fenced("python", signature(name, item))
    else:
        yield fenced("python", f"{name} = {item!r}")
        return
    yield from described(item)


def api_page() -> Iterator[str]:
    yield "# Python API"
    yield f"These are all the public names. [From Python](python.md) introduces them. {NOTICE}"
    for suffix in MODULES:
        module = import_module(f"extremal{suffix}")
        yield f"## {module.__name__}"
        yield prose(module.__doc__.split("\n\n")[0])
        for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name)):
            yield f"### {module.__name__.rpartition('.')[2]}.{name}"
            yield from entry(name, getattr(module, name))


def theory_stub() -> Iterator[str]:
    """A decorator cannot tell a type checker how it changes each parameter, so a stub does."""
    imports, definitions = set(), []
    for name in theory.__all__:
        item = getattr(theory, name)
        if not hasattr(item, "exact"):
            imports.add(f"from {item.__module__} import {name} as {name}")
            continue
        # Only complex input gives a complex answer, so a caller need not rule one out.
        head = signature(f"def {name}", item, packed=True)
        definitions.append(f"{head.replace('| ComplexEnclosure', '| Any')}: ...")
        returned = item.exact.__annotations__["return"]
        if inspect.isclass(kind := typing.get_origin(returned)) and issubclass(kind, tuple):
            imports.add(f"from {kind.__module__} import {kind.__name__}")
    yield "# Generated by `python docs/tools/reference.py`."
    yield "from collections.abc import Iterable, Sequence\nfrom fractions import Fraction"
    yield "from typing import Any"
    yield "\n".join(
        [
            "from extremal.notation.reading import Floats, Number, Numbers",
            "from extremal.results.complex_enclosure import ComplexEnclosure",
            "from extremal.results.enclosure import Enclosure",
            *sorted(imports),
        ]
    )
    yield "\n".join(["__all__ = [", *(f'    "{name}",' for name in theory.__all__), "]"])
    yield "\n".join(definitions)


def main() -> None:
    files = {
        DOCS / "commands.md": commands_page(),
        DOCS / "api.md": api_page(),
        STUB: theory_stub(),
    }
    for path, blocks in files.items():
        text = "\n\n".join(blocks) + "\n"
        if "--check" not in sys.argv:
            path.write_text(text, encoding="utf-8")
        elif path.read_text(encoding="utf-8") != text:
            sys.exit(f"{path.name} is stale. Run: python docs/tools/reference.py")


if __name__ == "__main__":
    main()
