"""Random roots of a real polynomial, in s or in z, with the features that are asked for."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from hypothesis import strategies as st

CLOSE_BITS = 7  # 2^-7 is under 1%, and roots of the grid are further apart than that
_STIFF_BITS = 10
_MOST_BITS = 30


class Root(NamedTuple):
    """A real root, or with `im` > 0 the pair re +- j im."""

    re: Fraction
    im: Fraction
    multiplicity: int

    @property
    def order(self) -> int:
        """What it adds to the degree of the polynomial."""
        return self.multiplicity * (2 if self.im else 1)


def is_chosen(draw: st.DrawFn, option: bool | None) -> bool:
    return draw(st.integers(0, 3)) == 3 if option is None else option


def small_divisors(binary64: bool) -> st.SearchStrategy[int]:
    return st.sampled_from([1, 2, 4] if binary64 else [1, 2, 3, 5])


def small_step(draw: st.DrawFn, least: int, order: int, binary64: bool) -> Fraction:
    most = max(least, min(_MOST_BITS, 40 - 5 * order)) if binary64 else _MOST_BITS
    return Fraction(1, 2 ** draw(st.integers(least, most)))


@st.composite
def draw_roots(
    draw: st.DrawFn,
    min_order: int,
    max_order: int,
    stable: bool | None,
    wanted: dict[str, bool | None],
    binary64: bool,
    discrete: bool,
) -> tuple[Root, ...]:
    order = draw(st.integers(min_order, max_order))
    features = [name for name, option in wanted.items() if option]
    for name, option in wanted.items():
        if option is None and len(features) + 1 < order and is_chosen(draw, None):
            features.append(name)
    roots: list[Root] = []

    def room() -> int:
        return order - sum(root.order for root in roots)

    def from_grid(may_be_pair: bool) -> Root:
        if discrete:
            return _in_circle(draw, roots, may_be_pair, "clustered" not in features, binary64)
        divisor = draw(small_divisors(binary64))
        re = Fraction(-draw(st.integers(1, 8)), divisor)
        im = Fraction(draw(st.integers(0, 8)) if may_be_pair and draw(st.booleans()) else 0)
        while any(abs(re - r.re) + abs(im - r.im) < (abs(re) + im) / 50 for r in roots):
            re -= 1
        return Root(re, im, 1)

    # Each feature is a partner of the first root, so it takes as much room as that root.
    first = from_grid(order >= 2 * (len(features) + 1))
    is_unstable = stable is False or (stable is None and is_chosen(draw, None))
    if is_unstable and discrete:
        first = _not_inside(draw, first, may_be_one="stiff" not in features)
    elif is_unstable:
        may_be_zero = first.im or not {"clustered", "stiff"} & set(features)
        first = first._replace(re=Fraction(0) if may_be_zero and draw(st.booleans()) else -first.re)
    roots.append(first)
    for name, least in (("clustered", CLOSE_BITS), ("stiff", _STIFF_BITS)):
        if name in features:
            step = small_step(draw, least, order, binary64)
            if discrete and name == "stiff":
                roots.append(Root(1 - step, Fraction(0), 1))
                continue
            factor = 1 + step if name == "clustered" else 1 / step
            roots.append(Root(first.re * factor, first.im * factor, 1))
    if "repeated" in features:
        roots[0] = first._replace(multiplicity=draw(st.integers(2, 1 + room() // first.order)))
    while room():
        roots.append(from_grid(room() >= 2))
    return tuple(roots)


def _in_circle(
    draw: st.DrawFn, taken: Sequence[Root], may_be_pair: bool, may_be_zero: bool, binary64: bool
) -> Root:
    """A root of modulus at most 0.95, more than 1% from those taken."""
    unit = 16 if binary64 else 20
    steps = sorted(range(1 - unit, unit), key=lambda k: abs(k - unit // 2))
    im = Fraction(draw(st.integers(0, 12)) if may_be_pair and draw(st.booleans()) else 0, unit)
    free = [
        re
        for re in (Fraction(k, unit) for k in steps)
        if re * re + im * im <= Fraction(19, 20) ** 2
        and (re or im or may_be_zero or taken)
        and all(abs(re - r.re) + abs(im - r.im) > Fraction(1, 40) for r in taken)
    ]
    special = [re for re in free if not re or any((-re, im) == root[:2] for root in taken)]
    return Root(
        draw(st.sampled_from(special if special and is_chosen(draw, None) else free)), im, 1
    )


def _not_inside(draw: st.DrawFn, root: Root, may_be_one: bool) -> Root:
    """A root of the same kind, on the unit circle or outside it."""
    if draw(st.booleans()):
        return root._replace(re=root.re + (1 if root.re > 0 else -1))
    if root.im:
        return Root(Fraction(0), Fraction(1), 1)
    return root._replace(re=Fraction(1 if may_be_one and root.re > 0 else -1))
