"""Every input of a task: as a key of `problem`, a column of a table, and a command's option.

Each command imports this when it starts, so it imports only the standard library.
"""

from enum import Enum, auto
from typing import NamedTuple


class Form(Enum):
    NUMBERS = auto()  # a list of exact numbers
    NUMBER = auto()
    MATRIX = auto()
    COUNT = auto()  # a whole number
    SWITCH = auto()  # true or false
    TEXT = auto()
    CONSTANTS = auto()  # names with their values


class Input(NamedTuple):
    """An input with `help` is an option: --NAME, unless it has another `flag`.

    One that is not a column is another way to give the system. A result repeats it as columns.
    `is_data` marks the numbers of the system, which a double-precision program must round.
    `is_echoed` says that a result's `problem` may hold the column.
    """

    form: Form
    metavar: str | None = None
    help: str | None = None
    flag: str | None = None
    choices: tuple[str, ...] = ()
    is_column: bool = True
    is_data: bool = False
    is_echoed: bool = True
    aliases: tuple[str, ...] = ()


# The columns are in the order of a corpus case's `doubles`.
INPUTS = {
    "num": Input(
        Form.NUMBERS,
        "LIST",
        "Numerator, highest power first. [default: 1]",
        is_data=True,
        aliases=("numerator",),
    ),
    "den": Input(
        Form.NUMBERS,
        "LIST",
        "Denominator, highest power first.",
        is_data=True,
        aliases=("denominator",),
    ),
    "roots": Input(
        Form.NUMBERS, "LIST", "The roots, in place of --den: -1,-1+2j,-1-2j.", is_data=True
    ),
    "initial": Input(
        Form.NUMBERS,
        "LIST",
        "The initial values x(0), x'(0), and so on.",
        is_data=True,
        aliases=("initial_values",),
    ),
    "system": Input(Form.TEXT),  # a command takes it as its argument, EXPRESSION
    "zeros": Input(Form.NUMBERS, "LIST", "Zeros, with --poles.", is_column=False),
    "poles": Input(Form.NUMBERS, "LIST", "Poles, such as -1,-1+2j,-1-2j.", is_column=False),
    "gain": Input(
        Form.NUMBER, "K", "The leading factor, with --poles. [default: 1]", is_column=False
    ),
    "A": Input(
        Form.MATRIX,
        "MATRIX",
        "The state matrix, such as '[0 1; -2 -3]', or a file.",
        is_column=False,
    ),
    "B": Input(Form.MATRIX, "MATRIX", "The input matrix.", is_column=False),
    "C": Input(Form.MATRIX, "MATRIX", "The output matrix.", is_column=False),
    "D": Input(Form.MATRIX, "MATRIX", "The feedthrough. [default: 0]", is_column=False),
    "E": Input(Form.MATRIX, "MATRIX", "An invertible E, in E x' = A x + B u.", is_column=False),
    "params": Input(
        Form.CONSTANTS, "NAME=VALUE", "A named constant, such as K=4.", "--param", is_column=False
    ),
    "input": Input(Form.COUNT, "N", "One input of several, counted from 1.", is_column=False),
    "output": Input(Form.COUNT, "N", "One output of several, counted from 1.", is_column=False),
    "controller": Input(Form.TEXT, "EXPRESSION", "Close a unity feedback loop with it."),
    "dt": Input(Form.NUMBER, "T", "The system is in z, with this sample time.", is_data=True),
    "zoh": Input(Form.NUMBER, "T", "Sample the system through a zero-order hold.", is_data=True),
    "delay": Input(
        Form.NUMBER, "T", "Dead time; with --controller, inside the loop.", is_data=True
    ),
    # How a result repeats a loop with dead time, and a large model in state space.
    "loop_num": Input(Form.NUMBERS, is_data=True),
    "loop_delay": Input(Form.NUMBER, is_data=True),
    "ss_a": Input(Form.NUMBERS, is_data=True),
    "ss_b": Input(Form.NUMBERS, is_data=True),
    "ss_c": Input(Form.NUMBERS, is_data=True),
    "ss_d": Input(Form.NUMBER, is_data=True),
    "until": Input(Form.NUMBER, "T", "List the stationary points up to this time."),
    "drop": Input(Form.NUMBER, "DB", "The bandwidth's fall in decibels. [default: 3]"),
    "levels": Input(Form.NUMBERS, "LIST", "List the times at which x has these values.", "--level"),
    "at": Input(Form.NUMBERS, "LIST", "Evaluate x at these times."),
    "derivatives": Input(Form.COUNT, None, "With --at, evaluate this many derivatives too."),
    "settling_threshold": Input(
        Form.NUMBER, "SHARE", "The settling band, as a share of the final value. [default: 0.02]"
    ),
    "rise_limits": Input(
        Form.NUMBERS,
        "LOW,HIGH",
        "The shares of the final value between which the rise is timed. [default: 0.1,0.9]",
    ),
    "convention": Input(
        Form.TEXT,
        help="Whose definitions of the metrics to use. [default: python-control, as MATLAB R2021b]",
        choices=("python-control", "matlab-legacy", "controlsystems-jl"),
    ),
    "integrals": Input(
        Form.SWITCH, help="Also give the integrals IAE and ITAE of the error.", is_echoed=False
    ),
}
COLUMNS = {key: described for key, described in INPUTS.items() if described.is_column}
DATA = tuple(key for key, described in INPUTS.items() if described.is_data)

TIMEBASE = ("dt", "zoh", "delay")
MATRICES = ("ss_a", "ss_b", "ss_c", "ss_d")
MODEL_KEYWORDS = ("params", "input", "output")

# The inputs of each task. Its description and its command both take them from here.
EQUATION = ("num", "den", "system", "roots", "initial", "A", "B", "C", "E", *MODEL_KEYWORDS)
TRANSIENT_INPUTS = (*EQUATION, *TIMEBASE, *MATRICES, "until", "levels", "at", "derivatives")
TRANSFER_FUNCTION = (
    *("num", "den", "system", "zeros", "poles", "gain", "A", "B", "C", "D", "E", "controller"),
    *(*TIMEBASE, *MODEL_KEYWORDS, "loop_num", "loop_delay", *MATRICES),
)
STEP_INPUTS = (
    *TRANSFER_FUNCTION,
    *("settling_threshold", "rise_limits", "convention", "integrals", "until"),
)
FREQUENCY_INPUTS = (*TRANSFER_FUNCTION, "drop", "until")
VANDERMONDE_INPUTS = ("roots",)
DESIGN_INPUTS = ("roots", "initial")
