"""When the time of an extremum is stationary in the roots, and of which kind."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple

from extremal.errors import InputError
from extremal.numbers.complex import Complex
from extremal.numbers.real import ZERO
from extremal.theory.definiteness import Stationarity
from extremal.theory.formula import (
    Num,
    RealMatrix,
    RealScalar,
    RealScalars,
    Scalar,
    Scalars,
    counted,
    formula,
    monic,
)
from extremal.theory.matrices import determinant
from extremal.theory.optimal_times import optimal_time
from extremal.theory.responses import divided_differences
from extremal.theory.scalars import horner, is_nonzero, is_zero, nonzero, sign, sin, sqrt, total
from extremal.theory.second_order import DoubleAngle, double_angle
from extremal.theory.vandermonde import characteristic_polynomial, mode_numerators, separation


class Sides(NamedTuple, Generic[Num]):
    left: Num
    right: Num


class SecondOrderTest(NamedTuple, Generic[Num]):
    """`minors` are H_1, ..., H_n. `verdict` is None where the test says nothing."""

    diagonal: bool
    minors: Sequence[Num]
    verdict: Stationarity | None


@formula
def stationarity_residuals(roots: Scalars, tau: Scalar) -> list[Scalar]:
    """h_k'(tau) for each root, where h_k has the transform 1/((s - s_k) M(s)).

    At an extremum, dtau/ds_k = -L(s_k) h_k'(tau)/x''(tau). So if no mode vanishes, tau is
    stationary exactly where all these are zero, whatever the initial values. Roots may repeat.
    This is the content of GZ2014 (20)-(22), (95)-(99) and (130)-(132).

    >>> stationarity_residuals([-1, -1], 2)
    (Fraction(0, 1), Fraction(0, 1))
    """
    return [divided_differences([*roots, s], tau, 1)[-1][1] for s in roots]


def _interpolant(den: Sequence[Any]) -> list[Any]:
    """Descending coefficients of P, up to a factor, where sP' - (1 + tau s)P is a multiple of M.

    At a stationary tau, P agrees with s e^(s tau) at the roots.
    """
    a, tau = monic(den), optimal_time.exact(den)
    nonzero(tau, "the optimal time is zero")
    found = [ZERO]
    for k, coefficient in enumerate(a[:-1]):
        found.append((found[-1] * (len(a) - 2 - k) - coefficient) / tau)
    return found[1:]


@formula
def stationary_exponentials(roots: Scalars) -> list[Scalar]:
    """What each e^((s_k - s_n) tau), k < n, must be for tau = a_(n-1)/a_n to be stationary.

    It is s_n Q(s_k)/(s_k Q(s_n)), where Q has the `dn_weights` as its coefficients, lowest power
    first. For distinct roots and no vanishing mode, these equations are also sufficient. GZ2014
    (98)-(100) and (130)-(132), for any n.

    >>> stationary_exponentials([-1, -2])
    (Fraction(4, 1),)
    """
    interpolant = _interpolant(characteristic_polynomial.exact(roots))
    exponentials = [horner(interpolant, s) / s for s in roots]
    last = nonzero(
        exponentials[-1], "the equations have no solution: they need e^(s_n tau) = 0", "roots"
    )
    return [exponential / last for exponential in exponentials[:-1]]


@formula
def stationary_double_angle(
    alpha: RealScalar, omega: RealScalar, tau: RealScalar
) -> DoubleAngle[RealScalar]:
    """What cos and sin of 2 omega tau must be at a stationary tau, for a real root and a pair.

    They are the parts of (u + j v)/(u - j v), with u = alpha + tau omega^2 and v = alpha omega tau.
    GZ2014 (100)-(102).

    >>> stationary_double_angle(-1, 1, 1)
    DoubleAngle(cos=Fraction(-1, 1), sin=Fraction(0, 1))
    """
    return double_angle(alpha + tau * omega * omega, alpha * omega * tau)


def required_phase(den: Sequence[Any], alpha: Any, omega: Any) -> Complex:
    """A number whose argument omega tau must have, up to pi, for the root alpha + j omega."""
    root = Complex(alpha, omega)
    return root.conjugate() * Complex.of(horner([Complex(x) for x in _interpolant(den)], root))


@formula
def required_sine(den: RealScalars, alpha: RealScalar, omega: RealScalar) -> RealScalar:
    """What sin(2 omega tau) must be for tau = a_(n-1)/a_n to be stationary, for any n.

    It is the imaginary part of w/conj(w), with w = Q(r)/r at the root r = alpha + j omega of `den`.
    Q has the `dn_weights` as its coefficients, lowest power first. GZ2014 (105), (134), (137),
    (141) and (144) are its values for their root patterns; (105) lacks a square.

    >>> required_sine([1, 3, 7, 5], -1, 2)
    Fraction(-644, 725)
    """
    value = horner([Complex(a) for a in monic(den)], Complex(alpha, omega))
    if is_nonzero(value):
        raise InputError("alpha + j omega is not a root", "den")
    phase = required_phase(den, alpha, omega)
    return double_angle(phase.real, phase.imag).sin


@formula
def frequency_equation(den: RealScalars, alpha: RealScalar, omega: RealScalar) -> Sides[RealScalar]:
    """sin(2 omega tau) at the optimal time, and `required_sine`. Stationarity needs them equal.

    The published frequencies make the right side zero, but not the left.

    >>> frequency_equation([1, 4, 12, 16, 16], -1, "sqrt(3)", digits=6)
    Sides(left=Enclosure(-0.316947), right=Fraction(0, 1))
    """
    right = required_sine.exact(den, alpha, omega)
    return Sides(sin(omega * optimal_time.exact(den) * 2), right)


@formula
def third_order_decay(den: RealScalars) -> RealScalar:
    """alpha = (a3 (9 - 4 sqrt 2) - a1 a2)/(2 a1^2 + 2 a2 (1 - 2 sqrt 2)).

    The roots must be those of the published third-order design. GZ2014 (110).

    >>> third_order_decay("1, 3, 2+sqrt(2), sqrt(2)")
    Fraction(-1, 1)
    """
    _, a1, a2, a3 = monic(counted(den, 4, "den"))
    surd = sqrt(ZERO + 2)
    divisor = nonzero(a1 * a1 * 2 + a2 * (2 - surd * 4), "the formula's divisor is zero", "den")
    return (a3 * (9 - surd * 4) - a1 * a2) / divisor


@formula
def stationary_curvatures(roots: Scalars, initial: Scalars) -> list[Scalar]:
    """d^2 tau/ds_k^2 where tau is stationary; for distinct roots the mixed derivatives are zero.

    It is tau L(s_k)/(s_k sum (i - 2) p_(i-1) c_i), with p_i the coefficients of the polynomial P
    for which sP' - (1 + tau s)P = M. This stands for GZ2014 (111)-(118), which are garbled in the
    text at hand. That tau is stationary is not checked; `sensitivity` needs no such hypothesis.

    >>> from extremal.theory import stationary_roots
    >>> roots = stationary_roots("r,p").roots
    >>> stationary_curvatures(roots, [1, 0, "-115.3537268835578"], digits=6)[0].re
    Enclosure(0.0436461)
    """
    for k in range(len(roots)):
        separation(roots, k)
    den, tops = characteristic_polynomial.exact(roots), mode_numerators.exact(roots, initial)
    weights = enumerate(zip(_interpolant(den)[::-1], initial, strict=True))
    curvature = nonzero(
        total(p * c * (i - 1) for i, (p, c) in weights), "x''(tau) is zero", "initial"
    )
    return [
        optimal_time.exact(den) * top / (s * curvature) for s, top in zip(roots, tops, strict=True)
    ]


@formula
def second_order_test(hessian: RealMatrix) -> SecondOrderTest[RealScalar]:
    """Sędziwy's sufficient conditions, for the Hessian at a stationary tau. GZ2014 (33)-(36).

    They need a diagonal Hessian, which repeated roots and the coordinates alpha, omega don't give
    in general. Also (117)-(124).

    >>> second_order_test([[2, 0], [0, 3]]).verdict, second_order_test([[2, 1], [1, 2]]).verdict
    (<Stationarity.MINIMUM: 'minimum'>, None)
    """
    size = len(hessian)
    if not size or any(len(row) != size for row in hessian):
        raise InputError("a square matrix is needed", "hessian")
    minors = [determinant([row[:k] for row in hessian[:k]]) for k in range(1, size + 1)]
    off = [x for i, row in enumerate(hessian) for j, x in enumerate(row) if i != j]
    if any(map(is_nonzero, off)) or not all(map(is_zero, off)):
        return SecondOrderTest(False, minors, None)
    signs = {sign(row[k]) for k, row in enumerate(hessian)}
    verdict = (
        Stationarity.MINIMUM if signs == {1} else Stationarity.MAXIMUM if signs == {-1} else None
    )
    return SecondOrderTest(True, minors, verdict)
