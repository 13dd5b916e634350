"""The public API has precise types, and the formulas return what theirs say."""

import dataclasses
import doctest
import inspect
import re
import typing
from fractions import Fraction
from importlib import import_module

import pytest

from extremal import ComplexEnclosure, Enclosure, StepResponse, step, theory

MODULES = ["", ".compat", ".reference", ".testing", ".strategies", ".theory"]
# A problem or a result as JSON. Its keys depend on its task, and the corpus's schema states them.
JSON_OBJECT = re.compile(r"(Mapping|dict)\[str, (typing\.)?Any\]")
EXCEPTIONS = {
    "Enclosure.to_mpmath -> Any",  # mpmath has no types
    "as_json -> Any",  # the shape follows the argument's; `json.loads` is typed so too
    # Several channels give nested lists. In a union, they would make `info["Peak"]` a type error.
    "step_info -> StepInfo | Any",
    "step_info -> dict[str, float] | Any",
}
FORMULAS = {name: f for name in theory.__all__ if hasattr(f := getattr(theory, name), "exact")}


def annotations(name, item):
    """Each place that needs a type, with the text of that type."""
    if inspect.isclass(item):
        for base in (base for base in item.__mro__ if base.__module__.startswith("extremal")):
            if dataclasses.is_dataclass(base) or issubclass(base, tuple):
                yield from ((f"{name}.{k}:", x) for k, x in inspect.get_annotations(base).items())
            for key, member in vars(base).items():
                member = getattr(member, "fget", None) or getattr(member, "__func__", member)
                if inspect.isfunction(member):
                    yield from annotations(f"{name}.{key}", member) if key[0] != "_" else ()
    elif callable(item):
        signature = inspect.signature(item)
        yield f"{name} ->", signature.return_annotation
        for each in signature.parameters.values():
            if each.kind is each.VAR_KEYWORD and "Unpack[" not in str(each.annotation):
                yield f"{name}(**{each.name}):", "Any"
            elif each.name not in ("self", "cls"):
                yield f"{name}({each.name}):", each.annotation


def imprecise(name, item):
    for place, annotation in annotations(name, item):
        text = "Any" if annotation is inspect.Signature.empty else str(annotation)
        if re.search(r"\bAny\b", JSON_OBJECT.sub("", text)) and "._" not in place:
            yield f"{place} {text.replace('typing.', '')}"


def test_no_public_signature_has_any_or_unnamed_keywords():
    modules = [import_module(f"extremal{suffix}") for suffix in MODULES]
    found = {x for m in modules for name in m.__all__ for x in imprecise(name, getattr(m, name))}
    assert found == EXCEPTIONS


def test_every_public_annotation_can_be_resolved_at_run_time():
    modules = [import_module(f"extremal{suffix}") for suffix in MODULES]
    items = [getattr(module, name) for module in modules for name in module.__all__]
    classes = [*filter(inspect.isclass, items)]
    methods = [m for c in classes for name, m in inspect.getmembers(c) if name[0] != "_"]
    functions = [*filter(inspect.isfunction, items + methods)]
    hints = {item: typing.get_type_hints(item) for item in classes + functions}
    assert hints[step]["digits"] is int and "ax" in hints[StepResponse.plot]


def test_each_kind_of_imprecision_is_found():
    def loose(a, b: list[typing.Any], c: dict[str, typing.Any], **rest: int) -> None: ...

    assert list(imprecise("f", loose)) == ["f(a): Any", "f(b): list[Any]", "f(**rest): Any"]


PROGRAM = """
import extremal
from extremal import compat, theory

overshoot = extremal.step_info("1/(s+1)")["Overshoot"]
peak: float = compat.step_info("1/(s+1)")["Peak"]
time = float(theory.optimal_time([1, 6, 11, 6]))
is_positive = theory.resultant([1, 3, 2], [1, 4]) > 0
names = theory.__all__
extremal.step("1/(s+1)", digits="many")
"""


@pytest.mark.slow
def test_mypy_takes_a_users_program_and_finds_its_one_mistake(tmp_path):
    mypy = pytest.importorskip("mypy.api")
    options = ["--config-file=", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
    report = mypy.run([*options, "-c", PROGRAM])[0]
    assert re.findall(r":(\d+): error", report) == ["10"]


def has_type(value, kind, number=None):
    """`number` is what a named tuple's type variable stands for."""
    origin, parts = typing.get_origin(kind) or kind, typing.get_args(kind)
    if isinstance(kind, typing.TypeVar):
        return has_type(value, number)
    if not isinstance(origin, type) or origin is type(int | None):
        return any(has_type(value, part, number) for part in parts)
    if not isinstance(value, origin):
        return False
    if hasattr(origin, "_fields"):
        inner = number if isinstance(parts[0], typing.TypeVar) else parts[0]
        fields = zip(value, origin.__annotations__.values(), strict=True)
        return all(has_type(x, hint, inner) for x, hint in fields)
    return not parts or all(has_type(x, parts[0], number) for x in value)


@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_returns_its_stated_type_in_its_examples(name):
    formula, returned = FORMULAS[name], []
    names = vars(inspect.getmodule(formula)) | {"Fraction": Fraction}
    names |= {"Enclosure": Enclosure, "ComplexEnclosure": ComplexEnclosure}
    stated = eval(inspect.signature(formula).return_annotation, names)

    def recorded(*arguments, **keywords):
        returned.append(formula(*arguments, **keywords))
        return returned[-1]

    for example in doctest.DocTestParser().get_examples(formula.__doc__):
        if example.exc_msg is None:
            exec(example.source, names := names | {name: recorded})
    assert returned and all(has_type(value, stated) for value in returned)
    assert not has_type([returned[0]], stated)
