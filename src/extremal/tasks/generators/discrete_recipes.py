"""How each family of systems in z draws its plants. The rules are those of `recipes`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_poly

from extremal.notation.writing import exact_text
from extremal.numbers.polynomial import Polynomial
from extremal.results.enclosing import enclose
from extremal.systems.sampling import zero_order_hold
from extremal.systems.transfer import TransferFunction
from extremal.tasks.generators.plants import ONE, Plant, PlantedRoot, polynomial_of, real
from extremal.tasks.generators.recipes import PATTERNS, distinct, families_of
from extremal.tasks.generators.seeded import SeededRandom

Z = fmpq_poly([0, 1])


def _sixteenths(random: SeededRandom, least: int, most: int) -> fmpq:
    return fmpq(random.integer(least, most), 16)


def _inside(random: SeededRandom, reals: int, pairs: int, least: int = -4) -> list[PlantedRoot]:
    """Distinct roots in the unit circle, other than 0."""
    roots: list[PlantedRoot] = []
    while len(roots) < reals + pairs:
        re, im = _sixteenths(random, least, 15), _sixteenths(random, 1, 12) * (len(roots) >= reals)
        if 0 < re**2 + im**2 < fmpq(9, 10) and (re, im) not in roots:
            roots.append((re, im))
    return roots


def _stable(random: SeededRandom, order: int) -> list[PlantedRoot]:
    pairs = random.integer(0, order // 2)
    return _inside(random, order - 2 * pairs, pairs)


def _plant(random: SeededRandom, den: fmpq_poly, num: fmpq_poly | None = None) -> Plant:
    """With a sample time, and by default a few zeros, none of which is a pole."""
    if num is None:
        count = random.integer(0, min(den.degree(), 2))
        zeros = (real(_sixteenths(random, -20, 12) + fmpq(1, 32)) for _ in range(count))
        num = polynomial_of(zeros) * random.choice((1, 1, 1, 2, -1)) / 4
    return Plant(den, num=num, inputs={"dt": exact_text(random.power_of_two(-6, 1))})


def _starting_with(samples: Sequence[fmpq], final: fmpq | int, den: fmpq_poly) -> fmpq_poly:
    """The numerator, of the degree of `den`, whose step response begins and ends so."""
    errors = fmpq_poly([y - final for y in reversed(samples)])
    errors *= Z ** (den.degree() - len(samples))
    return den * final + (Z - 1) * (den * errors // Z ** den.degree())


def _repeated(roots: Iterable[PlantedRoot], counts: Iterable[int]) -> fmpq_poly:
    return polynomial_of(r for r, count in zip(roots, counts, strict=True) for _ in range(count))


def sampled_patterns(random: SeededRandom, index: int) -> Plant:
    """In z: every pattern of simple and repeated, real and complex poles up to order 5."""
    reals, pairs = PATTERNS[index % len(PATTERNS)]
    return _plant(random, _repeated(_inside(random, len(reals), len(pairs)), reals + pairs))


def sampled_generic(random: SeededRandom, index: int) -> Plant:
    """In z: orders 2 to 9, with irrational poles."""
    rest = [_sixteenths(random, -12, 12) for _ in range(2 + index % 8)]
    # A leading coefficient that outweighs the others keeps the roots inside the circle.
    return _plant(random, fmpq_poly([*rest, sum(map(abs, rest)) + _sixteenths(random, 1, 4)]))


def negative_poles(random: SeededRandom, index: int) -> Plant:
    """In z: the largest pole is negative, so that the response rings from sample to sample."""
    others = [(re / 2, im / 2) for re, im in _stable(random, index % 3)]
    ringing = [real(-_sixteenths(random, 9, 15))] * (1 + (index % 4 == 3))
    return _plant(random, polynomial_of(ringing + others))


def poles_at_zero(random: SeededRandom, index: int) -> Plant:
    """In z: finite responses, and whole samples of delay."""
    if index % 2:
        return _plant(random, polynomial_of(_stable(random, 2)) * Z ** random.integer(1, 12))
    taps = [_sixteenths(random, -4, 12) + fmpq(1, 32) for _ in range(random.integer(2, 12))]
    return _plant(random, Z ** (len(taps) - index % 4 // 2), fmpq_poly(taps))


def equal_moduli(random: SeededRandom, index: int) -> Plant:
    """In z: several poles on one circle, so that none dominates."""
    r, cosine = _sixteenths(random, 8, 15), random.quarters(-3, 3)
    pair = Z**2 - 2 * r * cosine * Z + r**2
    choices = (Z**2 - r**2, (Z - r) * pair, Z ** random.integer(3, 7) - r, (Z + r) * pair)
    return _plant(random, choices[index % 4])


def slow_poles(random: SeededRandom, index: int) -> Plant:
    """In z: poles between 2^-8 and 2^-40 from the unit circle, as fast sampling gives."""
    gap = random.power_of_two(-40 if index % 4 < 2 else -20, -8)
    if index % 4 == 2:
        den = polynomial_of([(1 - gap, gap * random.quarters(2, 12))])
    elif index % 4 == 3:
        den = (Z - 1 + gap) * (Z - 1 + gap * random.choice((1, 2, 8)))
    else:
        den = (Z - 1 + gap) * polynomial_of(_inside(random, index % 4, 0, least=-12))
    return _plant(random, den, ONE * den(1))


def exact_ties(random: SeededRandom, index: int) -> Plant:
    """In z: a sample exactly on a rise limit or on the settling band, or two equal peaks."""
    share, slow = random.quarters(1, 3), _sixteenths(random, 4, 12)
    early = (
        [0, 5, random.integer(6, 44)],
        [random.integer(5, 40), 45],
        [random.integer(0, 60), 50 + random.sign()],
        [peak := random.integer(51, 70), random.choice((peak, 50)), peak],
    )[index % 4]
    den = (Z - slow) * Z ** (len(early) - 1)
    return _plant(random, den, _starting_with([y * share for y in early], 50 * share, den))


def unit_circle(random: SeededRandom, index: int) -> Plant:
    """In z: a pole on the unit circle or outside it."""
    outside = 1 + random.power_of_two(-8, -1)
    edge = (Z - 1, Z + 1, Z**2 - random.integer(-1, 1) * Z + 1, Z - outside, Z + outside)
    return _plant(random, edge[index % 5] * polynomial_of(_stable(random, random.integer(0, 2))))


def sampled_cancellations(random: SeededRandom, index: int) -> Plant:
    """In z: a zero on a pole, which may be unstable, or between 2^-8 and 2^-30 from it."""
    kept = polynomial_of(_stable(random, random.integer(1, 3)))
    pole = (fmpq(31, 32), fmpq(1), fmpq(-31, 32), fmpq(-5, 4))[index % 4]
    miss = random.sign() * random.power_of_two(-30, -8) * (index % 2 == 0)
    return _plant(random, kept * (Z - pole), (Z - pole - miss) * kept(1))


def held_plants(random: SeededRandom, index: int) -> Plant:
    """In z: a continuous plant through a zero-order hold, rounded to doubles."""
    den, period = distinct(random, index % 3).den, random.power_of_two(-6, -1)
    held = zero_order_hold(TransferFunction(Polynomial([den(0)]), Polynomial(den)), period)
    top, bottom = (
        fmpq_poly([fmpq(*float(enclose(c, 30)).as_integer_ratio()) for c in part.coefficients])
        for part in (held.numerator, held.denominator)
    )
    return Plant(bottom, num=top, inputs={"dt": exact_text(period)})


DISCRETE_FAMILIES = families_of(
    *(sampled_patterns, sampled_generic, negative_poles, poles_at_zero, equal_moduli, slow_poles),
    *(exact_ties, unit_circle, sampled_cancellations, held_plants),
)
