"""The normalised cubic z^3 + b1 z^2 + b2 z + 1 whose root c2/c1 cancels, and its compensator."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple

from extremal.numbers.real import ONE, ZERO
from extremal.theory.common_roots import RationalFunction, laplace_transform
from extremal.theory.extrema import spread_roots
from extremal.theory.formula import (
    Num,
    RealScalar,
    RealScalars,
    Scalar,
    Scalars,
    counted,
    formula,
    monic,
)
from extremal.theory.matrices import determinant
from extremal.theory.scalars import cbrt, nonzero, positive, power


class NormalizedCubic(NamedTuple, Generic[Num]):
    """s = scale z, and the normalised time is scale t."""

    scale: Num
    b1: Num
    b2: Num
    initial: Sequence[Num]


class System(NamedTuple, Generic[Num]):
    den: Sequence[Num]
    initial: Sequence[Num]


class CubicParameters(NamedTuple, Generic[Num]):
    b1: Num
    b2: Num


class CompensatorSettings(NamedTuple, Generic[Num]):
    K: Num
    T2: Num


@formula
def normalize_cubic(den: RealScalars, initial: RealScalars) -> NormalizedCubic[RealScalar]:
    """The substitution s = k z, with k = (a3/a0)^(1/3), that gives z^3 + b1 z^2 + b2 z + 1.

    b1 = a1 k^2/a3 and b2 = a2 k/a3. c_i is divided by k^(i-1), so that x keeps its values. GZ2016a
    (38)-(41) divides by k^i, which gives the same ratios, and x/k.

    >>> found = normalize_cubic([1, 6, 12, 8], [1, 2, 4])
    >>> [int(x) for x in (found.scale, found.b1, found.b2, *found.initial)]
    [2, 3, 3, 1, 1, 1]
    """
    _, a1, a2, a3 = monic(counted(den, 4, "den"))
    scale = cbrt(positive(a3, "a3/a0 must be positive", "den"))
    values = [c / power(scale, i) for i, c in enumerate(counted(initial, 3, "initial"))]
    return NormalizedCubic(scale, a1 / scale, a2 / (scale * scale), values)


@formula
def denormalize_cubic(scale: Scalar, b1: Scalar, b2: Scalar, initial: Scalars) -> System[Scalar]:
    """The monic system that `normalize_cubic` turns into these numbers.

    With k = `scale`, M = s^3 + b1 k s^2 + b2 k^2 s + k^3, and c_i is multiplied by k^(i-1). This
    undoes GZ2016a (38)-(41).

    >>> [int(a) for a in denormalize_cubic(2, 3, 3, [1, 1, 1]).den]
    [1, 6, 12, 8]
    """
    nonzero(scale, "it is zero", "scale")
    den, values = (
        [x * power(scale, i) for i, x in enumerate(part)]
        for part in ([ONE, b1, b2, ONE], counted(initial, 3, "initial"))
    )
    return System(den, values)


def _ratios(initial: Sequence[Any]) -> tuple[Any, Any]:
    c1, c2, c3 = counted(initial, 3, "initial")
    nonzero(c1, "c1 is zero, and the formula divides by it", "initial")
    nonzero(c2, "c2 is zero, and the formula divides by it", "initial")
    return c1 / c2, c3 / c2


@formula
def cubic_parameters(initial: Scalars) -> CubicParameters[Scalar]:
    """The b1 and b2 for which c2/c1 is a common root of L and M = z^3 + b1 z^2 + b2 z + 1.

    b1 = (c1^3 - c2^3 - c1 c2 c3)/(c1 c2^2) and b2 = (c2 c3 - 2 c1^2)/(c1 c2), for c1 c2 != 0.
    GZ2016a (53), (54).

    >>> cubic_parameters([-2, 1, 3])
    CubicParameters(b1=Fraction(3, 2), b2=Fraction(5, 2))
    """
    u, v = _ratios(initial)
    return CubicParameters(u * u - 1 / u - v, v / u - u * 2)


@formula
def reduced_transform(initial: Scalars) -> RationalFunction[Scalar]:
    """X(z) for the `cubic_parameters`, with the root c2/c1 cancelled.

    It is (c1 z + b1 c1 + 2 c2)/(z^2 + ((c1/c2)^2 - c3/c2) z - c1/c2), for c1 c2 != 0. GZ2016a (55),
    (56), (66).

    >>> [int(a) for a in reduced_transform([-2, 1, 3]).den]
    [1, 1, 2]
    """
    u, v = _ratios(initial)
    return laplace_transform.exact([ONE, u * u - v, -u], initial[:2])


@formula
def cubic_roots(initial: RealScalars) -> list[Scalar]:
    """The roots of the cubic with the `cubic_parameters`, for c1 c2 != 0.

    z1 = c2/c1, and z2, z3 = (c2 c3 - c1^2 +- sqrt(4 c1 c2^3 + (c2 c3 - c1^2)^2))/(2 c2^2). GZ2016a
    (48), (57)-(60), (93)-(96).

    >>> cubic_roots([-2, 1, 3], digits=6)[:2]
    (Fraction(-1, 2), ComplexEnclosure(-0.5 + 1.32288j))
    """
    _, damping, constant = reduced_transform.exact(initial).den
    return [initial[1] / initial[0], *spread_roots(-damping / 2, damping**2 / 4 - constant)[1]]


@formula
def hurwitz_determinants(den: Scalars) -> list[Scalar]:
    """The n leading minors of the matrix with the entries a_(2j-i), for the monic polynomial.

    Real coefficients give roots that all lie in the open left half-plane exactly if all n are
    positive. GZ2016a (62)-(64).

    >>> [int(x) for x in hurwitz_determinants([1, 6, 11, 6])]
    [6, 60, 360]
    """
    a = dict(enumerate(monic(den)))
    return [
        determinant([[a.get(2 * i - j + 1, ZERO) for j in range(size)] for i in range(size)])
        for size in range(1, len(den))
    ]


@formula
def stability_limit(b1: RealScalar) -> list[RealScalar]:
    """c1/c2 = -1/b1 and c3/c2 = (c1/c2)^2, where b1 b2 = 1. GZ2016a (65), (69)-(73), Fig. 1.

    >>> stability_limit(2)
    (Fraction(-1, 2), Fraction(1, 4))
    """
    ratio = -1 / positive(b1, "it must be positive", "b1")
    return [ratio, ratio * ratio]


@formula
def compensator_settings(
    ratios: RealScalars, time_constant: RealScalar, damping: RealScalar
) -> CompensatorSettings[RealScalar]:
    """The voltage compensator's K = (2 xi/b1)^3/T3 and T2 = b2 (T3^2/K)^(1/3) - 1/K.

    b1 and b2 are the `cubic_parameters` for `ratios` = (c1/c2, c3/c2). `time_constant` and
    `damping` are the galvanometer's T3 and xi. The settings don't give those ratios: the error
    starts from (1, 0, -K T2/T3^2). GZ2016a section 6.

    >>> compensator_settings([-2, 3], "0.1", "0.75")
    CompensatorSettings(K=Fraction(10, 1), T2=Fraction(3, 20))
    """
    u, v = counted(ratios, 2, "ratios")
    nonzero(u, "c1/c2 is zero, and the formula divides by it", "ratios")
    b1, b2 = cubic_parameters.exact([u, ONE, v])
    positive(b1, "they give b1 <= 0, which no positive gain has", "ratios")
    positive(time_constant, "it must be positive", "time_constant")
    scale = positive(damping, "it must be positive", "damping") * 2 / (time_constant * b1)
    gain = power(scale, 3) * time_constant * time_constant
    return CompensatorSettings(gain, b2 / scale - 1 / gain)


@formula
def compensator_error(
    gain: RealScalar, lead_time: RealScalar, time_constant: RealScalar, damping: RealScalar
) -> RationalFunction[RealScalar]:
    """The voltage compensator's error after a unit step, for K, T2, T3 and xi.

    E(s) = (T3^2 s^2 + 2 xi T3 s + 1)/(T3^2 s^3 + 2 xi T3 s^2 + (1 + K T2) s + K). GZ2016a section
    6; GZ2016b, before Fig. 10.

    >>> [str(a) for a in compensator_error(10, "0.15", "0.1", "0.75").den]
    ['1/100', '3/20', '5/2', '10']
    """
    positive(time_constant, "it must be positive", "time_constant")
    leading = [time_constant * time_constant, damping * time_constant * 2]
    return RationalFunction([*leading, ONE], [*leading, gain * lead_time + 1, gain])
