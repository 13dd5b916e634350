"""The supremum of a sequence that may not decay: it may grow, or hold undamped waves."""

from __future__ import annotations

from flint import arb, fmpq

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import ZERO, Exact, absolute, compare
from extremal.signals import tail, waves
from extremal.signals.maximum import Candidate, Supremum, Unsearched, largest
from extremal.signals.response import Horizon
from extremal.signals.sampled.interpolant import Logarithm
from extremal.signals.sampled.poles import turns_irrationally
from extremal.signals.sampled.response import SampledResponse
from extremal.signals.sampled.sequence import LinearSequence
from extremal.signals.sampled.signs import floor
from extremal.signals.stability import Stability
from extremal.signals.supremum import supremum

_WORK_WITHOUT_A_PROOF = 200_000


def sequence_supremum(response: SampledResponse, direction: int, budget: Budget) -> Supremum:
    """sup of direction * x, which has no constant term or is unbounded. Never raises."""
    sequence = response.sequence
    try:
        signal = sequence.interpolant
        kind = tail.stability(signal)
        if kind is Stability.STABLE:
            return supremum(response, direction, budget)
        if sequence.subsequences:
            return _of_subsequences(sequence, direction, budget)
        lead = next(tail.layers(signal, range(len(signal.modes)), budget.bits))
        if kind is Stability.UNSTABLE and _is_positive_again_and_again(sequence, lead, direction):
            return Supremum(())
        crest = None
        if kind is Stability.MARGINAL and _is_one_dense_wave(sequence, lead):
            crest = waves.highest_crest(tail.waves_of(signal, lead, direction)[1], budget)
            if len(signal.modes) == 1:
                response = _SampledWave(sequence)
    except UndecidedError as error:
        start = Candidate(sequence.at(0) * direction, ZERO)
        return Supremum((start,), Unsearched(arb(0), arb.pos_inf(), str(error)))
    if kind is Stability.MARGINAL:
        # Without a proof from the tail, only a high early sample can end this search.
        budget.work = min(budget.work, _WORK_WITHOUT_A_PROOF)
    return supremum(response, direction, budget, limsup=crest)


def _of_subsequences(sequence: LinearSequence, direction: int, budget: Budget) -> Supremum:
    early = (Candidate(sequence.at(k) * direction, fmpq(k)) for k in range(sequence.start))
    found, period = [Supremum((candidate,)) for candidate in early], len(sequence.subsequences)
    for offset, part in enumerate(sequence.subsequences, sequence.start):
        constant = part.interpolant.polynomial_part[0]
        own = sequence_supremum(SampledResponse(part.minus(constant)), direction, budget.renewed())
        own = own.plus(constant * direction)
        timed = (
            Candidate(each.value, None if each.time is None else each.time * period + offset)
            for each in own.maximizers
        )
        rest = own.unsearched
        rest = rest and rest._replace(start=arb(floor(rest.start) * period + offset))
        found.append(Supremum(tuple(timed), rest))
    return largest(found, budget.bits)


def _is_positive_again_and_again(
    sequence: LinearSequence, lead: tail.Layer, direction: int
) -> bool:
    """True only if the samples of the leading layer have a positive upper limit."""
    terms = sequence.interpolant.expansion(BASE_BITS).terms
    weights = [(terms[i].oscillates, terms[i].weights[lead.power]) for i in lead.members]
    constant = sum((w * direction for oscillates, w in weights if not oscillates), arb(0))
    swings = [abs(w) for oscillates, w in weights if oscillates]
    # The samples of a sum of waves rise to half the amplitude of any one of them, or higher.
    if constant > 0 or any(constant + swing / 2 > 0 for swing in swings):
        return True
    return _is_one_dense_wave(sequence, lead) and bool(constant + swings[0] > 0)


def _is_one_dense_wave(sequence: LinearSequence, layer: tail.Layer) -> bool:
    """Whether the layer has just one wave, and its samples come ever closer to the crest."""
    roots = [sequence.interpolant.modes[index].root for index in layer.members]
    pairs = [root.of.root for root in roots if isinstance(root, Logarithm) and not root.is_real]
    return len(pairs) == 1 and turns_irrationally(pairs[0])


class _SampledWave(SampledResponse):
    """A cos(k angle + phase), with an irrational share of a turn, after any pulses."""

    def horizon(self, direction: int, level: Exact, budget: Budget) -> Horizon | None:
        """`level` is A. If |x(first + j)| = A, then |x(first)| = A |cos(j angle)|."""
        sequence = self.sequence
        first, denominator = sequence.start, sequence.transform.denominator
        x, following = sequence.at(first), sequence.at(first + 1)
        if not (isinstance(x, fmpq) and isinstance(following, fmpq) and sequence.is_rational):
            try:  # |cos(j angle)| = 1 only for j = 0
                return Horizon(arb(first), strict=not compare(absolute(x), level, budget.bits))
            except UndecidedError:
                return Horizon(arb(first), strict=False)
        # If 2 cos(angle) has the denominator b, which is at least 2, 2 cos(j angle) has b^j.
        cosine = -denominator[first + 1] / 2
        assert isinstance(cosine, fmpq)
        square = x**2 + (following - x * cosine) ** 2 / (1 - cosine**2)
        return Horizon(arb(first + (4 * x**2 / square).q.bit_length() // 2), strict=True)
