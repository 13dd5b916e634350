"""The parts of `conditions` that only systems of second or third order have."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple

from extremal.errors import InputError
from extremal.numbers.complex import Complex
from extremal.theory.cubic_domains import Domain, cubic_domain
from extremal.theory.cubics import NormalizedCubic, cubic_parameters, normalize_cubic
from extremal.theory.equidistant import (
    equidistant_coefficient,
    equidistant_extrema,
    is_positive_aperiodic,
)
from extremal.theory.extrema import Extrema
from extremal.theory.formula import Num
from extremal.theory.responses import AddedEquationTimes, added_equation_times
from extremal.theory.scalars import is_zero, sign
from extremal.theory.second_order import second_order_extrema

_LISTED = 4  # of endless extrema


class ThirdOrder(NamedTuple, Generic[Num]):
    """Each is None where its hypotheses fail. `variants` are G2009's first, second and third."""

    normalized: NormalizedCubic[Num] | None
    domain: Domain | None
    equidistant: bool
    positive_aperiodic: bool | None
    variants: Sequence[AddedEquationTimes[Num]] | None


def _is_equidistant(den: Sequence[Any]) -> bool:
    return len(den) == 4 and is_zero(den[3] - equidistant_coefficient.exact(den[1], den[2]))


def closed_form(den: Sequence[Any], initial: Sequence[Any]) -> Extrema[Any] | None:
    """For a monic `den`."""
    if len(den) == 3:
        return second_order_extrema.exact(den, initial, _LISTED)
    if _is_equidistant(den):
        return equidistant_extrema.exact(den[1], den[2], initial, _LISTED)
    return None


def third_order(
    den: Sequence[Any], initial: Sequence[Any], roots: Sequence[Any]
) -> ThirdOrder[Any] | None:
    if len(den) != 4:
        return None
    c1, c2, c3 = initial
    normalized = normalize_cubic.exact(den, initial) if sign(den[3]) > 0 else None
    domain = aperiodic = variants = None
    if normalized is not None and not is_zero(c1 * c2):
        wanted, c = cubic_parameters.exact(normalized.initial), normalized.initial
        if is_zero(wanted.b1 - normalized.b1) and is_zero(wanted.b2 - normalized.b2):
            domain = cubic_domain.exact(c[0] / c[1], c[2] / c[1])
    if not any(isinstance(s, Complex) for s in roots) and all(sign(s) < 0 for s in roots):
        aperiodic = is_positive_aperiodic.exact(roots, c1, c3) if is_zero(c2) else None
        if roots[0] is not roots[1] is not roots[2]:
            variants = [_variant(roots, initial, index) for index in (3, 2, 1)]
    return ThirdOrder(normalized, domain, _is_equidistant(den), aperiodic, variants)


def _variant(roots: Sequence[Any], initial: Sequence[Any], index: int) -> AddedEquationTimes[Any]:
    try:
        return added_equation_times.exact(roots, initial, [index])
    except InputError as error:
        return AddedEquationTimes([], [], None, error.cause)
