"""From an exact number to an enclosure of the digits asked for, by raising the precision."""

from contextlib import suppress

from flint import arb, fmpq

from extremal.errors import UndecidedError
from extremal.numbers.precision import accuracy_for, bits_for, round_to_limbs
from extremal.numbers.real import ZERO, Exact, ball, sign
from extremal.results.enclosure import Enclosure

SPARE_BITS = 4096
_ANYTHING = arb.nan()


def enclose(x: Exact, digits: int, spare_bits: int = SPARE_BITS) -> Enclosure:
    """An enclosure of `x`, from at most `spare_bits` more precision than the digits need.

    It always holds `x`. Its `is_tight` says whether the digits were reached.
    """
    return enclose_accurately(x, digits, spare_bits)[0]


def enclose_accurately(x: Exact, digits: int, spare_bits: int) -> tuple[Enclosure, bool]:
    """As `enclose`, and whether the enclosure is exact or has that many significant digits."""
    if isinstance(x, fmpq):
        return Enclosure(x, x, digits), True
    needed, first = accuracy_for(digits), bits_for(digits)
    bits, ceiling, asked_if_zero, value = first, first + spare_bits, False, _ANYTHING
    try:
        while (
            accuracy := (value := ball(x, bits)).rel_accuracy_bits()
        ) < needed and bits < ceiling:
            if accuracy > 0:
                bits += round_to_limbs(max(needed - accuracy + 16, (bits - first) // 2))
            elif asked_if_zero or not value.contains(0):
                bits += max(bits - first, 128)
            else:
                asked_if_zero = True
                with suppress(UndecidedError):
                    if sign(x, spare_bits) == 0:
                        return Enclosure(ZERO, ZERO, digits), True
            bits = min(bits, ceiling)
    except UndecidedError:
        pass  # the last ball still holds x
    return Enclosure.from_ball(value, digits), value.rel_accuracy_bits() >= needed
