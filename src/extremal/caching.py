"""A cached property without the lock that makes Python 3.11's own slow on first use."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property:
        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            # Not through `__dict__`, whose use slows every later look-up on the instance.
            object.__setattr__(instance, self._compute.__name__, value := self._compute(instance))
            return value
