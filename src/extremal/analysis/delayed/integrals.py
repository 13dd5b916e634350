"""The integrals of e^2, |e| and t |e| for a stable loop with dead time."""

from __future__ import annotations

from flint import acb, arb, fmpq

from extremal.analysis.findings import Findings
from extremal.analysis.integrals import AbsoluteErrors, RemainingIntegrals
from extremal.errors import UndecidedError
from extremal.numbers.precision import accuracy_for, bits_for
from extremal.numbers.rational_function import lowest_terms
from extremal.numbers.real import ZERO, Exact, ball, compare, deferred
from extremal.signals.delayed.intervals import LoopError
from extremal.signals.delayed.loop import DelayLoop, singularities
from extremal.signals.delayed.response import LoopResponse
from extremal.signals.delayed.series import series_about
from extremal.signals.delayed.stability import gain_polynomial, mirrored
from extremal.signals.terms import Term


def squared_error(error: LoopError) -> Exact:
    """ISE, in the given unit of time."""
    loop = error.loop
    return squared_step_norm(loop) + loop.final_value * loop.delay * error.at(ZERO, -1)


def squared_step_norm(loop: DelayLoop) -> Exact:
    """A finite sum of residues. It is the integral of y^2 if y tends to 0.

    With S = 1/(1 + L), G(s) G(-s) = W (S(s) + S(-s) - 1) for a rational W. That splits Parseval's
    integral into two halves, and each can be closed on the side that holds no root of the loop.
    """
    output, open_loop, common = loop.given
    num, den = open_loop.numerator, open_loop.denominator
    top, filters = output * mirrored(output), common * mirrored(common)
    bottom = (gain_polynomial(num, den) * filters).times_power(2)
    poles = singularities(lowest_terms(filters, bottom))

    def residues(bits: int) -> arb:
        total = arb(0)
        for pole in poles:
            place, order = pole.ball(bits), pole.kept + pole.cancelled
            # A root of `common` is a root of the loop. Its mirror image counts for both.
            if pole.cancelled and not place.real > 0:
                total += 0 if place.real < 0 else arb.nan()
                continue
            with series_about(place, order) as local:
                direct, echo = local.of(den), local.of(num) * local.exp(-ball(loop.delay, bits))
                series = local.quotient(
                    local.of(top) * (direct - echo), local.of(bottom, order) * (direct + echo) * 2
                )
            total += series[-1].real * (1 + isinstance(place, acb)) * (1 + bool(pole.cancelled))
        return total

    return deferred(residues)


def absolute_errors(response: LoopResponse, findings: Findings) -> AbsoluteErrors:
    """IAE and ITAE, with time in delays: antiderivatives between the changes of sign of e."""
    digits, budget = findings.digits, findings.budget.renewed()
    error, partition = response.error, response.partition(arb(0))
    tail, bits = error.tail, bits_for(digits) + 64
    terms = [Term(mode.rate, [mode.weight]) for mode in tail.modes(bits)]
    terms += [Term(-rest.decay, [rest.derivative_size(0)]) for rest in tail.rest]
    remaining, lasting = RemainingIntegrals(terms, bits), tail.lasting_sign()
    tolerance = arb((1, -accuracy_for(digits) - 4))

    def primitives(t: Exact) -> tuple[Exact, Exact]:
        area = error.at(t, -1)
        return area, t * area - error.at(t, -2)

    # The sum over the stretches is twice the antiderivative at each change of sign.
    first = primitives(ZERO)
    least = [ball(x, 64).abs_lower() for x in first]  # |an integral of e| <= that of |e|
    totals: list[Exact] = [ZERO, ZERO]
    left, direction, index, problem, checked = partition.points[0], 0, 0, None, arb(0)
    try:
        while left.time is not None and not (lasting and left.start > lasting[1]):
            if isinstance(left.time, fmpq) and left.start > checked * 1.1:
                checked, rests = left.start, remaining.after(left.start)
                if all(r.rad() < tolerance * size for r, size in zip(rests, least, strict=True)):
                    break
            if index == len(partition.points):
                partition.extend(budget)
            right = partition.points[index]
            budget.spend(100, bits)
            side = compare(right.value, ZERO, budget.bits)
            if side and side != direction:
                budget.spend(1500, bits)
                time = response.crossing(left, right, ZERO, True).time if direction else ZERO
                assert time is not None
                values = primitives(time)
                for k in (0, 1):
                    least[k] = least[k].max(ball(values[k] - first[k], 64).abs_lower())
                totals = [totals[k] + values[k] * (direction - side) for k in (0, 1)]
                direction = side
            left, index = right, index + 1
    except UndecidedError as cause:
        problem = str(cause)
    if left.time is not None and not (lasting and left.start > lasting[1]):
        values, rests = primitives(left.time), remaining.after(ball(left.time, bits))
        totals[0] += values[0] * direction + deferred(lambda _: rests[0])
        totals[1] += values[1] * direction + deferred(lambda _: rests[1])
    return AbsoluteErrors(totals[0], totals[1], problem)
