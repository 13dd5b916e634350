"""Third-order systems with s3 = (s1 + s2)/2, whose extrema have closed forms."""

from typing import Any

from extremal.notation.reading import read_count
from extremal.numbers.functions import pi
from extremal.theory import extrema
from extremal.theory.determinants import real_modal_coefficients
from extremal.theory.extrema import Extrema, Zeros, quadratic_zeros
from extremal.theory.formula import RealScalar, RealScalars, Scalar, Scalars, counted, formula
from extremal.theory.scalars import atan, is_nonzero, is_zero, nonzero, positive, sign
from extremal.theory.vandermonde import modal_coefficients

_NO_SECOND = "x' has no second zero for these values"


@formula
def equidistant_coefficient(a1: Scalar, a2: Scalar) -> Scalar:
    """The a3 = a1 a2/3 - 2 a1^3/27 that puts one root midway between the others. GZ2016b (26).

    >>> equidistant_coefficient(6, 11)
    Fraction(6, 1)
    """
    return a1 * a2 / 3 - a1 * a1 * a1 * 2 / 27


def _case_and_roots(a1: Any, a2: Any) -> tuple[str, list[Any]]:
    centre = -a1 / 3
    case, outer = extrema.spread_roots(centre, a1 * a1 / 3 - a2)
    return case, [*outer, centre]


@formula
def equidistant_roots(a1: RealScalar, a2: RealScalar) -> list[Scalar]:
    """s1, s2 = -a1/3 +- sqrt(a1^2/3 - a2) and s3 = -a1/3. GZ2016b (24), (27)-(31).

    >>> [int(s) for s in equidistant_roots(6, 11)]
    [-1, -3, -2]
    """
    return _case_and_roots(a1, a2)[1]


@formula
def equidistant_quadratic(outer: Scalars, initial: Scalars) -> list[Scalar]:
    """(s1 A1, s3 A3, s2 A2): the quadratic in e^((s1 - s3) tau), for `outer` = (s1, s2).

    GZ2016b (37); (38), (39), (56) and (57) are its solutions.

    >>> [int(x) for x in equidistant_quadratic([-1, -3], [1, 1, 3])]
    [-7, 20, -12]
    """
    s1, s2 = counted(outer, 2, "outer")
    roots = [s1, (s1 + s2) / 2, s2]
    return [s * a for s, a in zip(roots, modal_coefficients.exact(roots, initial), strict=True)]


@formula
def repeated_root_coefficients(root: Scalar, initial: Scalars) -> list[Scalar]:
    """The A_k of x = (A_1 + A_2 t + ... + A_n t^(n-1)) e^(st). GZ2016b (44), (45), (61).

    A_(k+1) is the sum over i <= k of c_(k-i+1) (-s)^i / (i! (k-i)!). Also GZ2014 (60).

    >>> [str(a) for a in repeated_root_coefficients(-1, [1, 1, 2])]
    ['1', '2', '5/2']
    """
    found, values = [], list(initial)
    while values:
        found.append(values[0])
        values = [(values[k + 1] - root * values[k]) / len(found) for k in range(len(values) - 1)]
    return found


@formula
def triple_root_quadratic(root: Scalar, initial: Scalars) -> list[Scalar]:
    """(s A3, s A2 + 2 A3, s A1 + A2): the quadratic in tau that is x' e^(-s tau).

    The A_k are the `repeated_root_coefficients` of the triple root s. GZ2016b (43), (62); (46),
    (63) and (64) solve it.

    >>> [str(x) for x in triple_root_quadratic(-1, [1, 1, 2])]
    ['-5/2', '3', '1']
    """
    first, second, third = repeated_root_coefficients.exact(root, counted(initial, 3, "initial"))
    return [root * third, root * second + third * 2, root * first + second]


@formula
def oscillating_quadratic(
    alpha: RealScalar, omega: RealScalar, initial: RealScalars
) -> list[RealScalar]:
    """The quadratic in tan(omega tau/2) for the roots alpha and alpha +- j omega.

    Its coefficients are alpha (A - B) - omega C, 2 (alpha C - omega B) and c2, with the real
    amplitudes A, B and C and omega != 0. It stands for GZ2016b (49).

    >>> [int(x) for x in oscillating_quadratic(-1, 2, [1, 0, -3])]
    [-1, -3, 0]
    """
    (a,), (b,), (c,) = real_modal_coefficients.exact([alpha], [alpha], [omega], initial)
    return [alpha * (a - b) - omega * c, (alpha * c - omega * b) * 2, initial[1]]


def _half_angles(a: Any, b: Any, c: Any) -> Zeros:
    """The angles in (-pi/2, pi/2] whose tangents solve the quadratic, infinity included."""
    angles = [(atan(w), m) for w, m in quadratic_zeros(a, b, c)]
    return [*angles, (pi() / 2, 1 + is_zero(b))] if is_zero(a) else angles


