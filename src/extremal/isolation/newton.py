"""The interval Newton method, on a Taylor polynomial with its remainder."""

from __future__ import annotations

from flint import arb, arb_poly

from extremal.isolation.function import TaylorFunction

_MINUS_HALF = arb(-0.5)
_UNIT_BALL = arb(0, 1)
_TWICE = arb(0, 2)


def enclose_zero(
    function: TaylorFunction,
    order: int,
    x: arb,
    taylor: list[arb],
    bracket: tuple[arb, arb],
    accuracy: int,
) -> tuple[arb, arb | None] | None:
    """A ball in the open bracket that holds a zero of the function's derivative of `order` 0 or 1.

    With the order 1, the function's value at that zero comes with it. `taylor` holds at least
    2 + `order` coefficients at the exact `x`. The ball is contracted until it has `accuracy` bits,
    or gains no more. None if no zero is proved near `x` (proofs/engine.md, Theorem 3).
    """
    image = taylor[1] / taylor[2] * _MINUS_HALF if order else -taylor[0] / taylor[1]
    offsets = image * _TWICE
    around = x + offsets
    if not bracket[0] < around < bracket[1]:
        return None
    # By Taylor's theorem, this polynomial and its derivatives enclose the function's on `around`.
    remainder = function.remainder(around.lower(), around.upper(), len(taylor))
    model = arb_poly([*taylor, remainder * _UNIT_BALL])
    value = model.derivative() if order else model
    slope = value.derivative()
    zero, reached = None, -(1 << 62)
    while True:
        middle = image.mid()  # which lies in `offsets`
        image = middle - value(middle) / slope(offsets)
        # A Newton image that lies inside its own interval holds a zero.
        if not (image.is_finite() and offsets.contains(image)):
            break
        offsets, zero = image, x + image
        before, reached = reached, zero.rel_accuracy_bits()
        if reached >= accuracy or reached < before + 8:
            break
    return None if zero is None else (zero, model(offsets) if order else None)
