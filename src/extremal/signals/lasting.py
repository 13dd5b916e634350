"""The supremum of a signal that may not decay: it may grow, or hold undamped waves.

See proofs/engine.md, Theorems 6 and 7.
"""

from __future__ import annotations

from contextlib import suppress

from flint import arb, ctx

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.real import ZERO, Exact, ball
from extremal.signals import tail, waves
from extremal.signals.continuous import ContinuousResponse
from extremal.signals.expansion import Expansion
from extremal.signals.maximum import Candidate, Supremum, Unsearched, with_candidate
from extremal.signals.response import Horizon
from extremal.signals.stability import Stability
from extremal.signals.supremum import supremum

_WORK_WITHOUT_A_PROOF = 400_000


def signal_supremum(response: ContinuousResponse, direction: int, budget: Budget) -> Supremum:
    """sup of direction * signal over t >= 0. Never raises UndecidedError."""
    signal = response.signal
    kind = tail.stability(signal)
    if kind is Stability.STABLE:
        return supremum(response, direction, budget)
    try:
        if kind is Stability.MARGINAL:
            return _with_undamped_waves(response, direction, budget)
        lead = next(tail.layers(signal, range(len(signal.modes)), budget.bits))
        if tail.layer_top(signal, lead, direction, budget)[0] > 0:
            return Supremum(())  # the fastest growing layer is positive again and again
    except UndecidedError as error:
        bound = signal.expansion(BASE_BITS).envelope.bound(direction, arb(0))
        start = Candidate(signal.initial_value * direction, ZERO)
        return Supremum((start,), Unsearched(arb(0), bound, str(error)))
    return supremum(response, direction, budget, limsup=None)


def _with_undamped_waves(response: ContinuousResponse, direction: int, budget: Budget) -> Supremum:
    signal = response.signal
    lasting = [index for index, side in enumerate(tail.decay_signs(signal)) if side == 0]
    undamped = tail.waves_of(signal, tail.Layer(lasting, 0, lasting), direction)[1]
    is_periodic = len(waves.commensurate_families(undamped)) == 1
    nothing_fades = len(lasting) == len(signal.modes)
    if is_periodic and nothing_fades:
        return waves.periodic_supremum(signal, waves.period(undamped), direction, budget)
    if not is_periodic:
        # Without a proof from the tail, only a high early summit can end this search.
        budget.work = min(budget.work, _WORK_WITHOUT_A_PROOF)
    crest = None
    with suppress(UndecidedError):
        crest = waves.highest_crest(undamped, budget)
    if crest is not None and nothing_fades and waves.crests_only_at_zero(undamped):
        start = Candidate(signal.initial_value * direction, ZERO)
        return Supremum(with_candidate((start,), Candidate(crest, None), budget.bits))
    if crest is not None:
        response = _WavesAndFadingModes(response, lasting, crest)
    return supremum(response, direction, budget, limsup=crest)


class _WavesAndFadingModes(ContinuousResponse):
    """A response whose undamped waves, in the one direction that is searched, reach `crest`."""

    def __init__(self, response: ContinuousResponse, lasting: list[int], crest: Exact) -> None:
        super().__init__(response.signal)
        self.from_start, self._crest = response.from_start, crest
        self._fading = [index for index in range(len(self.signal.modes)) if index not in lasting]

    def bound(self, direction: int, start: arb, end: arb | None, budget: Budget) -> arb:
        whole, expansion = (
            super().bound(direction, start, end, budget),
            self.signal.expansion(ctx.prec),
        )
        fading = Expansion([expansion.terms[index] for index in self._fading], expansion.bits)
        apart = fading.envelope.bound(direction, start, end) + ball(self._crest, ctx.prec)
        return apart.upper() if apart < whole else whole

    def horizon(self, direction: int, level: Exact, budget: Budget) -> Horizon | None:
        """`level` is the crest, so only the fading modes can lift the signal above it."""
        with suppress(UndecidedError):
            return tail.horizon(self.signal, direction, budget, self._fading)
        return None
