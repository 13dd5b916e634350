"""The integrals of |e| and t |e| over [0, inf), for an error e that tends to zero.

See proofs/engine.md, Theorem 10.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, arb

from extremal.analysis.findings import Findings
from extremal.errors import UndecidedError
from extremal.numbers.precision import accuracy_for, bits_for, working_precision
from extremal.numbers.real import ZERO, Exact, accurate_ball, ball, deferred
from extremal.results.enclosing import enclose
from extremal.results.enclosure import Enclosure
from extremal.signals import tail
from extremal.signals.exponential_polynomial import ExponentialPolynomial
from extremal.signals.taylor_functions import isolate_zeros
from extremal.signals.terms import Monomial, Term


class AbsoluteErrors(NamedTuple):
    """IAE and ITAE. With a `problem`, their balls are true but stay wide."""

    area: Exact
    moment: Exact
    problem: str | None = None

    def enclosed(self, findings: Findings) -> tuple[Enclosure, Enclosure]:
        if self.problem is None:
            return findings.enclose(self.area, "IAE"), findings.enclose(self.moment, "ITAE")
        findings.leave_open("IAE and ITAE", self.problem)
        return enclose(self.area, findings.digits, 0), enclose(self.moment, findings.digits, 0)


def absolute_errors(error: ExponentialPolynomial, findings: Findings) -> AbsoluteErrors:
    """IAE and ITAE: antiderivatives between the zeros of e, and a bound on what is left."""
    if error.is_zero:
        return AbsoluteErrors(ZERO, ZERO)
    digits, budget = findings.digits, findings.budget.renewed()
    first = error.antiderivative()
    second = first.antiderivative()
    least = [accurate_ball(x.initial_value, 8).abs_lower() for x in (first, second)]
    last, scanner = tail.last_zero_bound(error, budget), isolate_zeros(error)
    bits = bits_for(digits) + 64
    remainder = RemainingIntegrals(error.expansion(bits).terms, bits)
    tolerance, problem = arb((1, -accuracy_for(digits) - 4)), None
    try:
        scanner.advance(budget)
        while not _is_past(scanner.position, last):
            here = scanner.position
            # |an integral of e| is at most the integral of |e|.
            for power, (now, then) in enumerate(_primitives_at(first, second, here)):
                least[power] = least[power].max((now - then).abs_lower())
            rests = remainder.after(here)
            if all(r.rad() < tolerance * size for r, size in zip(rests, least, strict=True)):
                break
            scanner.run_past((here * 1.1).upper(), budget)
    except UndecidedError as cause:
        problem = str(cause)
    zeros, end = scanner.zeros, scanner.position
    if gap := next((zero for zero in zeros if zero.multiplicity is None), None):
        problem, end = "a tangency could not be decided", gap.start
        zeros = zeros[: zeros.index(gap)]
    # The signed sum over the stretches is twice the antiderivative at each change of sign.
    direction = error.sign_at_start
    totals = [-first.initial_value * direction, second.initial_value * direction]
    for zero in zeros:
        if zero.before == -zero.after:
            area = first.at_zero(zero)
            totals[0] += area * (2 * direction)
            totals[1] += (zero.time * area - second.at_zero(zero)) * (2 * direction)
            direction = -direction
    if not _is_past(end, last) or gap:
        t, rests = deferred(lambda _: end), remainder.after(end)
        area = first.at(t)
        totals[0] += area * direction + deferred(lambda _: rests[0])
        totals[1] += (t * area - second.at(t)) * direction + deferred(lambda _: rests[1])
    return AbsoluteErrors(totals[0], totals[1], problem)


def _is_past(time: arb, last_zero: arb | None) -> bool:
    return not time.is_finite() or (last_zero is not None and time > last_zero)


def _primitives_at(
    first: ExponentialPolynomial, second: ExponentialPolynomial, t: arb
) -> list[tuple[arb, arb]]:
    """The antiderivatives of e and of t e, at `t` and at 0."""
    area, moment = (signal.expansion(0).value(t) for signal in (first, second))
    start = [ball(signal.initial_value, 64) for signal in (first, second)]
    return [(area, start[0]), (t * area - moment, -start[1])]


class RemainingIntegrals:
    """The integrals of |e| and t |e| from a time on.

    If the slowest term is a plain damped wave, its share is a geometric series, however lightly
    it is damped. The other terms can change each integral by no more than their own.
    """

    def __init__(self, terms: Sequence[Term], bits: int) -> None:
        slowest = max(terms, key=lambda term: term.rate.real.mid())  # any choice is sound
        self._wave = slowest if slowest.oscillates and len(slowest.weights) == 1 else None
        self._terms, self._bits = terms, bits

    def after(self, start: arb) -> list[arb]:
        with working_precision(self._bits):
            shares = None if self._wave is None else _rectified(self._wave, start)
            others = [t for t in self._terms if shares is None or t is not self._wave]
            monomials = [monomial for term in others for monomial in term.monomials()]
            slack = [arb(0, _envelope_integral(monomials, power, start)) for power in (0, 1)]
            return slack if shares is None else [a + b for a, b in zip(shares, slack, strict=True)]


def _envelope_integral(monomials: Sequence[Monomial], weight: int, start: arb) -> arb:
    total = arb(0)
    for size, _, power, decay in monomials:
        rate, order = (-decay).lower(), power + weight + 1
        total += abs(size) * (rate * start).gamma_upper(order) / rate**order
    return total.abs_upper()


def _rectified(wave: Term, start: arb) -> list[arb] | None:
    """The integrals of |w| and t |w| from `start`; None if `start` is too near a zero of w."""
    weight, s = wave.weights[0], wave.rate
    half_period = arb.pi() / s.imag
    # Either sign of the weight gives the same |w|, and one keeps its argument off the cut.
    phase = (weight if weight.real.mid() >= 0 else -weight).arg()
    index = ((s.imag * start + phase) / arb.pi() - 0.5).mid().ceil()
    zero = (index + 0.5) * half_period - phase / s.imag
    if not zero - half_period < start < zero:
        return None

    def primitives(t: arb) -> tuple[arb, arb]:
        z: acb = weight * (s * t).exp() / s
        return z.real, (z * (t - 1 / s)).real

    at_zero, at_start = primitives(zero), primitives(start)
    ratio, gap = (s.real * half_period).exp(), -(s.real * half_period).expm1()
    growth = (0, 2 * at_zero[0] * half_period * ratio / gap**2)
    return [
        abs(at_zero[k] - at_start[k]) + abs(at_zero[k] * (1 + ratio) / gap + growth[k])
        for k in (0, 1)
    ]
