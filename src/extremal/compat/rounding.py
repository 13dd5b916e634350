"""From certified numbers to correctly rounded floats."""

from collections.abc import Callable, Sequence

from extremal.errors import UndecidedError
from extremal.results.enclosure import Enclosure

_DIGITS = (22, 50, 120)


def nearest_floats(solve: Callable[[int], Sequence[Enclosure]]) -> list[float]:
    """The floats nearest to the numbers that `solve(digits)` encloses.

    A number that 120 digits can't tell from zero, or from the middle of two floats, is taken to
    be that point. Raises UndecidedError if an enclosure stays wider.
    """
    for digits in _DIGITS:
        found = solve(digits)
        # Rounding is monotonic: if both ends give one float, so does all between them.
        if all(float(each.lo) == float(each.hi) for each in found):
            return [float(each.lo) + 0.0 for each in found]
        if not all(each.is_tight() for each in found):
            raise UndecidedError("a value could not be certified")
    return [0.0 if 0 in each else float(each) for each in found]
