"""Single roots of the characteristic function, proved from guesses."""

from __future__ import annotations

from typing import Any

from flint import acb, arb

from extremal.signals.delayed.characteristic import Characteristic

_MOST_STEPS = 40


def _newton_image(function: Characteristic, box: Any) -> Any:
    """It holds every root of the box. If the box holds it, then the box holds a root."""
    centre = box.mid()
    return centre - function.value(centre) / function.slope(box)


def proved_root(function: Characteristic, guess: complex) -> arb | acb | None:
    """A small ball near the guess that holds a root: a real one, or one above the real axis."""
    centre: Any = acb(guess) if guess.imag else arb(guess.real)
    centre = _newton_image(function, centre).mid()
    step = abs(function.value(centre) / function.slope(centre))
    reach = arb(0, (4 * step + abs(centre) * arb((1, 8 - function.bits))).upper())
    return root_in(function, centre + (acb(reach, reach) if guess.imag else reach))


def root_in(function: Characteristic, box: Any) -> arb | acb | None:
    image = _newton_image(function, box)
    if not (image.is_finite() and box.is_finite() and box.contains(image)):
        return None
    return image if isinstance(image, arb) or image.imag > 0 else None


def refined_root(function: Characteristic, root: Any) -> Any:
    """A ball that holds the same root, as narrow as the function's precision allows."""
    for _ in range(_MOST_STEPS):
        image = _newton_image(function, root)
        if not (image.is_finite() and image.rad() * 2 < root.rad()):
            break
        root = image
    return root
