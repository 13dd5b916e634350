"""Systems as Python holds them. python-control, SciPy and NumPy are never imported."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, entries, read_real
from extremal.numbers.real import ZERO, Exact, is_zero
from extremal.readers.models import (
    TransferMatrix,
    as_scalar,
    as_vector,
    each_channel,
    from_coefficients,
    from_roots,
    read_sample_time,
    with_sample_time,
)
from extremal.systems.transfer import Model

FORMS = "(num, den), (zeros, poles, gain), (A, B, C, D), an expression in s, or a system object"
_DELAYS = ("InputDelay", "OutputDelay", "IODelay")
_VARIABLES = (*"ABCDE", "num", "den", "Ts", "dt", *_DELAYS)
SAVING = (
    "save the matrices, as in [A,B,C,D,E,Ts] = dssdata(sys); "
    "save('model.mat','A','B','C','D','E','Ts','-v7')"
)


def from_parts(parts: list[Any], floats: Floats) -> Model:
    """(num, den), (zeros, poles, gain) or (A, B, C, D)."""
    if not 2 <= len(parts) <= 4:
        raise InputError(f"give {FORMS}")
    if len(parts) == 4:
        return _state_space(parts, floats)
    if len(parts) == 3:
        return from_roots(parts[0], parts[1], parts[2], floats)
    # As in SciPy, each row of a numerator is one output.
    if getattr(parts[0], "ndim", None) == 2 and len(parts[0]) > 1:
        return TransferMatrix.of([[from_coefficients(num, parts[1], floats)] for num in parts[0]])
    return from_coefficients(parts[0], parts[1], floats)


def _state_space(matrices: Sequence[object], floats: Floats) -> Model:
    from extremal.readers.matrices import read_state_space

    return read_state_space(floats, *matrices)


def model_variables(names: Iterable[Any]) -> list[str]:
    """Those of a file's or a dictionary's names that make up a model.

    A saved workspace holds more. Its `d` may be a damping, and its `ts` a settling time.
    """
    spelled = sorted(name for name in names if isinstance(name, str))
    chosen = []
    for usual in _VARIABLES:
        others = [name for name in spelled if name.lower() == usual.lower()]
        if usual in others:
            chosen.append(usual)
        elif others and (usual == "Ts" or (usual in "DE" and "C" in spelled)):
            raise InputError(f"rename {others[0]} to {usual} if that is meant, or leave it out")
        else:
            chosen += others[:1]
    return chosen


def from_variables(variables: Mapping[Any, Any], floats: Floats) -> Model:
    """A, B, C and perhaps D and E, or num and den; and perhaps Ts. `loadmat` gives such a thing."""
    found = {name.lower(): variables[name] for name in model_variables(variables)}
    model: Model
    if found.keys() >= {*"abc"}:
        model = _state_space([found.get(name) for name in "abcde"], floats)
    elif found.keys() >= {"num", "den"}:
        model = from_coefficients(as_vector(found["num"]), found["den"], floats)
    else:
        missing = " and ".join(name.upper() for name in "abc" if name not in found)
        raise InputError(f"there is no matrix {missing}; {SAVING}")
    with blaming("Ts"):
        periods = [
            read_sample_time(as_scalar(found[k]), floats) for k in ("ts", "dt") if k in found
        ]
        if len(periods) == 2 and not is_zero((periods[0] or ZERO) - (periods[1] or ZERO)):
            raise InputError("it differs from dt; keep only the sample time")
    for name in map(str.lower, _DELAYS):
        if name in found and not all(
            is_zero(read_real(x)) for x in entries(as_vector(found[name]))
        ):
            raise InputError(
                f"a variable {name} is not read; leave it out, and give the delay apart"
            )
    return with_sample_time(model, periods[0] if periods else None)


def from_object(system: Any, floats: Floats) -> Model:
    """A system of python-control or SciPy, or one with the same attributes."""
    model = with_sample_time(
        _coefficients(system, floats), read_sample_time(getattr(system, "dt", 0), floats)
    )
    delay: Exact = ZERO
    for name in ("delay", "delays", "input_delay", "output_delay", "deadtime"):
        if hasattr(system, name) and any(listed := entries(getattr(system, name))):
            if len(listed) > 1 or getattr(system, "dt", None) or name == "delays":
                raise InputError(f"the object's {name} is not read; give the delay apart")
            delay += read_real(listed[0], floats)
    return model if is_zero(delay) else each_channel(model, lambda g: g.delayed(delay))


def _coefficients(system: Any, floats: Floats) -> Model:
    if all(hasattr(system, name) for name in "ABCD"):
        return _state_space([getattr(system, name, None) for name in "ABCDE"], floats)
    if hasattr(system, "gain") and hasattr(system, "poles"):
        return from_roots(system.zeros, system.poles, system.gain, floats)
    if hasattr(system, "noutputs") and hasattr(system, "num"):
        rows = (
            zip(nums, dens, strict=True) for nums, dens in zip(system.num, system.den, strict=True)
        )
        return TransferMatrix.of(
            [[from_coefficients(*pair, floats) for pair in row] for row in rows]
        )
    if hasattr(system, "num") and hasattr(system, "den"):
        return from_parts([system.num, system.den], floats)
    if hasattr(system, "ndim") and isinstance(system, Iterable):
        raise InputError(
            f"an array of samples is not a model; give {FORMS}, or use extremal.compat.step_info"
        )
    raise InputError(f"a {type(system).__name__} is not a linear system; give {FORMS}")
