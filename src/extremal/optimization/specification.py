"""An optimisation problem, read from text and Python values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from flint import fmpq

from extremal.analysis.step_settings import Convention, Settings
from extremal.entry_points.step_settings import read_settings
from extremal.errors import InputError, blaming, quoted
from extremal.notation.reading import Floats
from extremal.notation.syntax import Node, names_in, normalise, parse
from extremal.numbers.functions import as_rational
from extremal.numbers.real import ONE, Exact, is_zero
from extremal.optimization.models.rational import Algebra, Ratio
from extremal.optimization.parameters import Parameter, read_parameters
from extremal.optimization.plant import PlantText, read_plant
from extremal.optimization.quantities import catalogue, responses
from extremal.optimization.quantities.responses import ParametricSystem

MAX_CONSTRAINTS = 20
_RELATION = re.compile(r"(<=|>=|=<|=>|[<>≤≥]|=+)")
_CONSTANTS = {"pi", "e"}
_SPELLINGS = {name.lower(): name for name in catalogue.QUANTITIES}
_UNSUPPORTED = {
    "settlingmin",
    "settlingmax",
    "steadystatevalue",
    "h2",
    "delaymargin",
    "peakfrequency",
}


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
    response: ParametricSystem
    objective: str | Ratio
    direction: int
    constraints: Sequence[Constraint]
    settings: Settings
    described: Mapping[str, Any]
    has_exact_text: bool  # whether the system at a point is num/den, with coefficients to print

    @property
    def ranged(self) -> list[Parameter]:
        return [parameter for parameter in self.parameters if not parameter.is_fixed]


def read_specification(given: Mapping[str, Any], floats: Floats) -> Specification:
    """From the arguments of `optimize`, which are also the keys of a result's `problem`."""
    with blaming("params"):
        parameters = read_parameters(given["params"], floats)
    plant = read_plant(given, parameters, floats)
    goals = [key for key in ("minimize", "maximize") if given.get(key) is not None]
    if len(goals) != 1:
        raise InputError("give exactly one of minimize and maximize", "minimize")
    is_step = not (given.get("transient") or "initial" in plant.texts)
    dt = _sample_time(plant, parameters)
    reader = _ExpressionReader(parameters, is_step, "s" if dt is None else "z")
    trees = {
        key: [reader.tree(text, key) for text in texts]
        for key, texts in plant.texts.items()
        if plant.model is None or key == "controller"
    }
    objective = reader.subject(_text(given[goals[0]], goals[0]), goals[0])
    subject_to = given.get("subject_to") or ()
    listed = list(subject_to) if isinstance(subject_to, list | tuple) else [subject_to]
    listed = [_text(text, "subject_to") for text in listed]
    with blaming("subject_to"):
        comparisons = [part for text in listed for part in reader.comparisons(text)]
        if len(comparisons) > MAX_CONSTRAINTS:
            raise InputError(f"past the limit of {MAX_CONSTRAINTS} constraints")
    algebra = reader.algebra(plant)
    thresholds = (given.get("settling_threshold"), given.get("rise_limits"))
    names = ("settling_threshold", "rise_limits")
    settings = read_settings(*thresholds, Convention.PYTHON_CONTROL, floats, names)
    described = plant.described
    described |= {"transient": not is_step, "params": {p.name: p.text() for p in parameters}}
    described |= {goals[0]: objective if isinstance(objective, str) else given[goals[0]].strip()}
    described |= {"subject_to": listed, "settling_threshold": settings.text["settling_threshold"]}
    described |= {} if thresholds[1] is None else {"rise_limits": settings.text["rise_limits"]}
    with blaming(goals[0]):
        goal = objective if isinstance(objective, str) else algebra.ratio(objective)
    with blaming("subject_to"):
        constraints = [_constraint(algebra, *comparison) for comparison in comparisons]
    response = _response(algebra, plant, trees, is_step, dt)
    direction = 1 if goals[0] == "minimize" else -1
    uses = [
        (goals[0], goal, direction),
        *(("subject_to", c.subject, c.direction) for c in constraints),
    ]
    for argument, subject, way in uses:
        if isinstance(subject, str):
            with blaming(argument):
                catalogue.check_supported(response, subject, way)
    has_text = response.delay is None and (plant.model is None or not plant.model.source)
    return Specification(
        parameters, algebra, response, goal, direction, constraints, settings, described, has_text
    )


