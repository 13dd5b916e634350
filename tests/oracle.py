"""Uncertified values by another route: mpmath's matrix exponential of the companion matrix."""

from fractions import Fraction

import mpmath
from hypothesis import strategies as st

mp = mpmath.mp.clone()
mp.dps = 80


def to_mp(x):
    if hasattr(x, "to_mpmath"):
        return mp.mpf(x.to_mpmath())
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpmathify(x)


def state(den, initial, t):
    """x, x', ..., x^(n) at t."""
    n, a = len(den) - 1, [to_mp(c) for c in den]
    companion = mp.zeros(n)
    for i in range(n):
        companion[n - 1, i] = -a[n - i] / a[0]
        if i:
            companion[i - 1, i] = 1
    vector = mp.expm(companion * to_mp(t)) * mp.matrix([to_mp(c) for c in initial])
    return [*vector, (companion * vector)[n - 1]]


def holds(enclosure, value, slack="1e-60"):
    """Whether the printed enclosure holds a value that is itself good to `slack`, relatively."""
    ends, value = enclosure.to_json(), to_mp(value)
    margin = abs(value) * mp.mpf(slack) if mp.isfinite(value) else 0
    return mp.mpf(ends["lo"]) - margin <= value <= mp.mpf(ends["hi"]) + margin


def pinned(enclosure, value):
    return holds(enclosure, value) and enclosure.is_tight()


def multiply(*polynomials):
    total = [Fraction(1)]
    for p in polynomials:
        total = [
            sum(total[k - j] * p[j] for j in range(len(p)) if 0 <= k - j < len(total))
            for k in range(len(total) + len(p) - 1)
        ]
    return total


def eighths(low, high):
    return st.integers(int(8 * low), int(8 * high)).map(lambda k: Fraction(k, 8))


@st.composite
def denominators(draw, least_decay=0.125):
    """Monic, of order 1 to 6, with frequent repeated roots and equal real parts."""
    decays = draw(st.lists(eighths(least_decay, 3), min_size=1, max_size=3))
    factors = []
    for _ in range(draw(st.integers(1, 3))):
        a, w = draw(st.sampled_from(decays)), draw(st.sampled_from([0, 0, 1, 2, Fraction(7, 3)]))
        factors.append([1, 2 * a, a * a + w * w] if w else [1, a])
    return multiply(*factors)


@st.composite
def transients(draw, least_decay=0.125):
    den = draw(denominators(least_decay))
    size = len(den) - 1
    return den, draw(st.lists(eighths(-4, 4), min_size=size, max_size=size).filter(any))


@st.composite
def transfer_functions(draw):
    den = draw(denominators())
    return draw(
        st.lists(eighths(-4, 4), min_size=1, max_size=len(den)).filter(lambda p: p[-1])
    ), den
