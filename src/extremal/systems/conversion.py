"""Systems as engineers hold them. python-control, SciPy and NumPy are never imported."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Number
from typing import Any

from extremal.errors import InputError, UndecidedError, blaming
from extremal.notation.reading import Floats, entries, read_complexes, read_real, read_reals
from extremal.numbers.real import ONE, sign
from extremal.systems.expression import read_expression
from extremal.systems.polynomials import from_descending, poles_from_roots, polynomial_of
from extremal.systems.state_space import read_state_space
from extremal.systems.transfer import UNSPECIFIED, TransferFunction

Channels = list[list[TransferFunction]]  # by output, then by input

_MATLAB_CALL = re.compile(r"\s*(?:\w+\s*=\s*)?(tf|zpk|ss)\s*(\(.*\))\s*;?\s*", re.DOTALL)
DELAY = "give the delay as a factor exp(-T*s)"
DISCRETE = "give a discrete-time system as an expression in z"
_FORMS = "(num, den), (zeros, poles, gain), (A, B, C, D), an expression in s, or a system object"


def read_channels(
    system: object,
    floats: Floats = "binary",
    controller: object = None,
    *,
    dt: object = None,
    zoh: object = None,
    delay: object = None,
    params: object = None,
    input: object = None,
    output: object = None,
) -> Channels:
    """Every channel of a system. With `controller`, the unity feedback loop around both."""
    for name, value in (("zoh", zoh), ("params", params), ("input", input), ("output", output)):
        if value is not None:
            raise InputError("is not supported", name)
    try:
        with blaming("system"):
            channels = _read(system, floats)
            if not channels or not channels[0]:
                raise InputError("the system has no input or no output")
        if dt is not None:
            with blaming("dt"):
                period = read_real(dt, floats)
                if sign(period) <= 0 or any(g.has_dead_time for row in channels for g in row):
                    raise InputError("must be positive, and the system in z")
                channels = [[replace(g, dt=period) for g in row] for row in channels]
        if delay is not None:
            with blaming("delay"):
                channels = [[g.delayed(read_real(delay, floats)) for g in row] for row in channels]
        if controller is not None:
            with blaming("controller"):
                channels = [[(_only(_read(controller, floats)) * _only(channels)).closed_loop()]]
        return [[replace(g, dt=ONE) if g.dt is UNSPECIFIED else g for g in r] for r in channels]
    except UndecidedError:
        raise InputError("a coefficient cannot be told from zero", "system") from None


def read_system(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: object
) -> TransferFunction:
    """A system of one input and one output. The keywords are those of `read_channels`."""
    with blaming("system"):
        return _only(read_channels(system, floats, controller, **keywords))


def read_open_loop(
    system: object, floats: Floats = "binary", controller: object = None, **keywords: object
) -> TransferFunction:
    """The system times the controller, if there is one, with no loop closed around them."""
    plant = read_system(system, floats, **keywords)
    with blaming("controller"):
        return plant if controller is None else _only(_read(controller, floats)) * plant


def read_described(problem: Mapping[str, Any]) -> TransferFunction:
    """The system of a result's `problem`: the inverse of `TransferFunction.describe`."""
    keywords = {key: problem.get(key) for key in ("controller", "dt", "zoh", "delay")}
    return read_system((problem["num"], problem["den"]), "binary", **keywords)


def _only(channels: Channels) -> TransferFunction:
    if len(channels) != 1 or len(channels[0]) != 1:
        raise InputError("one input and one output are needed here; step_info takes several")
    return channels[0][0]


def _read(system: Any, floats: Floats) -> Channels:
    if isinstance(system, tuple | list):
        return _from_parts(list(system), floats)
    if isinstance(system, TransferFunction):
        return [[system]]
    if isinstance(system, str):
        return _from_text(system, floats)
    if isinstance(system, Number):
        return [[TransferFunction.constant(read_real(system, floats))]]
    if hasattr(system, "free_symbols"):  # SymPy
        if getattr(system, "sampling_time", None):
            raise InputError(DISCRETE)
        return _from_text(str(system.to_expr() if hasattr(system, "to_expr") else system), floats)
    if getattr(system, "ndim", None) == 2 and len(system) == 2:
        return _from_parts(list(system), floats)
    return _from_object(system, floats)


def _from_text(text: str, floats: Floats) -> Channels:
    call = _MATLAB_CALL.fullmatch(text)
    if call is None:
        return [[read_expression(text)]]
    if "delay" in text.lower():
        raise InputError(DELAY)
    parts, count = entries(call[2]), {"tf": 2, "zpk": 3, "ss": 4}[call[1]]
    if len(parts) == count + 1:
        raise InputError(f"{call[1]} is given a sample time; {DISCRETE}")
    if len(parts) != count:
        raise InputError(f"{call[1]} takes {count} arguments")
    return _from_parts(parts, floats)


def _from_object(system: Any, floats: Floats) -> Channels:
    if getattr(system, "dt", None):
        raise InputError(f"the system has a sample time; {DISCRETE}")
    for name in ("delay", "delays", "input_delay", "output_delay", "deadtime"):
        if any(entries(getattr(system, name, ()))):
            raise InputError(DELAY)
    if all(hasattr(system, name) for name in "ABCD"):
        return read_state_space(system.A, system.B, system.C, system.D, floats)
    if hasattr(system, "gain") and hasattr(system, "poles"):
        return [[_from_roots(system.zeros, system.poles, system.gain, floats)]]
    if hasattr(system, "noutputs") and hasattr(system, "num"):
        return [
            [_from_coefficients(num, den, floats) for num, den in zip(nums, dens, strict=True)]
            for nums, dens in zip(system.num, system.den, strict=True)
        ]
    if hasattr(system, "num") and hasattr(system, "den"):
        return _from_parts([system.num, system.den], floats)
    if hasattr(system, "ndim"):
        raise InputError(f"an array of samples has no certified metrics; give {_FORMS}")
    raise InputError(f"a {type(system).__name__} is not a linear system; give {_FORMS}")


def _from_parts(parts: list[Any], floats: Floats) -> Channels:
    # Bare numbers throughout would be samples of a response.
    if not 2 <= len(parts) <= 4 or not any(isinstance(part, Iterable) for part in parts):
        raise InputError(f"give {_FORMS}")
    if len(parts) == 4:
        return read_state_space(parts[0], parts[1], parts[2], parts[3], floats)
    if len(parts) == 3:
        return [[_from_roots(parts[0], parts[1], parts[2], floats)]]
    rows = parts[0] if getattr(parts[0], "ndim", None) == 2 else [parts[0]]
    return [[_from_coefficients(num, parts[1], floats)] for num in rows]


def _from_coefficients(num: object, den: object, floats: Floats) -> TransferFunction:
    with blaming("num"):
        listed = read_reals(num, floats)
        if not listed:
            raise InputError("the list is empty")
        numerator = from_descending(listed)
    with blaming("den"):
        return TransferFunction(numerator, from_descending(read_reals(den, floats)))


def _from_roots(zeros: object, poles: object, gain: object, floats: Floats) -> TransferFunction:
    with blaming("zeros"):
        numerator = polynomial_of(poles_from_roots(read_complexes(zeros, floats)))
    with blaming("gain"):
        numerator = numerator.scaled(read_real(gain, floats))
    with blaming("poles"):
        known = poles_from_roots(read_complexes(poles, floats))
        return TransferFunction(numerator, polynomial_of(known), known)
