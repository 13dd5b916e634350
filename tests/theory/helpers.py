"""Strategies and comparisons for the tests of the papers' formulas."""

from fractions import Fraction

from hypothesis import strategies as st

from extremal import ComplexEnclosure, Enclosure

small = st.fractions(-6, 6, max_denominator=3)
negative = st.fractions(-6, Fraction(-1, 3), max_denominator=3)
frequencies = st.fractions(Fraction(1, 2), 4, max_denominator=2)
times = st.fractions(Fraction(1, 4), 3, max_denominator=4)


def values(count):
    return st.lists(small, min_size=count, max_size=count)


def distinct_negative(count):
    return st.lists(negative, min_size=count, max_size=count, unique=True)


def pair(alpha, omega):
    return [f"{alpha}+({omega})*j", f"{alpha}-({omega})*j"]


@st.composite
def real_forms(draw, order):
    """Distinct roots, as (real roots, alphas, omegas)."""
    count = draw(st.integers(0, order // 2))
    pairs = draw(
        st.lists(st.tuples(negative, frequencies), min_size=count, max_size=count, unique=True)
    )
    return draw(distinct_negative(order - 2 * count)), [a for a, _ in pairs], [w for _, w in pairs]


def all_roots(form):
    real, alphas, omegas = form
    return real + [z for both in zip(alphas, omegas, strict=True) for z in pair(*both)]


def distinct_roots(order):
    return real_forms(order).map(all_roots)


@st.composite
def any_roots(draw, order):
    """Few values to choose from, so that roots often repeat."""
    count = draw(st.integers(0, order // 2))
    real = [draw(st.sampled_from([-1, -2, Fraction(-1, 2)])) for _ in range(order - 2 * count)]
    return real + [z for _ in range(count) for z in pair(-1, draw(st.sampled_from([1, 2])))]


def parts(x):
    return (x.re, x.im) if isinstance(x, ComplexEnclosure) else (x, Fraction(0))


def agree(a, b):
    """Whether two results can be the same number, and both are narrow."""
    for x, y in zip(parts(a), parts(b), strict=True):
        if any(isinstance(z, Enclosure) and not z.is_tight() for z in (x, y)):
            return False
        x, y = (x, y) if isinstance(x, Enclosure) else (y, x)
        if not (x.overlaps(y) if isinstance(x, Enclosure) else x == y):
            return False
    return True


def all_agree(left, right):
    return len(left) == len(right) and all(map(agree, left, right))


def same_points(closed, analysis):
    """Whether a closed form's extrema are the engine's."""
    found = analysis.stationary or ()
    if closed.endless:
        found = found[: len(closed.points)]
    elif analysis.complete_until is not None and analysis.complete_until.is_finite:
        # The engine may not see that a bounded oscillation never reaches zero.
        assert not closed.points
    return len(found) == len(closed.points) and all(
        agree(a.time, b.time) and agree(a.value, b.value) and a.kind is b.kind
        for a, b in zip(closed.points, found, strict=True)
    )
