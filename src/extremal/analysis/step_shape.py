"""Proved answers to "does it ever overshoot?" and "is it monotone?"."""

from extremal.errors import UndecidedError
from extremal.numbers.budget import Budget
from extremal.numbers.real import sign
from extremal.signals import tail
from extremal.signals.isolator import RootIsolator
from extremal.signals.maximum import Supremum


def ever_exceeds_zero(found: Supremum, budget: Budget) -> bool:
    if any(sign(leader.value, budget.bits) > 0 for leader in found.maximizers):
        return True
    if found.reason is not None:
        raise UndecidedError(found.reason)
    return False


def never_changes_sign(slopes: RootIsolator, budget: Budget) -> bool:
    """Whether the scanned signal keeps its sign for all t > 0. It may touch zero."""
    signal = slopes.signal
    wrong = -signal.sign_at_start

    def turns() -> bool:
        return slopes.sign == wrong or any(zero.after == wrong for zero in slopes.zeros[seen:])

    seen = 0
    if turns():
        return False
    lead = next(tail.layers(signal, range(len(signal.modes)), budget.bits))
    if tail.layer_top(signal, lead, wrong, budget)[0] > 0:
        return False
    horizon = tail.horizon(signal, wrong, budget)
    while horizon is None or not slopes.position >= horizon.time:
        seen = len(slopes.zeros)
        slopes.advance(budget)
        if turns():
            return False
    if any(z.multiplicity is None and z.start < horizon.time for z in slopes.zeros):
        raise UndecidedError("it is not known whether the slope touches zero or crosses it")
    return True
