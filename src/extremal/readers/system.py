"""The one reader of a system in any form, with the keywords that every analysis shares.

The readers of typed models and of files are imported when they are needed, as they load slowly.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import TYPE_CHECKING, Any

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
from extremal.readers import objects
from extremal.readers.models import as_scalar, as_vector, with_sample_time
from extremal.readers.paths import is_path
from extremal.systems import interconnection
from extremal.systems.transfer import UNSPECIFIED, Channels, Model, TransferFunction

if TYPE_CHECKING:
    from extremal.readers.typed.values import Array, Value

_ARRAY_SYNTAX = re.compile(r"\b(conv|poly)\s*\(|\]'|[*/]\s*\[[^\]]*[\s,;]|\]\s*[*/]")
_PARTS = {2: ("num", "den"), 3: ("zeros", "poles", "gain"), 4: ("A", "B", "C", "D")}


def read_channels(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: Any
) -> Channels:
    """Every channel of a system. With `controller`, the unity feedback loop around both.

    The keywords are those of `SystemReader`.
    """
    return SystemReader(floats, **keywords).channels(system, controller)


def read_system(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: Any
) -> TransferFunction:
    """A system of one input and one output."""
    return SystemReader(floats, **keywords).channels(system, controller, single=True)[0][0]


def read_open_loop(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: Any
) -> TransferFunction:
    """The system times the controller, if there is one, with no loop closed around them."""
    reader = SystemReader(floats, **keywords)
    return reader.channels(system, controller, single=True, closed=False)[0][0]


def complex_coefficients(
    system: object, floats: Floats = "binary", params: object = None
) -> tuple[Sequence[Complex], Sequence[Complex]] | None:
    """(num, den), if the system is given so and a coefficient is not real."""
    if not isinstance(system, tuple | list) or len(system) != 2:
        return None
    if any(isinstance(part, Iterator) for part in system):  # it may be half read
        return None
    reader = SystemReader(floats, params=params)
    try:
        num, den = (read_complexes(reader.listed(part, "system"), floats) for part in system)
        return None if all(is_zero(c.imag) for c in (*num, *den)) else (num, den)
    except (InputError, UndecidedError):  # `read_system` says what is wrong
        return None


def read_described(problem: Mapping[str, Any]) -> TransferFunction:
    """The system of a result's `problem`: the inverse of `TransferFunction.describe`."""
    if "system" in problem:
        return read_system(_typed_model(problem["system"]))  # typed text, and never a path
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
    controller = _typed_model(problem["controller"]) if problem.get("controller") else None
    return read_system(
        system, "binary", controller, zoh=problem.get("zoh"), delay=problem.get("delay")
    )