@formula
def equidistant_extrema(
    a1: RealScalar, a2: RealScalar, initial: RealScalars, count: int = 2
) -> Extrema[RealScalar]:
    """The points t >= 0 with x' = 0, where a3 is `equidistant_coefficient(a1, a2)`.

    GZ2016b (38)-(42), (46), (49), (56), (57), (63), (64). With real roots there are at most two,
    and all are listed. The count in (40)-(42) includes negative times and is not always that of
    the extrema. With complex roots there are none, or the first `count` of infinitely many.

    >>> [p.time for p in equidistant_extrema(6, 11, [1, -2, 15], digits=7).points]
    [Enclosure(0.2352329), Enclosure(0.8633794)]
    """
    case, roots = _case_and_roots(a1, a2)
    counted(initial, 3, "initial")
    count = extrema.read_point_count(count)
    if case == "real":
        quadratic = equidistant_quadratic.exact(roots[:2], initial)
    elif case == "repeated":
        quadratic = triple_root_quadratic.exact(roots[2], initial)
    else:
        quadratic = oscillating_quadratic.exact(roots[2], roots[0].imag, initial)
    if not any(map(is_nonzero, quadratic)) and all(map(is_zero, quadratic)):
        return Extrema(case, [], False, extrema.CONSTANT)
    if case == "complex":
        angles = _half_angles(*quadratic)
        return extrema.from_angles(roots, initial, angles, roots[0].imag / 2, count)
    if case == "repeated":
        return extrema.from_times(case, roots, initial, quadratic_zeros(*quadratic))
    # In u - 1 the constant term is c2 itself, so that c2 = 0 gives t = 0 even among balls.
    shifted = quadratic_zeros(quadratic[0], quadratic[0] * 2 + quadratic[1], initial[1])
    growths = [(u + 1, multiplicity) for u, multiplicity in shifted]
    return extrema.from_growths(roots, initial, growths, roots[0] - roots[2])


@formula
def equidistant_rest_ratio(outer: Scalars, c1: Scalar, c3: Scalar) -> Scalar:
    """e^(-(s1 - s2) tau/2) at the zero of x' other than t = 0, if c2 = 0.

    It is s1 ((s1 + s2) s2 c1 + 2 c3)/(s2 ((s1 + s2) s1 c1 + 2 c3)), for `outer` = (s1, s2) with s1
    != s2, and the third root midway. GZ2016b (58), (59).

    >>> equidistant_rest_ratio([-1, -3], 1, 3)
    Fraction(3, 5)
    """
    s1, s2 = counted(outer, 2, "outer")
    nonzero(s1 - s2, "the roots are equal; see triple_root_rest_time", "outer")
    top, bottom = (s * ((s1 + s2) * other * c1 + c3 * 2) for s, other in ((s1, s2), (s2, s1)))
    return top / nonzero(bottom, _NO_SECOND)


@formula
def triple_root_rest_time(root: Scalar, c1: Scalar, c3: Scalar) -> Scalar:
    """-2 c3/(s (c3 + s^2 c1)): the zero of x' other than t = 0, if c2 = 0. GZ2016b (65), (66).

    >>> triple_root_rest_time(-1, 1, -3)
    Fraction(3, 1)
    """
    return c3 * -2 / nonzero(root * (c3 + root * root * c1), _NO_SECOND)


@formula
def oscillating_rest_times(
    alpha: RealScalar, omega: RealScalar, c1: RealScalar, c3: RealScalar, k: int = 0
) -> list[RealScalar]:
    """tau_1 and tau_2 for the roots alpha and alpha +- j omega, if c2 = 0. GZ2016b (71)-(73).

    tau_1 = 2 k pi/omega, and tau_2 = tau_1 - (2/omega) atan(c3 omega/(alpha (c1 (alpha^2 + omega^2)
    + c3))), which may be negative for k = 0.

    >>> oscillating_rest_times(-1, 2, 1, -3, k=1, digits=9)
    (Enclosure(3.14159265), Enclosure(1.89254688))
    """
    positive(omega, "it must be positive", "omega")
    first = pi() * 2 * read_count(k, "k", 0, 10**18) / omega
    divisor = alpha * (c1 * (alpha * alpha + omega * omega) + c3)
    if is_zero(divisor):
        nonzero(c3, extrema.CONSTANT)
        return [first, first + pi() / omega]
    return [first, first - atan(c3 * omega / divisor) * 2 / omega]


@formula
def mode_cancelling_ratios(roots: Scalars) -> list[Scalar]:
    """-s1 s2, -s1 s3 and -s2 s3: the c3/c1 at which a mode vanishes, if c2 = 0.

    GZ2016b (51), where our scan lacks the first two minus signs.

    >>> [int(x) for x in mode_cancelling_ratios([-1, -3, -2])]
    [-3, -2, -6]
    """
    s1, s2, s3 = counted(roots, 3, "roots")
    return [-s1 * s2, -s1 * s3, -s2 * s3]


@formula
def is_positive_aperiodic(roots: RealScalars, c1: RealScalar, c3: RealScalar) -> bool:
    """Whether x is positive with no extremum after t = 0, for c2 = 0 and three negative roots.

    That is so exactly if c1 > 0 and c3/c1 lies between the least of `mode_cancelling_ratios` and
    0, ends included. GZ2016b (50), (51) are sufficient for it, but not necessary.

    >>> [is_positive_aperiodic([-1, -2, -3], 1, c3) for c3 in (-7, -6, -1, 0, 3)]
    [False, True, True, True, False]
    """
    for s in roots:
        positive(-s, "the roots must be negative", "roots")
    ratios = mode_cancelling_ratios.exact(roots)
    return sign(c1) > 0 and sign(c3) <= 0 and any(sign(c3 - ratio * c1) >= 0 for ratio in ratios)