def _text(value: object, argument: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"text is needed, not {quoted(value)}", argument)
    return value.strip()


def _sample_time(plant: PlantText, parameters: Sequence[Parameter]) -> Exact | None:
    """An expression in z has the sample time 1 if none is given, unless z is a parameter."""
    is_parameter = any(parameter.name == "z" for parameter in parameters)
    dt = plant.times.get("dt") if plant.model is None else plant.model.dt
    if dt is not None and is_parameter:
        raise InputError("z cannot name a parameter of a discrete-time system", "params")
    names = plant.names("system", "controller")
    is_in_z = "z" in names and "s" not in names and not is_parameter and plant.model is None
    return ONE if dt is None and is_in_z else dt


class _ExpressionReader:
    """Parses every expression, so that one algebra can be made for them all."""

    def __init__(self, parameters: Sequence[Parameter], is_step: bool, variable: str) -> None:
        self._parameters, self._is_step, self._variable = parameters, is_step, variable
        self._names = [parameter.name for parameter in parameters]
        self._trees: list[Node] = []
        self._quantities = catalogue.STEP_QUANTITIES if is_step else catalogue.TRANSIENT_QUANTITIES

    def tree(self, text: str, argument: str) -> Node:
        with blaming(argument):
            tree = parse(text)
            allowed = {*self._names, *_CONSTANTS} | (
                {self._variable} if argument in ("system", "controller") else set()
            )
            if unknown := sorted(names_in(tree) - allowed):
                raise InputError(self._unknown(unknown[0], argument))
        self._trees.append(tree)
        return tree

    def _unknown(self, name: str, argument: str) -> str:
        if name == self._variable:
            return f"{name} belongs only in a transfer function's expression"
        if name == "s":
            return "the system is in discrete time, so write it in z"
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
        if any(_spelling(piece) in catalogue.PERCENTAGES for piece in pieces):
            pieces = [piece.removesuffix("%") for piece in pieces]
        sides = [self.subject(piece, "subject_to") for piece in pieces[::2]]
        for (left, right), relation in zip(pairwise(sides), pieces[1::2], strict=True):
            pair = (left, right) if "<" in relation or relation == "≤" else (right, left)
            yield *pair, relation in ("<", ">")

    def algebra(self, plant: PlantText) -> Algebra:
        model, used = plant.model, set().union(*map(names_in, self._trees))
        used |= set() if model is None else plant.names()
        if unused := [name for name in self._names if name not in used]:
            raise InputError(f"{unused[0]} appears nowhere in the problem", "params")
        fixed = {p.name: p.low for p in self._parameters if p.is_fixed}
        names = [self._variable, *(name for name in self._names if name not in fixed)]
        parts = () if model is None else (model.numerator, model.denominator)
        return Algebra(names, fixed, self._trees, (c for part in parts for c in part.coefficients))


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


def _response(
    algebra: Algebra,
    plant: PlantText,
    trees: Mapping[str, Iterable[Node]],
    is_step: bool,
    dt: Exact | None,
) -> ParametricSystem:
    parts = {}
    for key, listed in trees.items():
        with blaming(key):
            parts[key] = [algebra.ratio(tree) for tree in listed]
    s, delay = algebra.s, plant.times.get("delay")
    if (model := plant.model) is not None:
        delay = None if is_zero(model.delay) else model.delay
        for key, part in (("num", model.numerator), ("den", model.denominator)):
            parts[key] = [algebra.coefficient(c) for c in reversed(part.coefficients)]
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
    if dt is not None and not is_step:
        raise InputError("a transient in discrete time is not supported; give a step response")
    if dt is not None and delay is not None:
        samples = as_rational(delay / dt)
        if samples is None or samples.q != 1 or samples > responses.MAX_ORDER:
            cause = f"must be a whole number of sample times, up to {responses.MAX_ORDER}"
            raise InputError(cause, "delay")
        transform, delay = transform / s ** int(samples.p), None
    loop = transform * parts["controller"][0] if "controller" in parts else None
    transform = transform if loop is None else loop / (loop + 1)
    return ParametricSystem(transform.within_limits(), is_step, loop, dt, delay)
