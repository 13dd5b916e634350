"""What a signal does in the long run, from its slowest modes.

See proofs/engine.md, Theorem 6.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.guesses.times import times_of_decay
from extremal.isolation.isolator import RootIsolator
from extremal.isolation.zeros import Zero
from extremal.numbers.precision import BASE_BITS, precision_schedule, working_precision
from extremal.numbers.real import ZERO, Exact, accurate_ball, ball_sign, sign
from extremal.signals.envelope import Envelope
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.response import Horizon
from extremal.signals.stability import Stability
from extremal.signals.taylor_functions import isolate_zeros
from extremal.signals.terms import Monomial
from extremal.signals.waves import Wave, highest_crest


def decay_signs(signal: ExponentialPolynomial) -> list[int]:
    """The sign of each mode's real part. Expansions hold it exactly, or to full accuracy."""
    return [ball_sign(term.rate.real) for term in signal.expansion(BASE_BITS).terms]


def stability(signal: ExponentialPolynomial) -> Stability:
    counts = (pole.multiplicity for pole in signal.modes)
    return Stability.of(zip(decay_signs(signal), counts, strict=True))


@dataclass(frozen=True, slots=True)
class Layer:
    """The modes with one real part, at one power of t: t^power e^(decay t) h(t).

    h is a constant plus waves. `members` index the signal's modes.
    """

    members: Sequence[int]
    power: int
    peers: Sequence[int]  # every mode with this real part


def layers(signal: ExponentialPolynomial, modes: Sequence[int], ceiling: int) -> Iterator[Layer]:
    """The layers of those modes, from the one that lasts longest. Ties are decided exactly."""
    terms, poles, left = signal.expansion(BASE_BITS).terms, signal.modes, list(modes)
    while left:
        peers = [left[0]]
        for index in left[1:]:
            a, b = terms[index].rate.real, terms[peers[0]].rate.real
            order = (a > b) - (a < b)
            if not order and not a == b:  # noqa: SIM201  (on balls, != is another question)
                difference = poles[index].root.exact.real - poles[peers[0]].root.exact.real
                order = sign(difference, ceiling)
            peers = [index] if order > 0 else [*peers, index] if order == 0 else peers
        for power in reversed(range(max(poles[i].multiplicity for i in peers))):
            yield Layer([i for i in peers if poles[i].multiplicity > power], power, peers)
        left = [index for index in left if index not in peers]


def waves_of(
    signal: ExponentialPolynomial, layer: Layer, direction: int
) -> tuple[Exact, list[Wave]]:
    """The constant and the waves of direction * h, exactly."""
    constant: Exact = ZERO
    waves = []
    for index in layer.members:
        root, weights = signal.exact_terms[index]
        weight = weights[layer.power] * direction
        if signal.modes[index].root.is_real:
            constant = weight.real
        elif not weight.is_zero():
            waves.append(Wave(root.imag, weight))
    return constant, waves


def layer_top(
    signal: ExponentialPolynomial, layer: Layer, direction: int, budget: Budget
) -> tuple[int, arb]:
    """The sign of sup(direction * h), and if that is negative, a ball that reaches it."""
    terms = signal.expansion(BASE_BITS).terms
    constant = reach = arb(0)
    swings = []
    for index in layer.members:
        weight = terms[index].weights[layer.power]
        if terms[index].oscillates:
            swings.append(abs(weight))
            reach += swings[-1]
        else:
            constant = weight * direction
    if constant + reach < 0:
        return -1, constant + reach
    # A sum of waves rises to half the amplitude of any one of them, or higher.
    if constant > 0 or any(constant + swing / min(2, len(swings)) > 0 for swing in swings):
        return 1, reach
    exact_constant, waves = waves_of(signal, layer, direction)
    top = exact_constant + highest_crest(waves, budget)
    side = sign(top, budget.bits)
    return side, accurate_ball(top, 16, budget.bits) if side < 0 else reach


