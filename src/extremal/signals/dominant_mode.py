"""Where the slowest mode outweighs the rest, it places the zeros (proofs/engine.md, Theorem 5)."""

from __future__ import annotations

from flint import arb

from extremal.signals.envelope import Envelope
from extremal.signals.expansion import Expansion
from extremal.signals.terms import Term

_ZERO = arb(0)
_HALF = arb(0.5)
_ONE = arb(1)
_INFINITY = arb.pos_inf()
_SLACK = arb(1 / 32)  # in half periods, by which a step's end may miss a crest
_HALF_SLACK = arb(1 / 64)
_SHARE = 0.99  # below cos(pi _SLACK)^2


class DominantRealMode:
    """A dominant term with a real root. In the flattened expansion, it is a polynomial."""

    def __init__(self, flat: Expansion, term: Term) -> None:
        top, power = term.weights[-1], len(term.weights) - 1
        self._size, self._sign = abs(top), 1 if top > _ZERO else -1
        self._envelope = flat.envelope
        if power:
            monomials = [monomial for term in flat.terms for monomial in term.monomials()]
            self._envelope = Envelope([m._replace(power=m.power - power) for m in monomials])

    def simple_stretch(self, start: arb) -> tuple[arb, int] | None:
        """The sum, divided by the highest power of t, keeps the sign of that power's weight."""
        opposing = self._envelope.bound(-self._sign, start)
        return (_INFINITY, self._sign) if opposing < self._size else None


class DominantWave:
    """A dominant term with a pair of roots. In the flattened expansion, it is undamped.

    The powers of t of a multiple pair count with the other terms, so it gives no stretch.
    """

    def __init__(self, flat: Expansion, term: Term) -> None:
        weight, pi = term.weights[0], arb.pi()
        self._flat, self._size, self._frequency = flat, abs(weight), term.rate.imag
        self._dominates_from = _INFINITY
        # The wave is size * cos(pi phase), with the crests at whole values of the phase.
        # One of weight and -weight has its argument clear of the branch cut.
        self._offset = weight.arg() / pi if weight.real.mid() >= 0 else (-weight).arg() / pi + 1
        self._speed = self._frequency / pi

    def simple_stretch(self, start: arb) -> tuple[arb, int] | None:
        """The rest of a half period."""
        if not (start >= self._dominates_from or self._dominates(start)):
            return None
        speed, offset = self._speed, self._offset
        phase = start * speed + offset
        crest = (phase.mid() + _HALF_SLACK).floor().mid()  # the last one
        aim = crest + _ONE - offset
        end = (aim / speed).mid()
        if not (crest - phase < _SLACK and abs(end * speed - aim) < _SLACK):
            return None
        return (end, -1 if (crest * _HALF).is_integer() else 1) if end > start else None

    def _dominates(self, start: arb) -> bool:
        """Whether the other terms are, from `start` on, smaller in both value and slope.

        Then the sum has exactly one zero, a simple one, in each half period of the wave.
        """
        size = self._size  # is the wave's own share of both bounds
        value = self._flat.remainder(start, None, 0) - size
        if not value < size:
            return False
        slope = self._flat.remainder(start, None, 1) / self._frequency - size
        if not value * value + slope * slope < size * size * _SHARE:
            return False
        self._dominates_from = start
        return True


def dominant_mode(flat: Expansion) -> DominantRealMode | DominantWave | None:
    """What gives `TaylorFunction.simple_stretch`, if there is such a mode."""
    if (term := flat.dominant) is None:
        return None
    return DominantWave(flat, term) if term.oscillates else DominantRealMode(flat, term)
