"""A sequence as a sum of modes in k, and in the time k dt."""

from extremal.checker.arithmetic.elementary import argument, integer_power, lazy, log_modulus
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.functions import unit
from extremal.checker.arithmetic.lazy import Lazy, total
from extremal.checker.arithmetic.polynomials import ONE
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot
from extremal.checker.sampled.sequence import Sequence
from extremal.checker.signals.exponential_polynomial import ModalTerm


def in_samples(x: Sequence) -> list[ModalTerm]:
    """The coefficients of k^j root^k; for the root 0, of a pulse at k = j."""
    modes = []
    for pole, count in x.transform.poles:
        if pole is ORIGIN:
            coefficients = x.transform.residues(pole, count)
        else:
            terms = list(x.terms(pole, count, first=0, stride=1))
            coefficients = [total(c for power, c in terms if power == j) for j in range(count)]
        modes.append(ModalTerm(pole, tuple(coefficients)))
    return modes


def in_time(x: Sequence, dt: Number) -> list[ModalTerm]:
    """Without the pulses. A negative root is an oscillation of half its coefficient."""
    modes, rate = [], lazy(ONE / dt)
    for mode in (mode for mode in in_samples(x) if mode.root is not ORIGIN):
        pole, angle = mode.root.value, argument(mode.root.value)
        is_real = not angle.sign()
        root = (log_modulus(pole) + (Lazy() if is_real else angle * lazy(unit()))) * rate
        share = ONE / 2 if mode.root.is_real and not is_real else ONE
        scaled = (c * integer_power(rate, j) * share for j, c in enumerate(mode.coefficients))
        modes.append(ModalTerm(IsolatedRoot(root, is_real), tuple(scaled)))
    return modes
