"""From an exact number to an enclosure of the digits asked for, by raising the precision."""

from contextlib import suppress

from flint import fmpq

from extremal.errors import UndecidedError
from extremal.numbers.precision import accuracy_for, bits_for, round_to_limbs
from extremal.numbers.real import ZERO, Exact, ball, sign
from extremal.results.enclosure import Enclosure

SPARE_BITS = 4096


def enclose(x: Exact, digits: int, spare_bits: int = SPARE_BITS) -> Enclosure:
    """An enclosure of `x`, from at most `spare_bits` more precision than the digits need.

    It always holds `x`. Its `is_tight` says whether the digits were reached.
    """
    if isinstance(x, fmpq):
        return Enclosure(x, x, digits)
    needed, first = accuracy_for(digits), bits_for(digits)
    bits, ceiling, asked_if_zero = first, first + spare_bits, False
    while True:
        value = ball(x, bits)
        accuracy = value.rel_accuracy_bits()
        if accuracy >= needed or bits >= ceiling:
            return Enclosure.from_ball(value, digits)
        if accuracy > 0:
            bits += round_to_limbs(max(needed - accuracy + 16, (bits - first) // 2))
        elif asked_if_zero or not value.contains(0):
            bits += max(bits - first, 128)
        else:
            asked_if_zero = True
            with suppress(UndecidedError):
                if sign(x, spare_bits) == 0:
                    return Enclosure(ZERO, ZERO, digits)
        bits = min(bits, ceiling)
