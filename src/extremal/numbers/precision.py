"""The one place that sets FLINT's process-wide precision, and the schedule that raises it."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import cache
from threading import RLock

from flint import ctx

BASE_BITS = 128
_GUARD_BITS = 24
_LOCK = RLock()


def working_precision(bits: int) -> AbstractContextManager[object]:
    """Run a block at `bits` of precision, out of reach of this package's other threads."""
    return _LOCK if _LOCK._is_owned() and ctx.prec == bits else _Precision(bits)  # type: ignore[attr-defined]


class _Precision:
    __slots__ = ("_bits", "_outer")

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        _LOCK.acquire()
        self._outer = ctx.prec
        ctx.prec = self._bits

    def __exit__(self, *_: object) -> None:
        ctx.prec = self._outer
        _LOCK.release()


@cache
def accuracy_for(digits: int) -> int:
    """Bits of relative accuracy that leave a ball's radius below 10^-(digits + 1) of its size."""
    return (digits + 1) * 3322 // 1000 + 3


@cache
def bits_for(digits: int) -> int:
    """The first precision worth trying for `digits` digits."""
    return round_to_limbs(accuracy_for(digits) + _GUARD_BITS - 2)


def round_to_limbs(bits: int) -> int:
    """`bits` rounded up to whole machine words, so that cached balls are met again."""
    return -(-bits // 64) * 64


def precision_schedule(start: int, ceiling: int) -> Iterator[int]:
    """Precisions that double from `start` and end at `ceiling`."""
    bits = start
    while bits < ceiling:
        yield bits
        bits *= 2
    yield max(start, ceiling)
