"""Every input that a problem can have. Each is a key of `problem`, and a column of a table."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from extremal.errors import InputError
from extremal.results.serializer import Json
from extremal.systems.conversion import read_described


class Form(Enum):
    NUMBERS = auto()  # a list of exact numbers
    NUMBER = auto()
    COUNT = auto()  # a whole number, from 0
    SWITCH = auto()  # true or false
    TEXT = auto()


@dataclass(frozen=True, slots=True)
class Input:
    """`is_data` marks the numbers of the system, which a double-precision program must round.

    The others are settings. `is_echoed` says that a result's `problem` may hold the input.
    """

    form: Form
    is_data: bool = False
    is_echoed: bool = True
    aliases: tuple[str, ...] = ()


# In the order of a corpus case's `doubles`.
INPUTS = {
    "num": Input(Form.NUMBERS, is_data=True, aliases=("numerator",)),
    "den": Input(Form.NUMBERS, is_data=True, aliases=("denominator",)),
    "roots": Input(Form.NUMBERS, is_data=True),
    "initial": Input(Form.NUMBERS, is_data=True, aliases=("initial_values",)),
    "system": Input(Form.TEXT),
    "controller": Input(Form.TEXT),
    "dt": Input(Form.NUMBER, is_data=True),
    "zoh": Input(Form.NUMBER, is_data=True),
    "delay": Input(Form.NUMBER, is_data=True),
    "loop_num": Input(Form.NUMBERS, is_data=True),
    "loop_delay": Input(Form.NUMBER, is_data=True),
    "ss_a": Input(Form.NUMBERS, is_data=True),
    "ss_b": Input(Form.NUMBERS, is_data=True),
    "ss_c": Input(Form.NUMBERS, is_data=True),
    "ss_d": Input(Form.NUMBER, is_data=True),
    "until": Input(Form.NUMBER),
    "drop": Input(Form.NUMBER),
    "levels": Input(Form.NUMBERS),
    "at": Input(Form.NUMBERS),
    "derivatives": Input(Form.COUNT),
    "settling_threshold": Input(Form.NUMBER),
    "rise_limits": Input(Form.NUMBERS),
    "convention": Input(Form.TEXT),
    "integrals": Input(Form.SWITCH, is_echoed=False),
}
DATA = tuple(key for key, described in INPUTS.items() if described.is_data)

TIMEBASE = ("dt", "zoh", "delay")
MATRICES = ("ss_a", "ss_b", "ss_c", "ss_d")
TRANSFER_FUNCTION = (
    "num",
    "den",
    "system",
    "controller",
    *TIMEBASE,
    "loop_num",
    "loop_delay",
    *MATRICES,
)


def take_system(arguments: Json) -> object:
    """Removes `system`, or `num` and `den`, and returns it as the analyses take it."""
    if arguments.keys() & set(MATRICES):
        if not arguments.keys() >= set(MATRICES) or arguments.keys() & {"system", "num", "den"}:
            raise InputError(f"give all of {', '.join(MATRICES)}, and no other system")
        return read_described({key: arguments.pop(key) for key in MATRICES})
    if "system" in arguments and not arguments.keys() & {"num", "den"}:
        return arguments.pop("system")
    if "system" in arguments or not arguments.keys() >= {"num", "den"}:
        raise InputError("give num and den, or else system")
    if arguments.keys() & {"loop_num", "loop_delay"}:
        keys = ("num", "den", "delay", "loop_num", "loop_delay")
        return read_described({key: arguments.pop(key, None) for key in keys})
    return arguments.pop("num"), arguments.pop("den")
