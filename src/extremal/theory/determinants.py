"""The matrices D, A and F, and the determinants that vanish where x(tau) or tau is stationary.

The system is given by its distinct real roots and its pairs alphas[k] +- j omegas[k]. Rows stand
for A_1, ..., A_m, B_1, C_1, ..., and columns for s_1, ..., s_m, alpha_1, omega_1, ...
"""

from collections.abc import Sequence
from functools import reduce
from operator import add, mul
from typing import Any, Generic, NamedTuple

from extremal.errors import InputError
from extremal.numbers.complex import Complex
from extremal.numbers.real import ONE, ZERO
from extremal.theory.common_roots import laplace_transform
from extremal.theory.formula import Num, RealScalar, RealScalars, formula
from extremal.theory.matrices import Matrix, determinant, multiply, plus_multiple
from extremal.theory.scalars import horner, nonzero, power, product
from extremal.theory.vandermonde import others


class RealModes(NamedTuple, Generic[Num]):
    """x = sum A_k e^(s_k t) + sum (B_k cos(omega_k t) + C_k sin(omega_k t)) e^(alpha_k t)."""

    A: Sequence[Num]
    B: Sequence[Num]
    C: Sequence[Num]


class ModeMatrices(NamedTuple, Generic[Num]):
    D: Sequence[Sequence[Num]]
    A: Sequence[Sequence[Num]]
    F: Sequence[Sequence[Num]]


def _over(top: Complex, bottom: Complex) -> Complex:
    # By parts, because the parts may be symbolic.
    size = nonzero(bottom.norm(), "a root is repeated, and the formula needs distinct roots")
    scaled = top * bottom.conjugate()
    return Complex(scaled.real / size, scaled.imag / size)


class _Modes:
    """All n roots as complex numbers, each upper root before its conjugate, with L and M' there."""

    def __init__(
        self, real: Sequence[Any], alphas: Sequence[Any], omegas: Sequence[Any], c: Sequence[Any]
    ) -> None:
        if len(alphas) != len(omegas):
            raise InputError("one is needed for each of alphas", "omegas")
        self.real_count = len(real)
        self.roots = [Complex(s) for s in real]
        for alpha, omega in zip(alphas, omegas, strict=True):
            self.roots += [Complex(alpha, omega), Complex(alpha, -omega)]
        den = [Complex(ONE)]
        for s in self.roots:
            padding = [Complex(ZERO)]
            den = [a - s * b for a, b in zip(den + padding, padding + den, strict=True)]
        self.den = [a.real for a in den]
        num = [Complex(x) for x in laplace_transform.exact(self.den, c).num]
        self.tops = [horner(num, s) for s in self.roots]
        self.bottoms = [
            reduce(mul, (s - other for other in others(self.roots, k)), Complex(ONE))
            for k, s in enumerate(self.roots)
        ]

    def coefficients(self) -> list[Any]:
        return self.real_form(list(map(_over, self.tops, self.bottoms)))

    def real_form(self, weights: Sequence[Complex]) -> list[Any]:
        real, upper = weights[: self.real_count], weights[self.real_count :: 2]
        return [w.real for w in real] + [x for w in upper for x in (w.real * 2, w.imag * -2)]

    def derivatives(self, k: int) -> list[Complex]:
        """Every dA_j/ds_k: residues of L(s_k)/((s - s_k) M), which sum to zero as c1 is fixed."""
        found = [
            _over(self.tops[k], (self.roots[j] - self.roots[k]) * self.bottoms[j])
            for j in others(range(len(self.roots)), k)
        ]
        return [*found[:k], -reduce(add, found, Complex(ZERO)), *found[k:]]

    def size(self) -> Any:
        """(-1)^p prod A_k prod (B_k^2 + C_k^2)."""
        values, m = self.coefficients(), self.real_count
        pairs = zip(values[m::2], values[m + 1 :: 2], strict=True)
        return product([*values[:m], *(-(b * b + c * c) for b, c in pairs)])


@formula
def real_modal_coefficients(
    real_roots: RealScalars, alphas: RealScalars, omegas: RealScalars, initial: RealScalars
) -> RealModes[RealScalar]:
    """The real amplitudes A_k, B_k and C_k, for distinct roots.

    x = sum A_k e^(s_k t) + sum (B_k cos(omega_k t) + C_k sin(omega_k t)) e^(alpha_k t), where A_k
    is L/M' at s_k, and B_k - j C_k is 2 L/M' at alpha_k + j omega_k. GZ2014 (3), (5); GZ2016b (2),
    (4), (19).

    >>> [str(part[0]) for part in real_modal_coefficients([-1], [-1], [2], [1, 0, -3])]
    ['1/2', '1/2', '1/2']
    """
    values, m = _Modes(real_roots, alphas, omegas, initial).coefficients(), len(real_roots)
    return RealModes(values[:m], values[m::2], values[m + 1 :: 2])


