"""An optimisation problem, read from text and Python values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from flint import fmpq

from extremal.errors import InputError, blaming, quoted
from extremal.notation.reading import Floats, entries, read_real
from extremal.notation.syntax import Node, names_in, normalise, parse
from extremal.notation.writing import exact_text
from extremal.numbers.real import Exact, sign
from extremal.optimization import responses
from extremal.optimization.parameters import Parameter, read_parameters
from extremal.optimization.rational import Algebra, Ratio
from extremal.optimization.responses import Response

MAX_CONSTRAINTS = 20
_LEFT_SIDE = re.compile(r"\s*[^\W\d]\w*\s*(\(\s*s\s*\)\s*)?=")
_RELATION = re.compile(r"(<=|>=|=<|=>|[<>≤≥]|=+)")
_CONSTANTS = {"pi", "e"}
_SPELLINGS = {name.lower(): name for name in responses.QUANTITIES}
_UNSUPPORTED = {"risetime", "peaktime", "settlingmin", "settlingmax", "steadystatevalue"}


@dataclass(frozen=True, slots=True)
class Constraint:
    """direction * (subject - level) <= 0. The subject is a quantity's name, or a formula."""

    subject: str | Ratio
    direction: int
    level: Exact
    strict: bool


@dataclass(frozen=True, slots=True)
class Specification:
    """`objective` is a quantity's name or a formula. `direction` 1 minimises, -1 maximises."""

    parameters: Sequence[Parameter]
    algebra: Algebra
    response: Response
    objective: str | Ratio
    direction: int
    constraints: Sequence[Constraint]
    band: Exact
    described: Mapping[str, Any]

    @property
    def ranged(self) -> list[Parameter]:
        return [parameter for parameter in self.parameters if not parameter.is_fixed]


def read_specification(given: Mapping[str, Any], floats: Floats) -> Specification:
    """From the arguments of `optimize`, which are also the keys of a result's `problem`."""
    with blaming("params"):
        parameters = read_parameters(given["params"], floats)
    system = _system_texts(given, floats)
    goals = [key for key in ("minimize", "maximize") if given.get(key) is not None]
    if len(goals) != 1:
        raise InputError("give exactly one of minimize and maximize", "minimize")
    is_step = not (given.get("transient") or "initial" in system)
    reader = _Reader(parameters, is_step)
    trees = {key: [reader.tree(text, key) for text in texts] for key, texts in system.items()}
    objective = reader.subject(_text(given[goals[0]], goals[0]), goals[0])
    subject_to = given.get("subject_to") or ()
    listed = list(subject_to) if isinstance(subject_to, list | tuple) else [subject_to]
    listed = [_text(text, "subject_to") for text in listed]
    with blaming("subject_to"):
        comparisons = [part for text in listed for part in reader.comparisons(text)]
        if len(comparisons) > MAX_CONSTRAINTS:
            raise InputError(f"past the limit of {MAX_CONSTRAINTS} constraints")
    algebra = reader.algebra()
    band = _read_band(given.get("settling_threshold"), floats)
    described = {key: t[0] if key in ("system", "controller") else t for key, t in system.items()}
    described |= {"transient": not is_step, "params": {p.name: p.text() for p in parameters}}  # type: ignore[dict-item]
    described |= {goals[0]: objective if isinstance(objective, str) else given[goals[0]].strip()}
    described |= {"subject_to": listed, "settling_threshold": exact_text(band)}
    with blaming(goals[0]):
        goal = objective if isinstance(objective, str) else algebra.ratio(objective)
    with blaming("subject_to"):
        constraints = [_constraint(algebra, *comparison) for comparison in comparisons]
    response = _response(algebra, trees, is_step)
    direction = 1 if goals[0] == "minimize" else -1
    return Specification(
        parameters, algebra, response, goal, direction, constraints, band, described
    )


def _text(value: object, argument: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"text is needed, not {quoted(value)}", argument)
    return value.strip()


def _system_texts(given: Mapping[str, Any], floats: Floats) -> dict[str, list[str]]:
    keys = ("system", "num", "den", "initial", "controller")
    parts = {key: given[key] for key in keys if given.get(key) is not None}
    pair = parts.get("system")
    if isinstance(pair, tuple | list) and len(pair) == 2 and parts.keys().isdisjoint(keys[1:4]):
        parts["num"], parts["den"] = parts.pop("system")
    ways = ({"system"}, {"den"}, {"num", "den"}, {"den", "initial"})
    if set(parts) - {"controller"} not in ways:
        raise InputError(
            "give the system in one way: an expression, num and den, or den and initial"
        )
    if "controller" in parts and ("initial" in parts or given.get("transient")):
        raise InputError("is for a step response, not a transient", "controller")
    texts = {}
    for key, value in parts.items():
        with blaming(key):
            if key in ("system", "controller"):
                text = _text(str(value) if hasattr(value, "free_symbols") else value, key)
                left = _LEFT_SIDE.match(text[:200])
                texts[key] = [text[left.end() if left else 0 :].removesuffix(";").strip()]
            else:
                texts[key] = [_entry_text(entry, floats) for entry in entries(value)]
            if not 0 < len(texts[key]) <= responses.MAX_ORDER + 1:
                raise InputError(f"needs from 1 to the limit of {responses.MAX_ORDER + 1} entries")
    return texts


