"""ISE, IAE and ITAE of a stable loop: the polynomial pieces, and then a bound on the tail."""

import math
from fractions import Fraction
from itertools import count, pairwise
from operator import mul

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.field import Number, ball_of
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.delayed.characteristic import TailBound
from extremal.checker.delayed.intervals import Intervals, StepPolynomial, evaluate
from extremal.checker.workspace import spend

_SPARE_BITS = 56  # a ball's precision is at least 64 bits more than the digits need


def of_error(y: Intervals, final: Number, name: str) -> Lazy:
    def ball(bits: int) -> Ball:
        total = signed = Ball.of(0, bits)
        steps, lasting = y.f.steps, None if name == "ISE" else y.f.tail_after_real_root
        for k in count():
            if k and lasting and (side := lasting.sign_after(0, k * steps)):
                return total + (ball_of(_signed_integral(y, name == "ITAE"), bits) - signed) * side
            rest = _remainder(y.f.tail, name, k * steps)
            needed = rest.size() - total.size() + bits - _SPARE_BITS if k else bits
            if needed < 0:
                return total.widened(rest)
            pieces = [
                StepPolynomial(y, index, level=final) for index in range(k * steps, (k + 1) * steps)
            ]
            if name == "ISE":
                total = sum((_of_square(piece, bits) for piece in pieces), total)
            else:
                times = [
                    zero.time.ball(min(bits, needed // 32 * 32 + 64))
                    for zero in y.zeros(k, level=final)
                ]
                nodes = [t / ball_of(y.f.step, bits) for t in times]
                areas = _areas(y.f.tail, pieces, nodes, name == "ITAE", bits)
                total, signed = sum(map(abs, areas), total), sum(areas, signed)
        raise AssertionError

    def exact() -> Number:
        """If e keeps one sign."""
        lasting, signs = None if name == "ISE" else y.f.tail_after_real_root, set()
        for k in count():
            signs |= {y.value(k, end).compare(final) for end in (0, 1)} - {0}
            if not lasting or len(signs) > 1 or y.zeros(k, level=final):
                break
            if (side := lasting.sign_after(0, k * y.f.steps)) and signs == {side}:
                return _signed_integral(y, name == "ITAE") * side
        raise NoExactFormError

    return Lazy.cached(ball, exact) * (y.f.step * y.f.step if name == "ITAE" else y.f.step)


def _signed_integral(y: Intervals, weighted: bool) -> Number:
    """Of e, or of t e, in steps: G'(0), or -G''(0)/2, for the loop's transfer function G."""
    f, zeros = y.f, [ZERO] * 3
    delayed = poly.multiply(f.b, [ONE, Fraction(-f.steps), Fraction(f.steps**2, 2)])
    series = poly.series_quotient([*f.c, *zeros][:3], poly.add(f.a, delayed))
    result: Number = -series[2] if weighted else series[1]
    return result


def _remainder(tail: TailBound, name: str, start: int) -> Ball:
    size = tail.bound(0, start)
    if name == "ISE":
        return size * size / (tail.decay * 2)
    area = size / tail.decay
    return area * start + area / tail.decay if name == "ITAE" else area


def _of_square(step: StepPolynomial, bits: int) -> Ball:
    series, error, _, unit = step.series(bits)
    drop = max(0, max(map(abs, series)).bit_length() - bits)
    series, error = [c >> drop for c in series], (error >> drop) + 1 + len(series)
    while len(series) > 1 and abs(series[-1]) <= 1:
        error += abs(series.pop())
    spend(len(series) ** 2 * (1 + bits // 512) // 32)
    size, backward = len(series), series[::-1]
    total = sum(
        sum(map(mul, series[max(0, k - size + 1) :], backward[max(0, size - 1 - k) :])) // (k + 1)
        for k in range(2 * size - 1)
    )
    radius = error * (2 * sum(map(abs, series)) + error) + 2 * size
    return Ball(total, 0, radius, 2 * (unit + drop), bits)


def _primitive(step: StepPolynomial, u: Ball, weighted: bool) -> Ball:
    """The integral of e, or of t e, from the start of the step to u."""
    series, error, _, unit = step.series(u.bits)
    if weighted:  # t = index + u
        series = [a * step.index + b for a, b in zip([*series, 0], [0, *series], strict=True)]
        error *= step.index + 1
    primitive = [0, *(c // (k + 1) for k, c in enumerate(series))]
    return evaluate(primitive, error + len(primitive), unit, u)


def _areas(
    tail: TailBound, steps: list[StepPolynomial], zeros: list[Ball], weighted: bool, bits: int
) -> list[Ball]:
    """The integrals over the parts into which these zeros of e cut one interval."""
    sums = [Ball.of(0, bits)]
    for step in steps:
        sums.append(sums[-1] + _primitive(step, Ball.of(1, bits), weighted))
    first, last = steps[0].index, steps[-1].index
    values = [sums[0]]
    for zero in zeros:
        t = min(max(zero.fraction(), Fraction(first)), Fraction(last + 1))
        index = min(math.floor(t), last)
        value = sums[index - first] + _primitive(
            steps[index - first], Ball.of(t - index, bits), weighted
        )
        # Between t and the zero, the integrand is within the tail's bound.
        gap = zero - Ball.of(t, bits)
        values.append(value.widened(gap * tail.bound(0, first) * (last + 1 if weighted else 1)))
    return [b - a for a, b in pairwise([*values, sums[-1]])]
