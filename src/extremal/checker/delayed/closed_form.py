"""A loop's response on one interval of the delay as an exponential polynomial, for exact ties."""

import math
from collections import defaultdict
from fractions import Fraction

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import exp, lazy
from extremal.checker.arithmetic.functions import is_zero
from extremal.checker.arithmetic.lazy import Lazy, total
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot, roots_of
from extremal.checker.delayed.loop import Loop
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm
from extremal.checker.signals.rational_function import LaplaceTransform, principal_part
from extremal.checker.workspace import InconclusiveError

_MAX_DEGREE = 40


def on_interval(loop: Loop, index: int) -> ExponentialSum:
    """y(index * delay + t) for 0 <= t <= delay.

    The j-th pass round the loop adds the step response of output (-num)^j / den^(j + 1).
    """
    if not index:
        return LaplaceTransform(loop.output, loop.den).step_response()
    if (index + 1) * max(1, len(loop.den) - 1) > _MAX_DEGREE:
        raise InconclusiveError("a tie too many delays after the start for an exact test")
    counts = {ORIGIN: 0} | dict(roots_of(loop.den))
    terms: dict[IsolatedRoot, dict[int, list[Lazy]]] = defaultdict(lambda: defaultdict(list))
    top, bottom = loop.output, [ZERO, *loop.den]
    for passes in range(index + 1):
        shift = lazy(loop.delay * (index - passes))
        for pole, count in counts.items():
            size = count * (passes + 1) + (pole is ORIGIN)
            parts = principal_part([*map(lazy, top)], [*map(lazy, bottom)], pole.value, size)
            p = [r * Fraction(1, math.factorial(k)) for k, r in enumerate(parts)]
            growth = Lazy.of(ONE) if pole is ORIGIN else exp(pole.value * shift)
            for k, c in enumerate(poly.taylor(p, shift, size)):
                terms[pole][k].append(c * growth)
        top, bottom = poly.multiply(top, [-c for c in loop.num]), poly.multiply(bottom, loop.den)
    modes = []
    for pole, by_power in terms.items():
        coefficients = [total(by_power[k]) for k in range(len(by_power))]
        while coefficients and is_zero(coefficients[-1]):
            coefficients.pop()
        modes.append(ModalTerm(pole, tuple(coefficients)))
    return ExponentialSum(modes)
