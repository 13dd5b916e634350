"""x(t) regrouped by initial value, and the equations that G2009 adds to x = 0 or x' = 0."""

from collections.abc import Sequence
from functools import cache
from math import comb, factorial
from typing import Any, Generic, NamedTuple

from flint import acb_mat

from extremal.errors import InputError, UndecidedError
from extremal.limits import MAX_DERIVATIVE
from extremal.notation.reading import entries, read_count
from extremal.numbers.complex import Complex
from extremal.numbers.functions import as_rational
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ONE, ZERO, Exact, deferred
from extremal.theory.formula import Num, RealScalar, RealScalars, Scalar, Scalars, counted, formula
from extremal.theory.scalars import (
    are_conjugate,
    dot,
    exp,
    is_proved_zero,
    is_zero,
    log,
    nonzero,
    power,
    real_part,
    sign,
    total,
)
from extremal.theory.vandermonde import separation

_MAX_EXPONENT_BITS = 12


class AddedEquationTimes(NamedTuple, Generic[Num]):
    """`times[k]` solves e^((s_k - s_n) t) = `ratios[k]`; it is None if that isn't positive.

    `time` is their common value if they agree and it isn't negative; otherwise `reason` says why.
    """

    ratios: Sequence[Num]
    times: Sequence[Num | None]
    time: Num | None
    reason: str | None


def gathered(roots: Sequence[Any]) -> list[list[Any]]:
    """Equal roots in lists of their own."""
    groups: list[list[Any]] = []
    for root in roots:
        home = next((g for g in groups if g[0] is root or is_zero(g[0] - root)), None)
        if home is None:
            groups.append(home := [])
        home.append(root)
    return groups


def is_self_conjugate(roots: Sequence[Any]) -> bool:
    """Whether the roots are proved to be those of a real polynomial."""
    waiting = [z for z in roots if isinstance(z, Complex)]
    while waiting:
        last = waiting.pop()
        place = next((k for k, z in enumerate(waiting) if are_conjugate(z, last)), None)
        if place is None:
            return False
        del waiting[place]
    return True


def divided_differences(roots: Sequence[Any], t: Any, derivative: int) -> list[tuple[Any, Any]]:
    """Newton's form of s^derivative e^(st) at the roots: each node with its coefficient."""
    try:
        groups = gathered(roots)
    except UndecidedError:
        return list(zip(roots, _differences_of_close_roots(roots, t, derivative), strict=True))
    nodes = [group[0] for group in groups for _ in group]
    exponentials = [
        exponential for group in groups for exponential in [exp(group[0] * t)] * len(group)
    ]

    def taylor(k: int, order: int) -> Any:
        terms = (
            power(nodes[k], derivative - j)
            * power(t, order - j)
            * comb(derivative, j)
            / factorial(order - j)
            for j in range(min(order, derivative) + 1)
        )
        return total(terms) * exponentials[k]

    column, found = [taylor(k, 0) for k in range(len(nodes))], []
    for order, node in enumerate(nodes, 1):
        found.append((node, column[0]))
        column = [
            taylor(k, order)
            if nodes[k] is nodes[k + order]
            else (column[k + 1] - column[k]) / (nodes[k + order] - nodes[k])
            for k in range(len(column) - 1)
        ]
    return found


def _differences_of_close_roots(roots: Sequence[Any], t: Any, derivative: int) -> list[Any]:
    """For roots that may or may not be equal, such as overlapping balls.

    The divided differences of f are the first row of f(J), where J has the roots on its diagonal
    and ones above it (Opitz's formula). Nothing is divided by a difference of roots.
    """
    size = len(roots)

    @cache
    def matrix(bits: int) -> acb_mat:
        with working_precision(bits):
            j = acb_mat([[int(k == i + 1) for k in range(size)] for i in range(size)])
            for k, root in enumerate(roots):
                j[k, k] = Complex.of(root).ball(bits)
            return (j * Complex.of(t).ball(bits)).exp() * j**derivative

    def entry(k: int) -> Any:
        real = deferred(lambda bits: matrix(bits)[0, k].real)
        if not any(isinstance(x, Complex) for x in (*roots, t)):
            return real
        return Complex(real, deferred(lambda bits: matrix(bits)[0, k].imag))

    return [entry(k) for k in range(size)]


@formula
def basis_responses(roots: Scalars, t: Scalar, derivative: int = 0) -> list[Scalar]:
    """The factor of each c_i in x(t) or in a derivative: dx/dc_i. G2009 (8), (12), (13).

    They are the coefficients of the polynomial that agrees with s^derivative e^(st) at the roots,
    so roots may repeat. With derivative=1 this is GZ2014 (150), (159), (170) and (179).

    >>> basis_responses([-1, -2], 1, digits=10)
    (Enclosure(0.6004235991), Enclosure(0.2325441579))
    """
    derivative = read_count(derivative, "derivative", 0, MAX_DERIVATIVE)
    ascending: list[Any] = []
    for node, coefficient in reversed(divided_differences(roots, t, derivative)):
        shifted = zip([coefficient, *ascending], [*ascending, ZERO], strict=True)
        ascending = [lower - node * same for lower, same in shifted]
    if not isinstance(t, Complex) and is_self_conjugate(roots):
        return [real_part(x) for x in ascending]
    return ascending