def horizon(
    signal: ExponentialPolynomial,
    direction: int,
    budget: Budget,
    modes: Sequence[int] | None = None,
) -> Horizon | None:
    """When direction * signal stops being positive for good. None if that is not shown.

    With `modes`, only those modes count. Raises UndecidedError on an undecided tie.
    """
    modes = range(len(signal.modes)) if modes is None else modes
    passed: set[tuple[int, int]] = set()
    for layer in layers(signal, modes, budget.bits):
        side, top = layer_top(signal, layer, direction, budget)
        if side > 0:
            return None
        # A layer that never rises above zero can be left out of an upper bound.
        passed.update((index, layer.power) for index in layer.members)
        if side < 0:
            rest = _relative_to(layer, signal, modes, passed, budget)
            return Horizon(time_below(rest, direction, (-top).lower()), strict=True)
    return Horizon(arb(0), strict=False)


def _relative_to(
    layer: Layer,
    signal: ExponentialPolynomial,
    modes: Sequence[int],
    passed: set[tuple[int, int]],
    budget: Budget,
) -> list[Monomial]:
    """The monomials that remain, divided by the layer's t^power e^(decay t)."""
    for bits in precision_schedule(BASE_BITS, budget.bits):
        terms = signal.expansion(bits).terms
        with working_precision(bits):
            lead = terms[layer.members[0]].rate.real
            rest = [
                Monomial(
                    size, wave, power - layer.power, arb(0) if i in layer.peers else decay - lead
                )
                for i in modes
                for size, wave, power, decay in terms[i].monomials()
                if (i, power) not in passed
            ]
        if all(m.decay.rel_accuracy_bits() > 16 for m in rest):
            return rest
    raise UndecidedError("two decay rates could not be told apart")


def time_below(monomials: Sequence[Monomial], direction: int, level: arb) -> arb:
    """An exact time from which `direction` times the sum of decaying monomials is below `level`."""
    rising = [m for m in monomials if m.oscillates or not m.size * direction < 0]
    if not rising:
        return arb(0)
    envelope = Envelope(rising)
    for time in times_of_decay([(m.size, m.power, m.decay) for m in rising], level):
        if envelope.bound(direction, time) < level:
            return time
    raise UndecidedError("the slowest mode could not be shown to outlast the others")


def last_zero_bound(signal: ExponentialPolynomial, budget: Budget) -> arb | None:
    """An exact time after which the signal has no zero, or None if none is known."""
    try:
        for direction in (1, -1):
            found = horizon(signal, direction, budget)
            if found is not None:
                return found.time if found.strict else None
    except UndecidedError:
        pass
    return None


def keeps_its_sign(signal: ExponentialPolynomial, scan: RootIsolator, budget: Budget) -> bool:
    """Whether the signal never changes sign; it may touch 0. `scan` lists its zeros from t = 0."""
    wrong, seen, end = -signal.sign_at_start, 0, None
    if not scan.is_finished and not any(zero.after == wrong for zero in scan.zeros):
        lead = next(layers(signal, range(len(signal.modes)), budget.bits))
        if layer_top(signal, lead, wrong, budget)[0] > 0:
            return False
        end = horizon(signal, wrong, budget)
    while not any(zero.after == wrong for zero in scan.zeros[seen:]):
        if scan.is_finished or (end is not None and scan.position >= end.time):
            before_end = (z for z in scan.zeros if end is None or z.start < end.time)
            if any(zero.multiplicity is None for zero in before_end):
                raise UndecidedError("it is not known whether the slope touches zero or crosses it")
            return True
        seen = len(scan.zeros)
        scan.advance(budget)
    return False


def first_zeros(signal: ExponentialPolynomial, count: int, budget: Budget) -> list[Zero]:
    """The first `count` zeros from t = 0 on; fewer only if there are no more."""
    scan, last = isolate_zeros(signal), last_zero_bound(signal, budget)
    while len(scan.zeros) < count and not scan.is_finished:
        if last is not None and scan.position > last:
            break
        scan.advance(budget)
    if any(zero.multiplicity is None for zero in scan.zeros[:count]):
        raise UndecidedError("a tangency could not be decided")
    return scan.zeros[:count]
