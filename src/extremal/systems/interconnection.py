"""Joining systems so that a result can still repeat them.

The coefficients of a sampled system may have no exact text. Its `source` then says how it was
made, and each function here writes the source of its result beside the algebra that gives it.
"""

from __future__ import annotations

import operator
from dataclasses import replace

from extremal import limits
from extremal.errors import InputError
from extremal.numbers.real import Exact
from extremal.systems.transfer import TransferFunction

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def combined(symbol: str, first: TransferFunction, second: TransferFunction) -> TransferFunction:
    """first + second, and likewise for -, * and /."""
    return _derived(_OPERATORS[symbol](first, second), f"({{}}) {symbol} ({{}})", first, second)


def power(system: TransferFunction, exponent: int) -> TransferFunction:
    return _derived(system**exponent, f"({{}})^({exponent})", system)


def feedback(forward: TransferFunction, back: TransferFunction) -> TransferFunction:
    return _derived(forward.feedback(back), "feedback({}, {})", forward, back)


def minimal(system: TransferFunction) -> TransferFunction:
    return _derived(system.minimal(), "minreal({})", system)


def delayed(system: TransferFunction, time: Exact) -> TransferFunction:
    later = system.delayed(time)
    return _derived(later, f"({{}})/z^{later.order - system.order}", system)


def open_loop(controller: TransferFunction, plant: TransferFunction) -> TransferFunction:
    return _derived(controller * plant, "({})*({})", controller, plant)


def closed_loop(controller: TransferFunction, plant: TransferFunction) -> TransferFunction:
    """Unity negative feedback around both."""
    loop = open_loop(controller, plant)
    result, source = _derived(loop.closed_loop(), "feedback({}, 1)", loop), plant.source or {}
    if result.source and not controller.source and "zoh" in source and "controller" not in source:
        text = model_text(replace(controller, dt=loop.dt))
        return replace(result, source={**source, "controller": text})
    return result


def _derived(
    result: TransferFunction, pattern: str, *operands: TransferFunction
) -> TransferFunction:
    """`result` with a source, if an operand has one. `pattern` types it from the operands."""
    if all(operand.source is None for operand in operands) or result.is_rational:
        return result
    text = pattern.format(*(model_text(operand) for operand in operands))
    if len(text) > limits.MAX_TEXT:
        raise InputError(f"the model is longer than the limit of {limits.MAX_TEXT:,} characters")
    return replace(result, source={"system": text})


def model_text(system: TransferFunction) -> str:
    """Text that reads back as the system, which is in z or is a plain gain."""
    keys = system.describe()
    if "system" in keys:
        return str(keys["system"])
    arguments = [f"[{', '.join(keys[part])}]" for part in ("num", "den")]
    if "dt" in keys:
        arguments.append(keys["dt"])
    if "delay" in keys:
        arguments += ["'InputDelay'", keys["delay"]]
    text = f"tf({', '.join(arguments)})"
    text = f"c2d({text}, {keys['zoh']})" if "zoh" in keys else text
    return f"feedback({keys['controller']}*{text}, 1)" if "controller" in keys else text
