"""SciPy's `residue` and `residuez`."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from itertools import combinations
from typing import Any, TypeAlias

from extremal.compat.rounding import nearest_floats
from extremal.entry_points.residue import residue as certified_residue
from extremal.errors import InputError
from extremal.numbers.precision import bits_for, working_precision
from extremal.optional_types import ArrayLike, ComplexArray, FloatArray
from extremal.results.complex_enclosure import ComplexEnclosure
from extremal.results.enclosure import Enclosure
from extremal.results.residue import PartialFractions
from extremal.results.step import SystemWarning

Array: TypeAlias = FloatArray | ComplexArray

_RTYPES = ("max", "maximum", "min", "minimum", "avg", "mean")
_Expansion = tuple[list[Any], list[Any], list[Any]]


def residue(
    b: ArrayLike, a: ArrayLike, tol: float = 1e-3, rtype: str = "avg"
) -> tuple[Array, Array, Array]:
    """The arrays r, p and k with b(s)/a(s) = the sum of r/(s - p)^power, plus k(s).

    Multiplicities are exact, so `tol` and `rtype` merge no poles. A SystemWarning says when SciPy
    would have merged some.

    >>> residue([1], [1, 4, 5, 2])
    (array([-1.,  1.,  1.]), array([-1., -1., -2.]), array([], dtype=float64))
    """
    num, den = _coefficients(b, a, "f", rtype)

    def solve(digits: int) -> _Expansion:
        found = certified_residue(num, den, digits=digits)
        return list(found.r), list(found.p), list(found.k)

    return _rounded(solve, tol, num.dtype.kind == "c")


def residuez(
    b: ArrayLike, a: ArrayLike, tol: float = 1e-3, rtype: str = "avg"
) -> tuple[Array, Array, Array]:
    """As `residue` for polynomials in 1/z: the sum of r/(1 - p/z)^power, plus k(1/z).

    >>> residuez([1, -1], [1, -5, 6])
    (array([-1.,  2.]), array([2., 3.]), array([], dtype=float64))
    """
    num, den = _coefficients(b, a, "b", rtype)
    if den[0] == 0:
        raise InputError("First coefficient of determinant `a` must be non-zero.")

    def solve(digits: int) -> _Expansion:
        return _in_z(certified_residue(num[::-1], den[::-1], digits=2 * digits), digits)

    return _rounded(solve, tol, num.dtype.kind == "c")


def _coefficients(b: Any, a: Any, side: Any, rtype: str) -> tuple[Any, Any]:
    import numpy as np

    kind = complex if np.iscomplexobj(b) or np.iscomplexobj(a) else float
    b, a = (np.trim_zeros(np.atleast_1d(np.asarray(x).astype(kind)), side) for x in (b, a))
    if not a.size:
        raise InputError("Denominator `a` is zero.")
    if rtype not in _RTYPES:
        raise InputError(f"`rtype` must be one of {', '.join(_RTYPES)}")
    return b if b.size else np.zeros(1, kind), a


def _in_z(found: PartialFractions, digits: int) -> _Expansion:
    """With w = 1/z and p = 1/q, r/(w - q)^m is r (-p)^m/(1 - p w)^m."""
    terms: list[tuple[Any, ...]] = []
    with working_precision(bits_for(digits) + 64):
        for r, q, power in zip(found.r, found.p, found.powers, strict=True):
            pole = 1 / q.to_acb()
            size, point = abs(complex(pole)), complex(pole)
            place = (float(f"{size:.14e}"), float(f"{point.real:.14e}"), -point.imag, power)
            parts = [(z.real, z.imag) for z in (r.to_acb() * (-pole) ** power, pole)]
            enclosed = [
                ComplexEnclosure(*(Enclosure.from_ball(x, digits) for x in z)) for z in parts
            ]
            terms.append((place, *enclosed))
    terms.sort(key=lambda term: term[0])
    return [term[1] for term in terms], [term[2] for term in terms], list(found.k[::-1])


def _rounded(
    solve: Callable[[int], _Expansion], tol: float, is_complex: bool
) -> tuple[Any, Any, Any]:
    import numpy as np

    count = 0

    def flat(digits: int) -> list[Enclosure]:
        nonlocal count
        r, p, k = solve(digits)
        count, zero = len(r), Enclosure.from_json({"lo": "0", "hi": "0"})
        pairs = [(z, zero) if isinstance(z, Enclosure) else (z.re, z.im) for z in (*r, *p, *k)]
        return [part for pair in pairs for part in pair]

    numbers = np.array(nearest_floats(flat), dtype=float).view(complex)
    r, p, k = np.split(numbers, [count, 2 * count])
    if any(0 < abs(x - y) <= tol for x, y in combinations(p, 2)):
        warnings.warn(
            "some poles are within tol of each other but not equal, and are kept apart; for a "
            "repeated pole, give extremal.residue the coefficients as text",
            SystemWarning,
            stacklevel=3,
        )
    if not is_complex and not p.imag.any():
        r, p = r.real.copy(), p.real.copy()
    return r, p, k if is_complex and k.size else k.real.copy()
