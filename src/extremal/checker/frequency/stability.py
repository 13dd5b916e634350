"""The stability of a loop with dead time, by following its roots as the delay grows from 0."""

from fractions import Fraction

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import argument, floor, lazy, square_root
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.functions import pi
from extremal.checker.arithmetic.lazy import sign
from extremal.checker.arithmetic.polynomials import ZERO, Polynomial
from extremal.checker.arithmetic.roots import roots_of
from extremal.checker.frequency import axis
from extremal.checker.frequency.axis import Axis
from extremal.checker.workspace import InconclusiveError


def loop_stability(num: Polynomial, den: Polynomial, delay: Number) -> str:
    """Of den + num e^(-delay s), for coprime polynomials with den monic.

    Roots cross the axis only where |num| = |den|, at delays a period apart, and to the right
    where |den| - |num| grows with the frequency (Cooke and van den Driessche).
    """
    g = Axis(num, den)
    if len(g.shortfall) < len(g.bottom) or g.shortfall[-1].sign() < 0:
        return _with_high_gain_at_infinity(g)
    without_delay = roots_of(poly.monic(poly.add(num, den)))
    right = sum(n * (1 if p.is_real else 2) for p, n in without_delay if p.real.sign() > 0)
    crossed, on_axis = _real_crossing(num, den, delay)
    right += crossed
    for root in g.unit_gain_points:
        u, direction = root.instant.time, (root.after - root.before) // 2
        first, turn = argument(-g.direction(u)), lazy(pi() * 2)
        turns = (square_root(u) * delay - first) / turn + (-1 if first.sign() < 0 else 0)
        count = floor(turns) + 1  # of the crossings at delays from 0 to this one
        starts_there, ends_there = not first.sign(), not turns.compare(Fraction(count - 1))
        if (starts_there or ends_there) and not axis.value(poly.derivative(g.shortfall), u).sign():
            raise InconclusiveError("a root of the loop touches the imaginary axis")
        right += 2 * direction * (count - (ends_there if direction > 0 else starts_there))
        on_axis = max(on_axis, ends_there)
    return "unstable" if right or on_axis > 1 else "marginal" if on_axis else "stable"


def _real_crossing(num: Polynomial, den: Polynomial, delay: Number) -> tuple[int, int]:
    """The real roots that have crossed 0 to the right, and the multiplicity of a root at 0.

    Beside a root that stays at 0, one is near -2 f'(0)/f''(0), which is linear in the delay.
    """
    (a0, a1, a2), (b0, b1, b2) = ([*p, ZERO, ZERO][:3] for p in (den, num))
    if a0 + b0:
        return 0, 0
    critical = (a1 + b1) / b0
    if not critical - delay:
        return 0, 2
    if sign(critical) < 0 or sign(critical - delay) > 0:
        return 0, 1
    if not (curvature := 2 * (a2 + b2) - 2 * critical * b1 + critical * critical * b0):
        raise InconclusiveError("three roots of the loop meet at 0")
    direction = sign(b0 * curvature)
    return (direction if critical else max(direction, 0)), 1


def _with_high_gain_at_infinity(g: Axis) -> str:
    """Infinitely many roots approach the line Re s = log |G(inf)| / delay."""
    if g.shortfall and g.shortfall[-1].sign() < 0:
        return "unstable"
    if len(g.den) == 1:
        return "marginal"
    raise InconclusiveError("infinitely many roots of the loop approach the imaginary axis")
