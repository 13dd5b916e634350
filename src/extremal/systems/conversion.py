"""The one reader of a system in any form, with the keywords that every analysis shares."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any

from flint import fmpq

from extremal.errors import InputError, UndecidedError, blaming, quoted
from extremal.notation.reading import (
    Floats,
    entries,
    read_complex,
    read_complexes,
    read_count,
    read_real,
    split_list,
)
from extremal.notation.syntax import FUNCTIONS
from extremal.numbers.complex import Complex
from extremal.numbers.real import ONE, Exact, is_zero, sign
from extremal.systems import files, objects
from extremal.systems.expression import read_array, read_expression
from extremal.systems.models import Model, TransferMatrix, as_scalar, as_vector, with_sample_time
from extremal.systems.sampling import zero_order_hold
from extremal.systems.state_space import StateSpace
from extremal.systems.transfer import UNSPECIFIED, TransferFunction, derived
from extremal.systems.values import Value

Channels = list[list[TransferFunction]]  # by output, then by input

_ARRAY_SYNTAX = re.compile(r"\b(conv|poly)\s*\(|\]'|[*/]\s*\[[^\]]*[\s,;]|\]\s*[*/]")
_PARTS = {2: ("num", "den"), 3: ("zeros", "poles", "gain"), 4: ("A", "B", "C", "D")}


def read_channels(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: Any
) -> Channels:
    """Every channel of a system. With `controller`, the unity feedback loop around both.

    The keywords are the fields of `SystemReader.of`.
    """
    return SystemReader.of(floats, **keywords).channels(system, controller)


def read_system(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: Any
) -> TransferFunction:
    """A system of one input and one output."""
    return SystemReader.of(floats, **keywords).channels(system, controller, single=True)[0][0]


def read_open_loop(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: Any
) -> TransferFunction:
    """The system times the controller, if there is one, with no loop closed around them."""
    reader = SystemReader.of(floats, **keywords)
    return reader.channels(system, controller, single=True, closed=False)[0][0]


def complex_coefficients(
    system: object, floats: Floats = "binary", params: object = None
) -> tuple[Sequence[Complex], Sequence[Complex]] | None:
    """(num, den), if the system is given so and a coefficient is not real."""
    if not isinstance(system, tuple | list) or len(system) != 2:
        return None
    if any(isinstance(part, Iterator) for part in system):  # it may be half read
        return None
    reader = SystemReader.of(floats, params=params)
    try:
        num, den = (read_complexes(reader.listed(part), floats) for part in system)
        return None if all(is_zero(c.imag) for c in (*num, *den)) else (num, den)
    except (InputError, UndecidedError):  # `read_system` says what is wrong
        return None


def read_described(problem: Mapping[str, Any]) -> TransferFunction:
    """The system of a result's `problem`: the inverse of `TransferFunction.describe`."""
    if "system" in problem:
        return read_system(read_expression(problem["system"]))  # typed text, and never a path
    if "ss_a" in problem:
        a, b, c = (problem[key] for key in ("ss_a", "ss_b", "ss_c"))
        a, order = split_list(a) if isinstance(a, str) else a, max(len(entries(b)), 1)
        return read_system(
            ([a[k : k + order] for k in range(0, len(a), order)], b, c, problem["ss_d"])
        )
    system = read_system((problem["num"], problem["den"]), dt=problem.get("dt"))
    if "loop_num" in problem:
        loop = read_system((problem["loop_num"] or (), problem["den"]), delay=problem["loop_delay"])
        if not loop.has_dead_time:
            raise InputError("must be positive", "loop_delay")
        return replace(read_system(system, delay=problem["delay"]), loop=loop)
    controller = read_expression(problem["controller"]) if problem.get("controller") else None
    return read_system(
        system, "binary", controller, zoh=problem.get("zoh"), delay=problem.get("delay")
    )