@formula
def mode_matrices(
    real_roots: RealScalars, alphas: RealScalars, omegas: RealScalars, initial: RealScalars
) -> ModeMatrices[RealScalar]:
    """The matrices D, A and F, for distinct roots.

    D holds the derivatives of the real amplitudes in the roots. A and F are block diagonal: A_k and
    s_k for a real root, [[B, C], [C, -B]] and [[alpha, omega], [-omega, alpha]] for a pair. GZ2014
    (11), (23); GZ2016b (10).

    >>> [[int(x) for x in row] for row in mode_matrices([-1, -2], [], [], [1, 0]).D]
    [[-2, 1], [2, -1]]
    """
    modes = _Modes(real_roots, alphas, omegas, initial)
    values, m, n = modes.coefficients(), len(real_roots), len(modes.roots)
    columns = [modes.real_form(modes.derivatives(k)) for k in range(m)]
    a: Matrix = [[ZERO] * n for _ in range(n)]
    f: Matrix = [[ZERO] * n for _ in range(n)]
    for k, root in enumerate(real_roots):
        a[k][k], f[k][k] = values[k], root
    for k, alpha, omega in zip(range(m, n, 2), alphas, omegas, strict=True):
        both = list(zip(modes.derivatives(k), modes.derivatives(k + 1), strict=True))
        columns.append(modes.real_form([upper + lower for upper, lower in both]))
        columns.append(modes.real_form([(up - low) * Complex(ZERO, ONE) for up, low in both]))
        b, c = values[k : k + 2]
        a[k][k : k + 2], a[k + 1][k : k + 2] = [b, c], [c, -b]
        f[k][k : k + 2], f[k + 1][k : k + 2] = [alpha, omega], [-omega, alpha]
    return ModeMatrices([list(row) for row in zip(*columns, strict=True)], a, f)


@formula
def value_determinant(
    real_roots: RealScalars,
    alphas: RealScalars,
    omegas: RealScalars,
    initial: RealScalars,
    tau: RealScalar,
) -> RealScalar:
    """det(D + A tau), which is zero where x(tau) is stationary in the roots.

    The roots must be distinct; see `mode_matrices`. GZ2014 (13), GZ2016b (12).

    >>> value_determinant([-1, -2], [], [], [1, 0], 3)
    Fraction(-18, 1)
    """
    d, a, _ = mode_matrices.exact(real_roots, alphas, omegas, initial)
    return determinant(plus_multiple(d, a, tau))


@formula
def value_condition(
    real_roots: RealScalars,
    alphas: RealScalars,
    omegas: RealScalars,
    initial: RealScalars,
    tau: RealScalar,
) -> RealScalar:
    """(-1)^p tau^n prod A_k prod (B_k^2 + C_k^2), with p pairs: `value_determinant` in closed form.

    GZ2014 Theorem 1, GZ2016a (7), GZ2016b (13). Our scan has (-1)^n, with the same zeros.

    >>> value_condition([-1, -2], [], [], [1, 0], 3)
    Fraction(-18, 1)
    """
    return _Modes(real_roots, alphas, omegas, initial).size() * power(tau, len(initial))


@formula
def time_determinant(
    real_roots: RealScalars,
    alphas: RealScalars,
    omegas: RealScalars,
    initial: RealScalars,
    tau: RealScalar,
) -> RealScalar:
    """det(F D + A + F A tau), which is zero where tau is stationary in the roots.

    The roots must be distinct; see `mode_matrices`. GZ2014 (24).

    >>> time_determinant([-1, -2], [], [], [1, 0], "3/2")
    Fraction(0, 1)
    """
    d, a, f = mode_matrices.exact(real_roots, alphas, omegas, initial)
    return determinant(plus_multiple(multiply(f, plus_multiple(d, a, tau)), a, ONE))


@formula
def time_condition(
    real_roots: RealScalars,
    alphas: RealScalars,
    omegas: RealScalars,
    initial: RealScalars,
    tau: RealScalar,
) -> RealScalar:
    """`time_determinant` in closed form, with p pairs among the n distinct roots s.

    It is (-1)^p prod A_k prod (B_k^2 + C_k^2) tau^(n-1) (tau + sum 1/s) prod s. A root may be zero.
    GZ2014 Theorem 2.

    >>> time_condition([-1, -2], [], [], [1, 0], 3)
    Fraction(-18, 1)
    """
    modes, n = _Modes(real_roots, alphas, omegas, initial), len(initial)
    return modes.size() * power(tau, n - 1) * (modes.den[-1] * tau - modes.den[-2]) * (-1) ** n
