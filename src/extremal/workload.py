"""How much work and how long a list a problem is allowed. No certificate rests on it."""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb

from extremal import limits
from extremal.budget import Budget
from extremal.errors import InputError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, bits_for, round_to_limbs
from extremal.numbers.real import Exact, ball, height_bits
from extremal.signals.envelope import Envelope
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.terms import Monomial

_WORK = 3_000_000  # for one question
_QUESTIONS = 2.2  # the whole problem may cost as much as this many
_BITS = 2048
_MOST_INPUT_BITS = 1 << 15


def budget_for(
    numerator: Polynomial,
    denominator: Polynomial,
    digits: int,
    effort: float,
    others: Sequence[Exact] = (),
) -> Budget:
    """The budget of a problem with that transform, and with other numbers such as times."""
    size = max(numerator.height_bits(), denominator.height_bits())
    return budget_for_order(denominator.degree, size, digits, effort, others)


def budget_for_order(
    order: int, size: int, digits: int, effort: float = 1, others: Sequence[Exact] = ()
) -> Budget:
    """The same, from the order and the bits of the largest coefficient."""
    size = max([size, *map(height_bits, others)])
    # Telling apart what the input's last digit tells apart takes about twice its length.
    bits = _BITS + 32 * order + min(4 * size, _MOST_INPUT_BITS) + bits_for(min(digits, 1000))
    work = _WORK * effort * max(1, order / 20) ** 1.2
    budget = Budget(max(64, round_to_limbs(int(bits * effort**0.5))), work)
    budget.work *= _QUESTIONS
    budget.input_bits, budget.order = 2 * (order + 1) * (size + 8), order
    return budget


def most_points(digits: int) -> int:
    return min(limits.MAX_POINTS, limits.MAX_LISTED_DIGITS // digits)


def refuse_too_many(signal: ExponentialPolynomial, until: Exact | None, digits: int) -> None:
    """Refuse at once a horizon under which an oscillation clearly makes too many zeros."""
    if until is None or signal.is_zero:
        return
    flat, end = signal.flattened(BASE_BITS), ball(until, BASE_BITS).upper()
    for wave in (term for term in flat.terms if term.oscillates):
        span = (arb.pi() * (most_points(digits) + 2) / wave.rate.imag).mid()
        if not span < end:
            continue
        # A faster wave takes no zeros away; any other term may.
        rivals = (t for t in flat.terms if t is not wave and not t.rate.imag > wave.rate.imag)
        others = [monomial for term in rivals for monomial in term.monomials()]
        for start in ((end - span).mid(), (span / 1000).mid()):
            stop = (start + span).mid()
            # The wave's least amplitude, from its highest power of t.
            size, _, power, decay = wave.monomials()[-1]
            own = -Envelope([Monomial(size, False, power, decay)]).bound(-1, start, stop)
            if all(Envelope(others).bound(side, start, stop) < own for side in (1, -1)):
                raise InputError(
                    f"the list would pass the limit of {most_points(digits):,} points", "until"
                )