class SystemReader:
    """`input` and `output` count from 1. A `dt` of 0 is continuous time, and True is 1."""

    def __init__(
        self,
        floats: Floats = "binary",
        *,
        dt: object = None,
        zoh: object = None,
        delay: object = None,
        params: object = None,
        input: object = None,
        output: object = None,
    ) -> None:
        self.floats, self.input, self.output = floats, input, output
        self.names = {} if params is None else _read_params(params, floats)
        self.dt = None if dt is None else self._time(int(dt) if isinstance(dt, bool) else dt, "dt")
        self.zoh = None if zoh is None else self._time(zoh, "zoh")
        self.delay = None if delay is None else self._time(delay, "delay")
        if self.dt is not None and zoh is not None:
            raise InputError("a system that has a sample time cannot be sampled again", "zoh")

    def _time(self, value: object, name: str) -> Exact | None:
        with blaming(name):
            time = read_real(as_scalar(self.resolved(value, name)), self.floats)
            if sign(time) < (name == "zoh"):
                raise InputError("must be positive")
            return None if is_zero(time) else time

    def resolved(self, part: Any, name: str) -> Any:
        """The argument `name`, read here if it is a file or uses constants, conv or poly."""
        if isinstance(part, (list, tuple)):
            return [self._entry(x, name) for x in part] if self.names else part
        with blaming(name):
            if is_path(part):
                from extremal.readers.files import read_matrix_file

                return read_matrix_file(part, self.floats)
            is_text = isinstance(part, str) and part.strip()
            if is_text and (self.names or _ARRAY_SYNTAX.search(part)):
                return _typed_array(part, self.names)
        return part

    def _entry(self, entry: object, name: str) -> Any:
        with blaming(name):
            read = self.resolved(entry, name)
            return as_scalar(read) if isinstance(entry, str) else read

    def listed(self, part: Any, name: str) -> Any:
        return as_vector(self.resolved(part, name))

    def model(self, system: Any, implied: Exact | None = None) -> Model:
        """The model, in z with the sample time `implied` if it is only lists of numbers."""
        if isinstance(system, tuple) and (hasattr(system, "dt") or hasattr(system, "delay")):
            return objects.from_object(system, self.floats)  # named, so not (zeros, poles, gain)
        if isinstance(system, (tuple, list)) or (
            getattr(system, "ndim", None) == 2 and len(system) == 2
        ):
            # Bare numbers in a list would be samples of a response.
            if not isinstance(system, tuple) and not any(isinstance(x, Iterable) for x in system):
                raise InputError(f"give {objects.FORMS}")
            parts = list(map(self.resolved, system, _PARTS.get(len(system), ())))
            return with_sample_time(objects.from_parts(parts, self.floats), implied)
        if isinstance(system, Model):
            return system
        if is_path(system):
            from extremal.readers.files import read_model_file

            return self._by_default(read_model_file(system, self.floats), implied)
        if isinstance(system, Mapping):
            names = objects.model_variables(system)
            variables = {name: self.resolved(system[name], name) for name in names}
            return self._by_default(objects.from_variables(variables, self.floats), implied)
        if isinstance(system, str):
            return _typed_model(system, self.names, self.dt)
        if isinstance(system, Number | fmpq):
            return TransferFunction.constant(read_real(system, self.floats))
        if hasattr(system, "free_symbols"):  # SymPy
            model = _typed_model(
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
                if 0 in model.shape:
                    raise InputError("the system has no input or no output")
                outputs, inputs = self.chosen(model)
                if (single or controller is not None) and len(outputs) * len(inputs) > 1:
                    raise InputError(
                        f"the model has {_counted(model.shape[1], 'input')} and "
                        f"{_counted(model.shape[0], 'output')}; choose one input and one output"
                    )
                return [
                    [self._finished(model.channel(i, j), controller, closed) for j in inputs]
                    for i in outputs
                ]
        except UndecidedError:
            raise InputError("a coefficient cannot be told from zero", "system") from None

    def chosen(self, model: Model) -> tuple[range, range]:
        """The outputs and the inputs that are asked for, counted from 0."""
        outputs, inputs = model.shape
        return _among(self.output, "output", outputs), _among(self.input, "input", inputs)

    def _finished(
        self, function: TransferFunction, controller: object, closed: bool
    ) -> TransferFunction:
        """One channel with its sample time, delay, hold and controller, in that order."""
        if self.dt is not None:
            with blaming("dt"):
                if function.dt is None and not function.is_static:
                    raise InputError(
                        "the system is in continuous time; write it in z, or sample it"
                    )
                function.timebase_with(TransferFunction.constant(1).with_sample_time(self.dt))
                function = function.with_sample_time(self.dt)
        if self.delay is not None:
            with blaming("delay"):
                function = interconnection.delayed(function, self.delay)
        if self.zoh is not None:
            from extremal.systems.sampling import zero_order_hold

            with blaming("zoh"):
                function = zero_order_hold(function, self.zoh)
        if controller is not None:
            with blaming("controller"):
                model = self.model(controller, function.dt)
                if model.shape != (1, 1):
                    raise InputError("one input and one output are needed")
                join = interconnection.closed_loop if closed else interconnection.open_loop
                function = join(model.channel(0, 0), function)
        if sign(function.delay) < 0:
            raise InputError("the system's delay is negative")
        return function.with_sample_time(ONE) if function.dt is UNSPECIFIED else function


def _among(choice: object, name: str, count: int) -> range:
    if choice is None:
        return range(count)
    if isinstance(choice, int) and not 1 <= choice <= count:
        raise InputError(f"the model has {_counted(count, name)}, counted from 1", name)
    number = read_count(choice, name, 1, count)
    return range(number - 1, number)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _read_params(params: object, floats: Floats) -> dict[str, Value]:
    if not isinstance(params, Mapping):
        raise InputError("a dictionary from names to numbers is needed", "params")
    names: dict[str, Value] = {}
    for name, value in params.items():
        if not isinstance(name, str) or not name.isidentifier() or name in {"s", "z", *FUNCTIONS}:
            raise InputError(f"{quoted(name)} cannot be the name of a constant", "params")
        try:
            # A value may use the constants before it, and may be an array.
            is_text = isinstance(value, str)
            names[name] = _typed_array(value, names) if is_text else read_complex(value, floats)
        except InputError as error:
            raise InputError(f"{name}: {error.cause}", "params") from None
    return names


def _typed_model(
    text: str, names: Mapping[str, Value] | None = None, dt: Exact | None = None
) -> Model:
    from extremal.readers.typed.expression import read_expression

    return read_expression(text, names, dt)


def _typed_array(text: str, names: Mapping[str, Value]) -> Array:
    from extremal.readers.typed.expression import read_array

    return read_array(text, names)