@dataclass(frozen=True, slots=True)
class SystemReader:
    floats: Floats
    names: Mapping[str, Value]
    dt: Exact | None = None
    zoh: Exact | None = None
    delay: Exact | None = None
    input: object = None
    output: object = None

    @staticmethod
    def of(
        floats: Floats = "binary",
        *,
        dt: object = None,
        zoh: object = None,
        delay: object = None,
        params: object = None,
        input: object = None,
        output: object = None,
    ) -> SystemReader:
        """`input` and `output` count from 1. A `dt` of 0 is continuous time, and True is 1."""
        if dt is zoh is delay is params is None:
            return SystemReader(floats, {}, input=input, output=output)
        with blaming("params"):
            reader = SystemReader(floats, _read_params(params, floats))
        times: dict[str, Exact | None] = {}
        for name, value in (
            ("dt", int(dt) if isinstance(dt, bool) else dt),
            ("zoh", zoh),
            ("delay", delay),
        ):
            if value is not None:
                with blaming(name):
                    time = read_real(as_scalar(reader.resolved(value)), floats)
                    if sign(time) < (name == "zoh"):
                        raise InputError("must be positive")
                    times[name] = None if is_zero(time) else time
        if times.get("dt") is not None and zoh is not None:
            raise InputError("a system that has a sample time cannot be sampled again", "zoh")
        return replace(reader, input=input, output=output, **times)  # type: ignore[arg-type]

    def resolved(self, part: Any) -> Any:
        """A list or a matrix, read here if it is a file or uses constants, conv or poly."""
        if files.is_path(part):
            return files.read_matrix_file(part, self.floats)
        if isinstance(part, str) and part.strip() and (self.names or _ARRAY_SYNTAX.search(part)):
            return read_array(part, self.names)
        if self.names and isinstance(part, list | tuple):
            return [
                as_scalar(self.resolved(x)) if isinstance(x, str) else self.resolved(x)
                for x in part
            ]
        return part

    def listed(self, part: Any) -> Any:
        return as_vector(self.resolved(part))

    def model(self, system: Any, implied: Exact | None = None) -> Model:
        """The model, in z with the sample time `implied` if it is only lists of numbers."""
        if isinstance(system, TransferFunction | StateSpace | TransferMatrix):
            return system
        if isinstance(system, tuple) and (hasattr(system, "dt") or hasattr(system, "delay")):
            return objects.from_object(system, self.floats)  # named, so not (zeros, poles, gain)
        if isinstance(system, tuple | list) or (
            getattr(system, "ndim", None) == 2 and len(system) == 2
        ):
            # Bare numbers in a list would be samples of a response.
            if not isinstance(system, tuple) and not any(isinstance(x, Iterable) for x in system):
                raise InputError(f"give {objects.FORMS}")
            parts = []
            for name, part in zip(_PARTS.get(len(system), ()), system, strict=False):
                with blaming(name):
                    parts.append(self.resolved(part))
            return with_sample_time(objects.from_parts(parts, self.floats), implied)
        if files.is_path(system):
            return self._by_default(files.read_model_file(system, self.floats), implied)
        if isinstance(system, Mapping):
            variables = {}
            for name in objects.model_variables(system):
                with blaming(name):
                    variables[name] = self.resolved(system[name])
            return self._by_default(objects.from_variables(variables, self.floats), implied)
        if isinstance(system, str):
            return read_expression(system, self.names, self.dt)
        if isinstance(system, Number | fmpq):
            return TransferFunction.constant(read_real(system, self.floats))
        if hasattr(system, "free_symbols"):  # SymPy
            model = read_expression(
                str(system.to_expr() if hasattr(system, "to_expr") else system), self.names, self.dt
            )
            period = getattr(system, "sampling_time", None)
            return with_sample_time(model, read_real(period, self.floats) if period else None)
        return objects.from_object(system, self.floats)

    @staticmethod
    def _by_default(model: Model, implied: Exact | None) -> Model:
        """A model from variables is in z if they or the caller say so."""
        has_own = getattr(model, "dt", None) is not None
        return model if has_own else with_sample_time(model, implied)

    def channels(
        self, system: object, controller: object = None, single: bool = False, closed: bool = True
    ) -> Channels:
        try:
            with blaming("system"):
                model = self.model(system, self.dt)
                if not all(model.shape):
                    raise InputError("the system has no input or no output")
                outputs, inputs = self.chosen(model)
                if (single or controller is not None) and len(outputs) * len(inputs) > 1:
                    raise InputError(
                        f"the model has {_counted(model.shape[1], 'input')} and "
                        f"{_counted(model.shape[0], 'output')}; choose one input and one output"
                    )
                found = [[self._plant(model.channel(i, j)) for j in inputs] for i in outputs]
            if controller is not None:
                with blaming("controller"):
                    found = [[self._controlled(found[0][0], controller, closed)]]
            return [[_finished(function) for function in row] for row in found]
        except UndecidedError:
            raise InputError("a coefficient cannot be told from zero", "system") from None

    def chosen(self, model: Model) -> tuple[list[int], list[int]]:
        """The outputs and the inputs that are asked for, counted from 0."""

        def among(choice: object, name: str, count: int) -> list[int]:
            if choice is None:
                return list(range(count))
            if isinstance(choice, int) and not 1 <= choice <= count:
                raise InputError(f"the model has {_counted(count, name)}, counted from 1", name)
            return [read_count(choice, name, 1, count) - 1]

        return among(self.output, "output", model.shape[0]), among(
            self.input, "input", model.shape[1]
        )

    def _plant(self, function: TransferFunction) -> TransferFunction:
        if self.dt is not None:
            with blaming("dt"):
                if function.dt is None and not function.is_static:
                    raise InputError(
                        "the system is in continuous time; write it in z, or sample it"
                    )
                unit = replace(TransferFunction.constant(1), dt=self.dt)
                function = replace(function, dt=function.timebase_with(unit))
        if self.delay is not None:
            with blaming("delay"):
                later = function.delayed(self.delay)
                samples = later.order - function.order
                function = derived(later, f"({{}})/z^{samples}", function)
        if self.zoh is not None:
            with blaming("zoh"):
                return zero_order_hold(function, self.zoh)
        return function

    def _controlled(self, plant: TransferFunction, given: object, closed: bool) -> TransferFunction:
        model = self.model(given, plant.dt)
        if model.shape != (1, 1):
            raise InputError("one input and one output are needed")
        controller = model.channel(0, 0)
        loop = derived(controller * plant, "({})*({})", controller, plant)
        if not closed:
            return loop
        result = derived(loop.closed_loop(), "feedback({}, 1)", loop)
        source = plant.source or {}
        if (
            result.source
            and not controller.source
            and "zoh" in source
            and "controller" not in source
        ):
            typed = replace(controller, dt=loop.dt).typed()
            return replace(result, source={**source, "controller": typed})
        return result


def _finished(function: TransferFunction) -> TransferFunction:
    if sign(function.delay) < 0:
        raise InputError("the system's delay is negative", "system")
    return replace(function, dt=ONE) if function.dt is UNSPECIFIED else function


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _read_params(params: object, floats: Floats) -> dict[str, Value]:
    if params is None:
        return {}
    if not isinstance(params, Mapping):
        raise InputError("a dictionary from names to numbers is needed")
    names: dict[str, Value] = {}
    for name, value in params.items():
        if not isinstance(name, str) or not name.isidentifier() or name in {"s", "z", *FUNCTIONS}:
            raise InputError(f"{quoted(name)} cannot be the name of a constant")
        try:
            # A value may use the constants before it, and may be an array.
            is_text = isinstance(value, str)
            names[name] = read_array(value, names) if is_text else read_complex(value, floats)
        except InputError as error:
            raise InputError(f"{name}: {error.cause}") from None
    return names
