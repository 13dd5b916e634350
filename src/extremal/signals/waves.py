"""The supremum of a sum of undamped waves.

See proofs/engine.md, Theorem 7.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from extremal.budget import Budget
from extremal.errors import UndecidedError
from extremal.numbers import functions
from extremal.numbers.complex import Complex
from extremal.numbers.identity import rational_annihilator
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.rational_function import Pole, Transform
from extremal.numbers.real import ZERO, Exact, ball, sign
from extremal.numbers.roots import known_root
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.maximum import Candidate, Supremum, with_candidate
from extremal.signals.taylor_functions import isolate_zeros, side_of


@dataclass(frozen=True, slots=True)
class Wave:
    """The real part of weight * e^(i frequency t)."""

    frequency: Exact
    weight: Complex


def highest_crest(waves: Sequence[Wave], budget: Budget) -> Exact:
    """sup and limsup of the sum. Raises UndecidedError if the frequencies' relations are unknown.

    Waves of commensurate frequencies are periodic together. Families whose frequencies are
    linearly independent over the rationals come ever closer to cresting at once (Kronecker).
    """
    families = commensurate_families(waves)
    if not _are_independent([family[0].frequency for family in families]):
        raise UndecidedError("it is not known how the undamped frequencies are related")
    return sum((_crest(family, budget) for family in families), ZERO)


def commensurate_families(waves: Sequence[Wave]) -> list[list[Wave]]:
    families: list[list[Wave]] = []
    for wave in waves:
        for family in families:
            if functions.as_rational(wave.frequency / family[0].frequency) is not None:
                family.append(wave)
                break
        else:
            families.append([wave])
    return families


def period(family: Sequence[Wave]) -> Exact:
    measure = functions.common_measure([wave.frequency for wave in family])
    if measure is None:
        raise UndecidedError("the common period of the undamped waves is too long")
    return 2 * functions.pi() / measure[0]


def crests_only_at_zero(waves: Sequence[Wave]) -> bool:
    """Whether it is proved that independent families never crest together at a t > 0.

    At its crest a family's e^(i frequency t) is algebraic, if its data are. By the
    Gelfond-Schneider theorem that can't be so for two frequencies of irrational algebraic ratio.
    """
    data = (x for w in waves for x in (w.frequency, w.weight.real, w.weight.imag))
    return all(rational_annihilator(x) is not None for x in data)


def periodic_supremum(
    signal: ExponentialPolynomial, length: Exact, direction: int, budget: Budget
) -> Supremum:
    """The supremum of direction * signal, whose period is `length`."""
    found: tuple[Candidate, ...] = (Candidate(signal.initial_value * direction, ZERO),)
    slopes = isolate_zeros(signal.derivative)
    slopes.run_past(ball(length, BASE_BITS).upper(), budget)
    for zero in slopes.zeros:
        may_be_summit = zero.before == direction == -zero.after or zero.multiplicity is None
        if may_be_summit and side_of(zero, signal.derivative, length, budget.bits) < 0:
            summit = Candidate(signal.at_zero(zero) * direction, zero.time)
            found = with_candidate(found, summit, budget.bits)
    return Supremum(found)


def _crest(family: Sequence[Wave], budget: Budget) -> Exact:
    if len(family) == 1:
        return functions.sqrt(functions.simplified(family[0].weight.norm()))
    return periodic_supremum(_signal_of(family), period(family), 1, budget).value


def _signal_of(waves: Sequence[Wave]) -> ExponentialPolynomial:
    numerator, denominator, poles = Polynomial(), Polynomial([1]), []
    for wave in waves:
        root = known_root(Complex(ZERO, wave.frequency))
        top = (-wave.weight.imag * wave.frequency, wave.weight.real)
        numerator = numerator * root.factor + denominator * Polynomial(
            map(functions.simplified, top)
        )
        denominator *= root.factor
        poles.append(Pole(root, 1))
    return ExponentialPolynomial.of(Transform(numerator, denominator, tuple(poles)))


def _are_independent(frequencies: Sequence[Exact]) -> bool:
    """Whether linear independence over the rationals is proved."""
    if len(frequencies) < 2:
        return True
    if len(frequencies) == 2:
        annihilator = rational_annihilator(ratio := frequencies[1] / frequencies[0])
        if annihilator is None:
            return False
        return all(sign(ratio - root) != 0 for root, _ in annihilator.roots())
    # Square roots of rationals are independent if no two have a rational ratio (Besicovitch).
    squares = [functions.as_rational((f / frequencies[0]) ** 2) for f in frequencies]
    known = [square for square in squares if square is not None]
    return len(known) == len(squares) and not any(
        isinstance(functions.sqrt(a / b), fmpq) for i, a in enumerate(known) for b in known[:i]
    )
