"""The plane of c1/c2 and c3/c2, parted by the kinds of the normalised cubic's roots."""

from __future__ import annotations

from collections.abc import Sequence
from enum import StrEnum
from os import PathLike

from extremal.notation.reading import Numbers
from extremal.numbers.real import ONE
from extremal.optional_types import Axes
from extremal.registry import registered
from extremal.theory.cubics import reduced_transform
from extremal.theory.formula import RealScalar, formula
from extremal.theory.scalars import nonzero, sign


class Domain(StrEnum):
    UNSTABLE = "unstable"
    STABILITY_LIMIT = "stability limit"
    OSCILLATING = "complex roots, endless extrema"
    DOUBLE_WITH_EXTREMUM = "double root, one extremum"
    DOUBLE_WITHOUT_EXTREMUM = "double root, no extremum"
    REAL_WITH_EXTREMUM = "real roots, one extremum"
    REAL_WITHOUT_EXTREMUM = "real roots, no extremum"


@formula
def cubic_domain(first_ratio: RealScalar, second_ratio: RealScalar) -> Domain:
    """The domain of the point (c1/c2, c3/c2) in GZ2016a Fig. 2, decided exactly.

    It describes z2 and z3, the roots that remain, and the extrema at tau > 0.

    >>> [str(cubic_domain("-0.5", v)) for v in ("0.25", "-1.5", "-2.5")]
    ['stability limit', 'real roots, one extremum', 'real roots, no extremum']
    """
    u = nonzero(first_ratio, "c1 is zero, and the formula divides by it", "first_ratio")
    _, damping, constant = reduced_transform.exact([u, ONE, second_ratio]).den
    if sign(constant) < 0 or sign(damping) < 0:
        return Domain.UNSTABLE
    if sign(damping) == 0:
        return Domain.STABILITY_LIMIT
    discriminant = sign(damping * damping - constant * 4)
    if discriminant < 0:
        return Domain.OSCILLATING
    # Theorem 12: z1 = 1/u is outside [z3, z2], and beyond their geometric mean.
    has_extremum = sign(1 - u * second_ratio) > 0 and sign(u + 1) > 0
    if discriminant == 0:
        return Domain.DOUBLE_WITH_EXTREMUM if has_extremum else Domain.DOUBLE_WITHOUT_EXTREMUM
    return Domain.REAL_WITH_EXTREMUM if has_extremum else Domain.REAL_WITHOUT_EXTREMUM


def plot_domains(
    path: str | PathLike[str] | None = None, points: Sequence[Numbers] = (), ax: Axes | None = None
) -> Axes:
    """Draw GZ2016a Fig. 2 with matplotlib, save it if `path` is given, and return the axes.

    The examples of Figs. 3 to 7 are marked, and so is each (c1/c2, c3/c2) of `points`.
    """
    axes: Axes = registered(Domain, "plot")(path, points, ax)
    return axes
