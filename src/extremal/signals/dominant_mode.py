"""Where the slowest mode outweighs the rest, it places the zeros (proofs/engine.md, Theorem 5)."""

from __future__ import annotations

from flint import arb

from extremal.caching import cached_property
from extremal.signals.envelope import Envelope
from extremal.signals.expansion import Expansion
from extremal.signals.terms import Monomial, Term

_INFINITY = arb.pos_inf()
_SLACK = 1 / 32  # in half periods, by which a step's end may miss a crest
_SHARE = 0.99  # below cos(pi _SLACK)^2


class DominantMode:
    """The dominant term of a flattened expansion, whose own real part is therefore zero."""

    def __init__(self, flat: Expansion, index: int) -> None:
        self._term = flat.terms[index]
        self._rest = [term for k, term in enumerate(flat.terms) if k != index]
        self._size = abs(self._term.weights[-1])
        self._wave_rules_from = _INFINITY

    def simple_stretch(self, start: arb) -> tuple[arb, int] | None:
        """As `TaylorFunction.simple_stretch`."""
        term = self._term
        if not term.oscillates:
            # The sum, divided by the highest power of t, keeps the sign of that power's weight.
            sign, opposing = self._opposing
            return (_INFINITY, sign) if opposing.bound(start) < self._size else None
        if len(term.weights) > 1 or not self._wave_rules(start):
            return None
        # The wave is size * cos(pi phase), with the crests at whole values of the phase.
        speed, offset = self._phase
        phase = start * speed + offset
        crest = (phase.mid() + _SLACK / 2).floor().mid()
        end = ((crest + 1 - offset) / speed).mid()
        if not (phase - crest > -_SLACK and abs(end * speed + offset - crest - 1) < _SLACK):
            return None
        return (end, 1 if crest.fmpz() % 2 else -1) if end > start else None

    @cached_property
    def _opposing(self) -> tuple[int, Envelope]:
        *lower, top = self._term.monomials()
        rest = [*lower, *(monomial for term in self._rest for monomial in term.monomials())]
        if top.power:
            rest = [Monomial(size, wave, k - top.power, decay) for size, wave, k, decay in rest]
        sign = 1 if top.size > 0 else -1
        return sign, Envelope(rest, -sign)

    def _wave_rules(self, start: arb) -> bool:
        """Whether the other terms are, from `start` on, smaller in both value and slope.

        Then the sum has exactly one zero, a simple one, in each half period of the wave.
        """
        if start >= self._wave_rules_from:
            return True
        value = self._rest_values.bound(start)
        if not value < self._size:
            return False
        slope = self._rest_slopes.bound(start) / self._term.rate.imag
        if not value * value + slope * slope < self._size * self._size * _SHARE:
            return False
        self._wave_rules_from = start
        return True

    @cached_property
    def _rest_values(self) -> Envelope:
        return _absolute_envelope(self._rest)

    @cached_property
    def _rest_slopes(self) -> Envelope:
        return _absolute_envelope([term.derivative() for term in self._rest])

    @cached_property
    def _phase(self) -> tuple[arb, arb]:
        weight, pi = self._term.weights[0], arb.pi()
        # One of weight and -weight has its argument clear of the branch cut.
        offset = weight.arg() / pi if weight.real.mid() >= 0 else (-weight).arg() / pi + 1
        return self._term.rate.imag / pi, offset


def _absolute_envelope(terms: list[Term]) -> Envelope:
    return Envelope([monomial for term in terms for monomial in term.monomials()], 0)
