"""Disjoint balls around the roots of a square-free real polynomial.

See proofs/engine.md, Theorem 1.
"""

from typing import Any

from flint import acb, arb, arb_poly

from extremal.errors import UndecidedError
from extremal.number_guesses.roots import TOO_CLOSE, RootGuesser
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import (
    BASE_BITS,
    precision_schedule,
    round_to_limbs,
    working_precision,
)

_MAX_BITS = 1 << 21
_NEWTON_STEPS = 12
_BERTH = acb(arb(0, 16), arb(0, 16))


class RootBalls:
    """The real roots, and those of the upper half-plane, in an order that never changes.

    A real root's ball has an imaginary part of exactly zero.
    """

    def __init__(self, polynomial: Polynomial) -> None:
        self._polynomial = polynomial
        self._bits = round_to_limbs(BASE_BITS + max(32, 6 * polynomial.degree))
        self._balls = self._isolate()
        self._accuracy = min([z.rel_accuracy_bits() for z in self._balls])
        # What evaluating the polynomial near a root costs.
        self._lost = max(64, self._bits - self._accuracy)

    def refined(self, accuracy: int) -> list[acb]:
        """Balls with at least `accuracy` bits of relative accuracy."""
        if accuracy > self._accuracy:
            self._balls = [self._refine(i, accuracy) for i in range(len(self._balls))]
            self._accuracy = accuracy
        return self._balls

    def _isolate(self) -> list[acb]:
        guesser = RootGuesser()
        for bits in precision_schedule(self._bits, _MAX_BITS):
            self._bits = bits
            with working_precision(bits):
                p = self._polynomial.balls(bits)
                for guesses in guesser.attempts(p, bits):
                    if found := _prove(p, guesses):
                        return found
        raise UndecidedError(TOO_CLOSE)

    def _refine(self, index: int, accuracy: int) -> acb:
        best = self._balls[index]
        others = self._balls[:index] + self._balls[index + 1 :]
        z = best.mid()
        for _ in range(200):
            reached = best.rel_accuracy_bits()
            if reached >= accuracy:
                return best
            bits = min(accuracy, 2 * max(reached, 32)) + self._lost
            with working_precision(bits):
                p = self._polynomial.balls(bits)
                disc = _disc(p, p.derivative(), z)
                # The disc holds a root, and every other root lies in another ball or its mirror.
                alone = disc.imag.is_zero() or disc.imag > 0
                alone = alone and not any(_square(disc).overlaps(other) for other in others)
            if alone and disc.rel_accuracy_bits() > reached:
                best, z = disc, disc.mid()
            else:
                self._lost *= 2
                if self._lost > _MAX_BITS:
                    break
        raise UndecidedError("a root could not be refined")


def _disc(p: arb_poly, slope: arb_poly, guess: acb) -> acb:
    """A ball about a point z near the guess, whose enclosing square holds a root.

    p'/p is the sum of 1/(z - root), so some root is within degree * |p/p'| of z.
    """
    z: Any = guess.real if guess.imag.is_zero() else guess
    step = p(z) / slope(z)
    for _ in range(_NEWTON_STEPS):
        if not 8 < step.rel_accuracy_bits() < _MAX_BITS:  # rounding is all that is left
            break
        z = (z - step).mid()
        step = p(z) / slope(z)
    reach = arb(0, step.abs_upper() * p.degree())
    return acb(z + reach) if z.imag.is_zero() else z + acb(reach, reach)


def _square(disc: acb) -> acb:
    return acb(disc.real, arb(0, disc.real.rad())) if disc.imag.is_zero() else disc


def _prove(p: arb_poly, guesses: list[acb]) -> list[acb] | None:
    """Balls for the guesses, if with their mirror images they are `degree` disjoint squares.

    Then each holds exactly one root, and one that is its own mirror image holds a real root.
    """
    slope = p.derivative()
    discs = [_disc(p, slope, z) for z in guesses]
    count = 0
    berths: list[acb] = []
    for disc in discs:
        is_real = disc.imag.is_zero()
        # A wide berth, so that Newton's method converges from the centre.
        berth = disc + _BERTH * disc.real.rad()
        if not (disc.is_finite() and (is_real or disc.imag > 0)) or any(
            map(berth.overlaps, berths)
        ):
            return None
        count += 1 if is_real else 2
        berths.append(berth)
    return discs if count == p.degree() else None