@formula
def transient(roots: Scalars, initial: Scalars, t: Scalar, derivative: int = 0) -> Scalar:
    """x(t) = sum A_k e^(s_k t), or its derivative sum s_k^d A_k e^(s_k t).

    Where roots repeat it is the limit of that sum. G2009 (2), (4); GZ2014 (3), (4), (91), (92),
    (129).

    >>> transient([-1, -1], [1, -2], 2, digits=10), transient([-1, -1], [1, -2], 2, derivative=1)
    (Enclosure(-0.1353352832), Fraction(0, 1))
    """
    counted(initial, len(roots), "initial")
    return dot(basis_responses.exact(roots, t, derivative), initial)


@formula
def added_equation_ratios(
    roots: Scalars, initial: Scalars, varied: Sequence[int], derivative: int = 1
) -> list[Scalar]:
    """The e^((s_k - s_n) t), k < n, that solve x' = 0 with dx'/dc_i = 0. G2009 (9), (18)-(25).

    `varied` lists the n - 2 indices i, counted from 1; derivative=0 treats zeros of x. With p < q
    the two other indices, e^(s_k t) is proportional to (c_q s_k^(p-1) - c_p s_k^(q-1)) over
    s_k^derivative. The variants for n = 3 are varied=[3], [2] and [1]; the third is garbled in the
    text at hand, and reads (c3 - s_k c2)/(c3 - s3 c2).

    >>> added_equation_ratios([-1, -2, -3], [1, 1, 3], varied=[3])
    (Fraction(3, 2), Fraction(9, 8))
    """
    n = len(counted(initial, len(roots), "initial"))
    derivative = read_count(derivative, "derivative", 0, MAX_DERIVATIVE)
    indices = [read_count(i, "varied", 1, n) for i in entries(varied)]
    if not len(indices) == len(set(indices)) == n - 2:
        raise InputError(f"n - 2 different indices are needed, and n is {n}", "varied")
    p, q = (i for i in range(n) if i + 1 not in indices)
    if is_proved_zero(initial[p]) and is_proved_zero(initial[q]):
        raise InputError(f"c{p + 1} = c{q + 1} = 0, so the equations are dependent", "initial")
    exponentials = []
    for k, s in enumerate(roots):
        separation(roots, k)
        weight = nonzero(power(s, derivative), "a root is zero, and the formula divides by it")
        exponentials.append((initial[q] * power(s, p) - initial[p] * power(s, q)) / weight)
    last = nonzero(
        exponentials[-1], "the equations have no solution: they need e^(s_n t) = 0", "initial"
    )
    return [exponential / last for exponential in exponentials[:-1]]


@formula
def added_equation_times(
    roots: RealScalars, initial: RealScalars, varied: Sequence[int], derivative: int = 1
) -> AddedEquationTimes[RealScalar]:
    """The times t_k = ln(r_k)/(s_k - s_n), k < n, and whether they agree.

    The r_k are the `added_equation_ratios`, and the roots must be real and distinct. Only where the
    times agree is there a stationary point (or a zero, with derivative=0). G2009 (18)-(25).

    >>> found = added_equation_times([-1, -2, -3], [1, 1, 3], varied=[3], digits=6)
    >>> found.times, found.time, found.reason
    ((Enclosure(0.202733), Enclosure(0.117783)), None, 'the times differ')
    >>> added_equation_times([-1, -2, -3], [1, 0, 3], varied=[3]).time
    Fraction(0, 1)
    """
    ratios = added_equation_ratios.exact(roots, initial, varied, derivative)
    rates = [s - roots[-1] for s in roots[:-1]]
    equations = list(zip(ratios, rates, strict=True))
    times = [log(ratio) / rate if sign(ratio) > 0 else None for ratio, rate in equations]
    if any(time is None for time in times):
        reason = "a time would be the logarithm of a number that is not positive"
    elif not all(_same_time(equations[0], other) for other in equations[1:]):
        reason = "the times differ"
    elif sign(ratios[0] - ONE) * sign(rates[0]) < 0:
        reason = "the time is negative"
    else:
        return AddedEquationTimes(ratios, times, times[0], None)
    return AddedEquationTimes(ratios, times, None, reason)


def _same_time(first: tuple[Exact, Exact], second: tuple[Exact, Exact]) -> bool:
    """Whether two equations e^(rate t) = ratio, given as (ratio, rate), have the same solution."""
    fraction = as_rational(second[1] / first[1])
    if fraction is not None and fraction.height_bits() <= _MAX_EXPONENT_BITS:
        return is_zero(first[0] ** int(fraction.p) - second[0] ** int(fraction.q))
    return is_zero(log(first[0]) * second[1] - log(second[0]) * first[1])
