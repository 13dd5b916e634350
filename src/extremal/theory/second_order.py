"""Transients with two modes: a second-order system, or a two-term subsystem of a larger one."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple

from flint import fmpq

from extremal.errors import InputError
from extremal.notation.reading import read_count
from extremal.numbers.functions import pi
from extremal.numbers.real import ONE
from extremal.theory import extrema
from extremal.theory.extrema import Extrema
from extremal.theory.formula import (
    MAX_ORDER,
    Num,
    RealScalar,
    RealScalars,
    Scalar,
    Scalars,
    counted,
    formula,
    monic,
)
from extremal.theory.scalars import (
    are_conjugate,
    atan,
    exp,
    is_zero,
    nonzero,
    positive,
    power,
    sign,
)
from extremal.theory.vandermonde import separation

_NO_TIME = "one term of x' is zero (a root is zero or a mode vanishes), so x' has no single zero"


class TimeDerivatives(NamedTuple, Generic[Num]):
    gradient: Sequence[Num]
    hessian: Sequence[Sequence[Num]]


class DoubleRootOptimum(NamedTuple, Generic[Num]):
    """`curvature` is d^2 tau/ds^2."""

    root: Num
    time: Num
    value: Num
    curvature: Num


class DoubleAngle(NamedTuple, Generic[Num]):
    """cos(2 omega tau) and sin(2 omega tau)."""

    cos: Num
    sin: Num


@formula
def two_mode_coefficients(roots: Scalars, values: Scalars, p: int = 1, q: int = 2) -> list[Scalar]:
    """The amplitudes of two roots s_k and s_l, from `values` = (c_p, c_q).

    A_k = (c_p s_l^(q-1) - c_q s_l^(p-1))/(s_k^(p-1) s_l^(q-1) - s_k^(q-1) s_l^(p-1)), and A_l has k
    and l exchanged. The divisor must not be zero. GZ2016a (29)-(32), GZ2014 (43).

    >>> two_mode_coefficients([-1, -2], [1, -2], p=1, q=3)
    (Fraction(2, 1), Fraction(-1, 1))
    """
    (first, second), (cp, cq) = counted(roots, 2, "roots"), counted(values, 2, "values")
    p = read_count(p, "p", 1, MAX_ORDER - 1)
    q = read_count(q, "q", p + 1, MAX_ORDER)
    kp, kq, lp, lq = (power(s, i - 1) for s in (first, second) for i in (p, q))
    divisor = nonzero(kp * lq - kq * lp, f"c{p} and c{q} don't tell these roots apart", "roots")
    return [(cp * lq - cq * lp) / divisor, (cq * kp - cp * kq) / divisor]


@formula
def two_mode_initial_values(roots: Scalars, initial: Scalars, order: int) -> list[Scalar]:
    """c1, c2 continued by c_(i+2) = (s1 + s2) c_(i+1) - s1 s2 c_i to `order` values.

    These excite only the two roots, which may be equal. GZ2016a (28).

    >>> [int(c) for c in two_mode_initial_values([-2, -3], [1, 1], order=3)]
    [1, 1, -11]
    """
    first, second = counted(roots, 2, "roots")
    trace, norm = first + second, first * second
    if are_conjugate(first, second):
        trace, norm = trace.real, norm.real
    values = list(counted(initial, 2, "initial"))
    for _ in range(read_count(order, "order", 2, MAX_ORDER) - 2):
        values.append(trace * values[-1] - norm * values[-2])
    return values


@formula
def two_mode_ratio(roots: Scalars, initial: Scalars) -> Scalar:
    """e^((s1 - s2) tau) = s2 (s1 c1 - c2) / (s1 (s2 c1 - c2)). GZ2014 (46), (68); GZ2016a (81).

    >>> two_mode_ratio([-1, -2], [0, 1])
    Fraction(2, 1)
    """
    (s1, s2), (c1, c2) = counted(roots, 2, "roots"), counted(initial, 2, "initial")
    separation(roots, 0)
    return s2 * (s1 * c1 - c2) / nonzero(s1 * (s2 * c1 - c2), _NO_TIME)


@formula
def double_root_time(root: Scalar, initial: Scalars) -> Scalar:
    """tau = c2/(s (s c1 - c2)) for the double root s; it may be negative.

    The divisor must not be zero. GZ2014 (62), GZ2016a (102).

    >>> double_root_time(-1, [1, -2])
    Fraction(2, 1)
    """
    c1, c2 = counted(initial, 2, "initial")
    return c2 / nonzero(root * (root * c1 - c2), _NO_TIME)


@formula
def second_order_extrema(
    den: RealScalars, initial: RealScalars, count: int = 1
) -> Extrema[RealScalar]:
    """tau >= 0 and x(tau) for n = 2; the first `count`, if the roots are complex.

    tau is ln(`two_mode_ratio`)/(s1 - s2) for real roots, `double_root_time` for a double root, and
    (atan(omega c2/((alpha^2 + omega^2) c1 - alpha c2)) + k pi)/omega for a pair. GZ2016a (33),
    (34), (76)-(78), (100)-(102), (107), (108); GZ2014 (46), (62), (68).

    >>> second_order_extrema([1, 3, 2], [0, 1], digits=10).points[0].time
    Enclosure(0.6931471806)
    >>> second_order_extrema([1, 3, 2], [1, "-3/2"]).reason
    'tau would be the logarithm of a number that is not positive'
    """
    _, a1, a2 = monic(counted(den, 3, "den"))
    case, roots = extrema.spread_roots(-a1 / 2, a1 * a1 / 4 - a2)
    return pair_extrema(
        case, roots, counted(initial, 2, "initial"), extrema.read_point_count(count)
    )


def pair_extrema(
    case: str, roots: Sequence[Any], initial: Sequence[Any], count: int
) -> Extrema[Any]:
    """`second_order_extrema` from the two roots, the upper one first if they are complex."""
    c1, c2 = initial
    if is_zero(c2) and (is_zero(c1) or any(map(is_zero, roots))):
        return Extrema(case, [], False, extrema.CONSTANT)
    if case == "complex":
        omega, divisor = roots[0].imag, roots[0].norm() * c1 - roots[0].real * c2
        angle = pi() / 2 if is_zero(divisor) else atan(omega * c2 / divisor)
        return extrema.from_angles(roots, initial, [(angle, 1)], omega, count)
    if any(is_zero(s) or is_zero(s * c1 - c2) for s in roots):
        return Extrema(case, [], False, _NO_TIME)
    if case == "repeated":
        time = double_root_time.exact(roots[0], initial)
        return extrema.from_times(case, roots, initial, [(time, 1)])
    growth = ONE if is_zero(c2) else two_mode_ratio.exact(roots, initial)
    return extrema.from_growths(roots, initial, [(growth, 1)], roots[0] - roots[1])


@formula
def extremum_invariant(den: Scalars, initial: Scalars) -> Scalar:
    """x(tau)^2 e^(a1 tau) = c1^2 + (a1 c1 c2 + c2^2)/a2, at every extremum. GZ2016a (79).

    `den` is the second-order polynomial; in the paper it is (66).

    >>> extremum_invariant([1, 3, 2], [0, 1])
    Fraction(1, 2)
    """
    _, a1, a2 = monic(counted(den, 3, "den"))
    c1, c2 = counted(initial, 2, "initial")
    return c1 * c1 + (a1 * c1 + c2) * c2 / nonzero(a2, "a root is zero (a2 = 0)", "den")


@formula
def has_later_extremum(roots: RealScalars, initial: RealScalars) -> bool:
    """Whether two negative roots, equal or not, give an extremum at some tau > 0.

    They do exactly if c2/c1 is below both roots or is positive, or if c1 = 0 and c2 isn't.
    GZ2016a Theorem 12 and (103) have only the first case, as c2/c1 is negative there.

    >>> [has_later_extremum([-1, -2], [1, c2]) for c2 in (-3, -2, 0, 1)]
    [True, False, False, True]
    """
    c1, c2 = counted(initial, 2, "initial")
    for s in counted(roots, 2, "roots"):
        positive(-s, "the roots must be negative", "roots")
    return sign(c1 * c2) > 0 or all(sign(c2 * (c2 - s * c1)) > 0 for s in roots)


@formula
def second_order_time_derivatives(
    roots: Scalars, initial: Scalars, tau: Scalar
) -> TimeDerivatives[Scalar]:
    """The gradient and Hessian of an extremum's time `tau` in two distinct roots. GZ2014 (47)-(56).

    With g_k = c2/(s_k (s_k c1 - c2)), dtau/ds1 = (tau - g_1)/(s2 - s1), and likewise with the
    indices exchanged. In our scan (48) has the opposite sign, and (52)-(54) lack factors
    of s2 - s1. For a pair, d/dalpha is the sum of the two, and d/domega is j times the difference.

    >>> second_order_time_derivatives([-1, -2], [0, 1], "log(2)", digits=6).gradient
    (Enclosure(0.306853), Enclosure(0.193147))
    """
    (s1, s2), (c1, c2) = counted(roots, 2, "roots"), counted(initial, 2, "initial")
    gap = separation(roots, 1)
    gradient, diagonal = [], []
    for s, span in ((s1, gap), (s2, -gap)):
        divisor = nonzero(s * (s * c1 - c2), _NO_TIME)
        gradient.append((tau - c2 / divisor) / span)
        diagonal.append((gradient[-1] * 2 + c2 * (s * c1 * 2 - c2) / (divisor * divisor)) / span)
    mixed = (gradient[1] - gradient[0]) / gap
    return TimeDerivatives(gradient, [[diagonal[0], mixed], [mixed, diagonal[1]]])


@formula
def double_root_time_slope(root: Scalar, initial: Scalars) -> Scalar:
    """dtau/ds = (c2 - 2 s c1) c2/(s (s c1 - c2))^2, as a double root s moves and stays double.

    The divisor must not be zero. GZ2014 (63).

    >>> double_root_time_slope(-1, [1, -2]), double_root_time_slope(-1, [1, -3])
    (Fraction(0, 1), Fraction(3, 4))
    """
    c1, c2 = counted(initial, 2, "initial")
    divisor = nonzero(root * (root * c1 - c2), _NO_TIME)
    return (c2 - root * c1 * 2) * c2 / (divisor * divisor)


@formula
def double_root_optimum(initial: RealScalars) -> DoubleRootOptimum[RealScalar]:
    """The double root s = c2/(2 c1) that makes tau least, for c1 c2 < 0.

    There tau = -2/s, x(tau) = -c1 e^-2 and d2tau/ds^2 = -4/s^3. GZ2014 (64)-(67).

    >>> double_root_optimum([1, -2], digits=6)
    DoubleRootOptimum(root=Fraction(-1, 1), time=Fraction(2, 1), value=Enclosure(-0.135335), \
curvature=Fraction(4, 1))
    """
    c1, c2 = counted(initial, 2, "initial")
    positive(-c1 * c2, "c1 and c2 must have opposite signs", "initial")
    root = c2 / (c1 * 2)
    return DoubleRootOptimum(root, -2 / root, -c1 * exp(fmpq(-2)), -4 / power(root, 3))


def double_angle(real: Any, imaginary: Any) -> DoubleAngle[Any]:
    """The cosine and sine of twice the argument of a complex number."""
    size = real * real + imaginary * imaginary
    if is_zero(size):
        raise InputError("the angle is undetermined, as numerator and denominator are both zero")
    return DoubleAngle((real * real - imaginary * imaginary) / size, real * imaginary * 2 / size)


@formula
def pair_double_angle(
    alpha: RealScalar, omega: RealScalar, initial: RealScalars
) -> DoubleAngle[RealScalar]:
    """cos and sin of 2 omega tau at the extrema of one pair alpha +- j omega.

    They are the parts of (u + j omega c2)/(u - j omega c2), with u = (alpha^2 + omega^2) c1 - alpha
    c2 and omega != 0. GZ2014 (68)-(71), (75).

    >>> pair_double_angle(-1, 1, [1, -2])
    DoubleAngle(cos=Fraction(-1, 1), sin=Fraction(0, 1))
    """
    c1, c2 = counted(initial, 2, "initial")
    nonzero(omega, "it is zero, so the roots are not a pair", "omega")
    return double_angle((alpha * alpha + omega * omega) * c1 - alpha * c2, omega * c2)
