"""A transient in each way it can be given: an equation with its start, X(s), or a first state."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, read_reals, read_roots
from extremal.readers.system import SystemReader, read_described
from extremal.systems.transfer import TransferFunction
from extremal.systems.transient import TransientProblem, from_equation, from_transform


def read_described_transient(problem: Mapping[str, Any]) -> TransientProblem:
    """The inverse of `TransientProblem.describe`."""
    if problem.keys() & {"system", "zoh", "ss_a"}:
        return from_transform(read_described(problem))
    den, initial, roots, num = map(problem.get, ("den", "initial", "roots", "num"))
    return read_transient(den, initial, roots, num, dt=problem.get("dt"))


def read_transient(
    den: object = None,
    initial: object = None,
    roots: object = None,
    num: object = None,
    floats: Floats = "binary",
    system: object = None,
    **keywords: object,
) -> TransientProblem:
    """One of `den` and `roots`, with one of `initial` and `num`; or a `system`.

    A system alone is the transform X. With `initial`, it is a state-space model and its first
    state. The keywords are those of `SystemReader`.
    """
    reader = SystemReader(floats, **keywords)
    if system is not None:
        if any(x is not None for x in (den, roots, num)):
            raise InputError("give either X(s) as a system, or den or roots with the start")
        if initial is None:
            return from_transform(reader.channels(system, single=True)[0][0])
        return from_transform(_from_state(reader, system, initial))
    for name in ("zoh", "delay", "input", "output"):
        if getattr(reader, name) is not None:
            raise InputError("applies to a system, and not to an equation with its start", name)
    if (den is None) == (roots is None):
        raise InputError("give exactly one of den and roots", "den")
    if (initial is None) == (num is None):
        raise InputError("give exactly one of initial and num", "initial")
    given: dict[str, Sequence[object]] = {}
    for name, values in (("den", den), ("roots", roots), ("initial", initial), ("num", num)):
        if values is not None:
            with blaming(name):
                read = read_roots if name == "roots" else read_reals
                given[name] = read(reader.listed(values, name), floats)
    return from_equation(given, reader.dt)


def _from_state(reader: SystemReader, system: object, state: object) -> TransferFunction:
    """X(s) = C (sI - A)^-1 x0, or X(z) = z C (zI - A)^-1 x0."""
    from extremal.readers.matrices import started_at

    with blaming("system"):
        model = reader.model(system, reader.dt)
    with blaming("initial"):
        started = started_at(model, reader.resolved(state, "initial"), reader.floats)
    for name in ("zoh", "delay", "input"):
        if getattr(reader, name) is not None:
            raise InputError("does not apply to the response from a starting state", name)
    function = reader.channels(started, single=True)[0][0]
    if function.dt is None:
        return function
    return TransferFunction(function.numerator.times_power(1), function.denominator, dt=function.dt)
