"""The budget and precisions for checking one record, and the ways a check can stop."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

ROUGH_BITS = 128
_STEPS = 4_000_000  # at effort 1; a step is about one product of two balls or two fractions
_EXTRA_BITS = 16_384
_ATTEMPT_BITS = 4_096


class BadRecordError(ValueError):
    """The input is not a results file, or a record in it is malformed."""


class InconclusiveError(ArithmeticError):
    """The checker can neither prove nor refute something. The message says why."""


class ImpreciseError(ArithmeticError):
    """A ball is too wide for the operation. More bits may help."""


@dataclass
class Workspace:
    bits: int
    max_bits: int
    steps_left: float
    # The irrational numbers met so far, so that sqrt(3) written twice is one number.
    known: dict[str, list[tuple[Any, Any]]] = field(default_factory=dict)


_current: ContextVar[Workspace] = ContextVar("workspace")
current = _current.get


@contextmanager
def workspace(digits: int = 30, effort: float = 1) -> Iterator[Workspace]:
    """The setting for all computations on one record. Numbers must not outlive it."""
    bits = max(ROUGH_BITS, (digits * 10 // 3 + 127) // 64 * 64)
    space = Workspace(bits, 4 * bits + int(_EXTRA_BITS * max(1, effort)), _STEPS * effort)
    token = _current.set(space)
    try:
        yield space
    finally:
        _current.reset(token)


def spend(steps: float) -> None:
    """Count work, not time, so that a verdict is the same on every machine."""
    space = current()
    space.steps_left -= steps
    if space.steps_left < 0:
        raise InconclusiveError("the checker's budget is spent; a larger --effort may settle it")


def precisions(start: int = ROUGH_BITS) -> Iterator[int]:
    """Rising precisions from `start`, ending in InconclusiveError."""
    space, bits = current(), start
    yield bits
    while bits < space.max_bits:
        bits = min(2 * bits, space.bits) if bits < space.bits else 2 * bits
        yield bits
    raise InconclusiveError(f"a tie or near tie that {bits} bits and the exact tests leave open")


@contextmanager
def attempt(steps: float) -> Iterator[None]:
    """Try something on a small budget of its own. If it is inconclusive, go on without it."""
    space = current()
    before = space.steps_left, space.max_bits
    space.steps_left, space.max_bits = steps, min(space.max_bits, space.bits + _ATTEMPT_BITS)
    try:
        with suppress(InconclusiveError):
            yield
    finally:
        space.steps_left, space.max_bits = before