def _entry_text(entry: object, floats: Floats) -> str:
    if isinstance(entry, str) or hasattr(entry, "free_symbols"):
        return str(entry).strip()
    return exact_text(read_real(entry, floats))


def _read_band(threshold: object, floats: Floats) -> Exact:
    with blaming("settling_threshold"):
        band = fmpq(1, 50) if threshold is None else read_real(threshold, floats)
        if not (sign(band) > 0 and sign(1 - band) > 0):
            raise InputError("must be between 0 and 1, such as 0.02")
    return band


class _Reader:
    """Parses every expression, so that one algebra can be made for them all."""

    def __init__(self, parameters: Sequence[Parameter], is_step: bool) -> None:
        self._parameters, self._is_step = parameters, is_step
        self._names = [parameter.name for parameter in parameters]
        self._trees: list[Node] = []
        self._quantities = responses.STEP_QUANTITIES if is_step else responses.TRANSIENT_QUANTITIES

    def tree(self, text: str, argument: str) -> Node:
        with blaming(argument):
            tree = parse(text)
            allowed = {*self._names, *_CONSTANTS} | (
                {"s"} if argument in ("system", "controller") else set()
            )
            if unknown := sorted(names_in(tree) - allowed):
                raise InputError(self._unknown(unknown[0], argument))
        self._trees.append(tree)
        return tree

    def _unknown(self, name: str, argument: str) -> str:
        if name == "s":
            return "s belongs only in a transfer function's expression"
        if argument not in ("minimize", "maximize", "subject_to"):
            return f"{quoted(name)} has no value; give it as a parameter, such as {name[:40]}=1..2"
        if _spelling(name) in self._quantities:
            return f"{_spelling(name)} must stand alone, not inside an expression"
        kind = "a step response" if self._is_step else "a transient"
        known = _spelling(name) or name.lower().replace("_", "") in _UNSUPPORTED
        close = [] if known else get_close_matches(name, [*self._quantities, *self._names], 1)
        advice = (
            f"did you mean {close[0]}?" if close else f"those are {', '.join(self._quantities)}"
        )
        return (
            f"{quoted(name)} is neither a parameter nor a quantity to optimise for {kind}; {advice}"
        )

    def subject(self, text: str, argument: str) -> str | Node:
        """A quantity's name, or the tree of a formula."""
        name = _spelling(text) if text.strip() not in self._names else None
        return name if name is not None and name in self._quantities else self.tree(text, argument)

    def comparisons(self, text: str) -> Iterator[tuple[str | Node, str | Node, bool]]:
        """The smaller side, the larger side, and whether they must differ."""
        pieces = [piece.strip() for piece in _RELATION.split(normalise(text))]
        if len(pieces) < 3 or any(not relation.strip("=") for relation in pieces[1::2]):
            raise InputError(f"{quoted(text)} is not an inequality such as Overshoot<=5")
        if any(_spelling(piece) in responses.PERCENTAGES for piece in pieces):
            pieces = [piece.removesuffix("%") for piece in pieces]
        sides = [self.subject(piece, "subject_to") for piece in pieces[::2]]
        for (left, right), relation in zip(pairwise(sides), pieces[1::2], strict=True):
            pair = (left, right) if "<" in relation or relation == "≤" else (right, left)
            yield *pair, relation in ("<", ">")

    def algebra(self) -> Algebra:
        used = set().union(*map(names_in, self._trees))
        if unused := [name for name in self._names if name not in used]:
            raise InputError(f"{unused[0]} appears nowhere in the problem", "params")
        fixed = {p.name: p.low for p in self._parameters if p.is_fixed}
        return Algebra([name for name in self._names if name not in fixed], fixed, self._trees)


def _spelling(text: str) -> str | None:
    return _SPELLINGS.get(re.sub(r"[\s_-]", "", text).lower()) if text[:1].isalpha() else None


def _constraint(
    algebra: Algebra, smaller: str | Node, larger: str | Node, strict: bool
) -> Constraint:
    if not isinstance(smaller, str) and not isinstance(larger, str):
        return Constraint(algebra.ratio(smaller) - algebra.ratio(larger), 1, fmpq(0), strict)
    name, level, direction = (
        (smaller, larger, 1) if isinstance(smaller, str) else (larger, smaller, -1)
    )
    assert isinstance(name, str)
    if isinstance(level, str) or not algebra.is_constant(level):
        raise InputError(f"{name} can be compared only with a number")
    return Constraint(name, direction, algebra.number(level), strict)


def _response(algebra: Algebra, trees: Mapping[str, Iterable[Node]], is_step: bool) -> Response:
    parts = {}
    for key, listed in trees.items():
        with blaming(key):
            parts[key] = [algebra.ratio(tree) for tree in listed]
    s = algebra.s
    if "den" in parts and all(c.is_zero() for c in parts["den"]):
        raise InputError("the polynomial is zero", "den")
    if "system" in parts:
        transform = parts["system"][0]
    elif "initial" in parts:
        with blaming("initial"):
            transform = responses.from_initial_values(s, parts["den"], parts["initial"])
    else:
        top = responses.polynomial_in(s, parts.get("num", [s**0]))
        transform = top / responses.polynomial_in(s, parts["den"])
    if "controller" in parts:
        loop = transform * parts["controller"][0]
        transform = loop / (loop + 1)
    return Response(transform.within_limits(), is_step)
