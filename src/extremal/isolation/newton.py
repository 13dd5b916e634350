"""The interval Newton method, on a Taylor polynomial with its remainder."""

from __future__ import annotations

from flint import arb, arb_poly

from extremal.isolation.function import TaylorFunction

_UNIT_BALL = arb(0, 1)


def enclose_zero(
    function: TaylorFunction, x: arb, taylor: list[arb], low: arb, high: arb, accuracy: int
) -> arb | None:
    """A ball between `low` and `high` that holds a zero, or None if none is proved near `x`.

    `taylor` holds at least two coefficients at the exact `x`. The ball is contracted until it has
    `accuracy` bits, or gains no more (proofs/engine.md, Theorem 3).
    """
    offsets = (taylor[0] / taylor[1]).abs_upper() * 2 * _UNIT_BALL
    around = x + offsets
    if not low < around < high:
        return None
    # By Taylor's theorem, this polynomial and its derivative enclose g and g' on `around`.
    remainder = function.remainder(around.lower(), around.upper(), len(taylor))
    value = arb_poly([*taylor, remainder * _UNIT_BALL])
    slope = value.derivative()
    zero, reached = None, -(1 << 62)
    while True:
        middle = offsets.mid()
        image = middle - value(middle) / slope(offsets)
        # A Newton image that lies inside its own interval holds a zero.
        if not (image.is_finite() and offsets.contains(image)):
            return zero
        offsets, zero = image, x + image
        before, reached = reached, zero.rel_accuracy_bits()
        if reached >= accuracy or reached < before + 8:
            return zero
