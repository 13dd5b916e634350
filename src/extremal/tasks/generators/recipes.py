"""How each family draws its plants. A recipe's docstring is what `generate --list` shows.

The corpus is built from these, and its ids never change their meaning: add recipes, and leave
the draws of the existing ones as they are.
"""

from __future__ import annotations

from collections.abc import Callable
from math import factorial

from flint import fmpq, fmpq_poly

from extremal.numbers.polynomial import Polynomial
from extremal.signals.routh import is_hurwitz
from extremal.tasks.generators.plants import ONE, Plant, PlantedRoot, S, polynomial_of, real
from extremal.tasks.generators.seeded import SeededRandom
from extremal.theory.patterns import patterns_of_order

Recipe = Callable[[SeededRandom, int], Plant]
PATTERNS = [pattern for order in range(1, 6) for pattern in patterns_of_order(order)]


def _distinct(random: SeededRandom, reals: int, pairs: int, most: int = 16) -> list[PlantedRoot]:
    roots: list[PlantedRoot] = []
    while len(roots) < reals + pairs:
        root = -random.quarters(1, most), random.quarters(1, most) * (len(roots) >= reals)
        roots += [root] * (root not in roots)
    return roots


def _stable(random: SeededRandom, order: int, most: int = 16) -> list[PlantedRoot]:
    pairs = random.integer(0, order // 2)
    return _distinct(random, order - 2 * pairs, pairs, most)


def patterns(random: SeededRandom, index: int) -> Plant:
    """Every pattern of simple and repeated, real and complex roots up to order 5, in turn."""
    reals, pairs = PATTERNS[index % len(PATTERNS)]
    roots = _distinct(random, len(reals), len(pairs))
    return Plant.of(r for r, count in zip(roots, reals + pairs, strict=True) for _ in range(count))


def distinct(random: SeededRandom, index: int) -> Plant:
    """Simple stable roots, at orders 2 to 5."""
    return Plant.of(_stable(random, 2 + index % 4))


def generic(random: SeededRandom, index: int) -> Plant:
    """Stable polynomials of orders 2 to 5 with small coefficients, and so irrational roots."""
    while True:
        den = fmpq_poly(
            [*(random.quarters(1, 40) for _ in range(2 + index % 4)), random.quarters(1, 6)]
        )
        if is_hurwitz(Polynomial(den(S - fmpq(1, 16)))):
            return Plant(den)


def high_order(random: SeededRandom, index: int) -> Plant:
    """Orders 6 to 14."""
    return Plant.of(_stable(random, 6 + index % 9))


def clusters(random: SeededRandom, index: int) -> Plant:
    """Two or three roots, or two pairs, between 2^-4 and 2^-20 apart."""
    (re, im), *others = _distinct(random, 0, 1) + _distinct(random, random.integer(0, 1), 0)
    if index % 3 == 0:
        return Plant.of([real(re), real(re - random.power_of_two(-20, -4)), *others])
    gap = random.power_of_two(-14, -4)
    if index % 3 == 1:
        return Plant.of([real(re), real(re - gap), real(re - 3 * gap), *others])
    return Plant.of([(re, im), (re, im + gap), *others])


def stiff(random: SeededRandom, index: int) -> Plant:
    """Slow roots beside a real one that is between 2^8 and 2^24 times as fast."""
    return Plant.of([*_stable(random, 1 + index % 3, most=8), real(-random.power_of_two(8, 24))])


def light_damping(random: SeededRandom, index: int) -> Plant:
    """A pair with a damping ratio between 2^-4 and 2^-8."""
    omega = random.quarters(2, 16)
    return Plant.of(
        [(-omega * random.power_of_two(-8, -4), omega), *_distinct(random, index % 2, 0)]
    )


def equal_real_parts(random: SeededRandom, index: int) -> Plant:
    """A real root and a pair that decay alike, as in the papers, so that neither dominates."""
    ((re, im),) = _distinct(random, 0, 1, most=8)
    return Plant.of([real(re)] * (1 + index % 2) + [(re, im)])


def time_scales(random: SeededRandom, index: int) -> Plant:
    """Ordinary systems, run up to 2^30 times slower or faster."""
    scale = random.power_of_two(10, 30) ** random.sign()
    return Plant.of((re * scale, im * scale) for re, im in _stable(random, 2 + index % 3))


def marginal(random: SeededRandom, index: int) -> Plant:
    """A simple root at 0, or a simple pair on the imaginary axis."""
    edge = real(0) if index % 2 else (fmpq(0), random.quarters(1, 12))
    return Plant.of([edge, *_distinct(random, 1 + index % 4 // 2, 0)])


def unstable(random: SeededRandom, index: int) -> Plant:
    """A real root or a pair in the right half-plane."""
    growing = random.quarters(1, 4) / 2, random.quarters(2, 12) * (index % 2)
    return Plant.of([growing, *_stable(random, random.integer(1, 3))])


def cancellations(random: SeededRandom, index: int) -> Plant:
    """A factor common to numerator and denominator: real, complex, repeated or unstable."""
    kept = _stable(random, random.integer(2, 3))
    common = (_distinct(random, 1, 0), _distinct(random, 0, 1), kept[:1], [real(1)])[index % 4]
    return Plant.of(kept + common, polynomial_of(common) * polynomial_of(kept)(0))


def near_cancellations(random: SeededRandom, index: int) -> Plant:
    """A zero between 2^-6 and 2^-30 from the slowest pole."""
    slow, others = fmpq(random.integer(1, 3), 16), _stable(random, 1 + index % 3)
    zero = slow + random.sign() * random.power_of_two(-30, -6)
    return Plant.of([real(-slow), *others], (S + zero) * polynomial_of(others)(0))


def inverse_response(random: SeededRandom, index: int) -> Plant:
    """One or two zeros in the right half-plane, so that the response goes the wrong way."""
    count = 1 + index % 2
    zeros = polynomial_of(real(random.quarters(1, 16)) for _ in range(count)) * (-1) ** count
    return Plant.of(_stable(random, count + random.integer(1, 2)), zeros)


def feedthrough(random: SeededRandom, index: int) -> Plant:
    """As many zeros as poles, so that the step response jumps at t = 0; a few end at 0."""
    order = 1 + index % 3
    zeros = [real(random.quarters(-16, 6) - fmpq(1, 8)) for _ in range(order - (index % 5 == 0))]
    zeros += [real(0)] * (index % 5 == 0)
    return Plant.of(_stable(random, order), polynomial_of(zeros) * random.quarters(1, 8))


def _with_slope(weights: fmpq_poly, rate: fmpq, in_time: bool) -> Plant:
    """The slope P(t) e^(-rate t) if `in_time`, else P(u) u with u = e^(-rate t); P = `weights`."""
    powers = range(weights.degree() + 1)
    roots = [real(-rate if in_time else -rate * (k + 1)) for k in powers]
    den, num = polynomial_of(roots), ONE * 0
    for k in powers:
        if in_time:
            num += den // (S + rate) ** (k + 1) * weights[k] * factorial(k)
        else:
            num += den // (S + rate * (k + 1)) * weights[k]
    return Plant.of(roots, num, is_slope=True)


def _touching(random: SeededRandom, index: int, lift: fmpq) -> Plant:
    in_time = index % 2 == 0
    place = random.quarters(2, 12) if in_time else fmpq(random.integer(1, 7), 8)
    return _with_slope((S - place) ** 2 + lift, random.quarters(2, 8), in_time)


def tangencies(random: SeededRandom, index: int) -> Plant:
    """A slope that touches zero without crossing it: an inflection, not an extremum."""
    return _touching(random, index, fmpq(0))


def near_tangencies(random: SeededRandom, index: int) -> Plant:
    """A slope that just misses zero, or just crosses it twice."""
    return _touching(random, index, random.sign() * random.power_of_two(-36, -10))


def late_extrema(random: SeededRandom, index: int) -> Plant:
    """An extremum long after the response seems to have settled."""
    rate = random.quarters(2, 8)
    if index % 2:
        return _with_slope(S - random.power_of_two(-40, -12), rate, in_time=False)
    return _with_slope(random.integer(20, 90) / rate - S, rate, in_time=True)


def ties(random: SeededRandom, index: int) -> Plant:
    """Extremes of equal height, of which the first counts: periodic, or planted."""
    if index % 2:
        return Plant.of([(fmpq(0), random.quarters(1, 16))], ONE * random.quarters(1, 8))
    # With u = e^(-rate t), x = -u (u - a) (u - b) (u - a - b) is symmetric about (a + b)/2,
    # and x' is a multiple of u dx/du.
    a, b = fmpq(random.integer(1, 3), 8), fmpq(random.integer(4, 5), 8)
    height = S * (S - a) * (S - b) * (S - a - b)
    return _with_slope(height.derivative(), random.quarters(2, 8), in_time=False)


def families_of(*recipes: Recipe) -> dict[str, Recipe]:
    return {recipe.__name__.replace("_", "-"): recipe for recipe in recipes}


FAMILIES = families_of(
    *(patterns, distinct, generic, high_order, clusters, stiff, light_damping, equal_real_parts),
    *(time_scales, marginal, unstable, cancellations, near_cancellations, inverse_response),
    *(feedthrough, tangencies, near_tangencies, late_extrema, ties),
)
