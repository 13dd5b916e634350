"""Named parameters: a range, a tolerance or a fixed value."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from extremal.errors import InputError, quoted
from extremal.notation.reading import Floats, read_real
from extremal.notation.syntax import FUNCTIONS, normalise
from extremal.notation.writing import exact_text
from extremal.numbers.functions import simplified
from extremal.numbers.real import Exact, absolute, sign
from extremal.optimization.models.box import Span, rational_beside

MAX_RANGES = 6
_FORMS = "write K=1..4, K=10+-5%, K=10+-0.5 or K=10"
_PLUS_MINUS = re.compile(r"\+/?-|±")


@dataclass(frozen=True, slots=True)
class Parameter:
    name: str
    low: Exact
    high: Exact

    @property
    def is_fixed(self) -> bool:
        return self.low is self.high

    def text(self) -> str:
        return exact_text(self.low) + ("" if self.is_fixed else f"..{exact_text(self.high)}")

    def outer(self, digits: int) -> Span:
        """Rational ends that hold the range: the ends themselves, unless they are irrational."""
        return rational_beside(self.low, digits, False), rational_beside(self.high, digits, True)

    def inner(self, digits: int) -> Span:
        low, high = (
            rational_beside(self.low, digits, True),
            rational_beside(self.high, digits, False),
        )
        if low > high:
            raise InputError(f"the range of {self.name} is too narrow for its ends", "params")
        return low, high


def read_parameters(given: object, floats: Floats) -> list[Parameter]:
    """From a mapping of names to ranges, or from texts such as "K=1..4"."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, Iterable):
        pairs = [_assignment(text) for text in ([given] if isinstance(given, str) else given)]
    else:
        raise InputError(f"a mapping of names to ranges is needed, not {quoted(given)}")
    parameters: dict[str, Parameter] = {}
    for name, value in pairs:
        if not (isinstance(name, str) and name.isidentifier()) or name in ("s", *FUNCTIONS):
            raise InputError(f"{quoted(name)} cannot name a parameter")
        if name in parameters:
            raise InputError(f"{name} is given twice")
        try:
            low, high = (simplified(end) for end in _ends(value, floats))
        except InputError as error:
            raise InputError(f"{name}: {error.cause}") from None
        order = sign(high - low)
        if order < 0:
            raise InputError(f"the range of {name} runs backward: its lower end must come first")
        parameters[name] = Parameter(name, low, high if order else low)
    if sum(not p.is_fixed for p in parameters.values()) > MAX_RANGES:
        raise InputError(f"past the limit of {MAX_RANGES} parameters with a range")
    return list(parameters.values())


def _assignment(text: object) -> tuple[str, str]:
    if not isinstance(text, str) or "=" not in text:
        raise InputError(f"{quoted(text)} gives no value; {_FORMS}")
    name, _, value = text.partition("=")
    return name.strip(), value


def _ends(value: object, floats: Floats) -> tuple[Exact, Exact]:
    if isinstance(value, str):
        return _written_ends(normalise(value).strip())
    if isinstance(value, tuple | list) or getattr(value, "ndim", 0) == 1:
        ends = list(value)  # type: ignore[call-overload]
        if len(ends) != 2:
            raise InputError(f"a range has two ends, not {len(ends)}")
        return read_real(ends[0], floats), read_real(ends[1], floats)
    number = read_real(value, floats)
    return number, number


def _written_ends(text: str) -> tuple[Exact, Exact]:
    ends, tolerance = text.split(".."), _PLUS_MINUS.split(text)
    if "..." in text or len(ends) + len(tolerance) > 3 or re.search("[,:;]", text):
        raise InputError(f"cannot read {quoted(text)}; {_FORMS}")
    if len(tolerance) == 1:
        return read_real(ends[0]), read_real(ends[-1])
    nominal, margin = read_real(tolerance[0]), read_real(tolerance[1].removesuffix("%"))
    if sign(margin) < 0:
        raise InputError("a tolerance cannot be negative")
    if text.endswith("%"):
        margin = margin * absolute(nominal) / 100
    return nominal - margin, nominal + margin
