"""Arithmetic on enclosures, for convenience. It gives plain floats, and proves nothing."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

_Plain = TypeVar("_Plain", float, complex)


def _in_floats(operation: Callable[[Any, Any], Any], swap: bool = False) -> Callable[..., Any]:
    def method(self: FloatArithmetic[Any], other: object) -> Any:
        other = other._plain() if isinstance(other, FloatArithmetic) else other
        return operation(other, self._plain()) if swap else operation(self._plain(), other)

    return method


class FloatArithmetic(Generic[_Plain]):
    """The operators of a number that has a nearest `float` or `complex`."""

    __slots__ = ()

    def _plain(self) -> _Plain:
        raise NotImplementedError

    __add__ = __radd__ = _in_floats(operator.add)
    __mul__ = __rmul__ = _in_floats(operator.mul)
    __sub__, __rsub__ = _in_floats(operator.sub), _in_floats(operator.sub, swap=True)
    __truediv__ = _in_floats(operator.truediv)
    __rtruediv__ = _in_floats(operator.truediv, swap=True)
    __pow__, __rpow__ = _in_floats(operator.pow), _in_floats(operator.pow, swap=True)

    def __pos__(self) -> _Plain:
        return self._plain()

    def __neg__(self) -> _Plain:
        return -self._plain()

    def __abs__(self) -> float:
        return abs(self._plain())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        import numpy

        return numpy.array(self._plain(), dtype=dtype)
