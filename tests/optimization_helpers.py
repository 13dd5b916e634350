"""Boxes, models and true values for the tests of the optimiser's bounds."""

from fractions import Fraction
from itertools import product

from flint import arb, fmpq, fmpq_mpoly_ctx
from oracle import mp, state, to_mp

from extremal.optimization.models.box import Box
from extremal.optimization.models.quadratic import Quadratic

s, a, b = fmpq_mpoly_ctx.get(("x", 3), "lex").gens()
ONE = s * 0 + 1
CORNERS = [list(map(fmpq, x)) for x in product((-1, 1), repeat=2)]


def box_of(radius, other=None):
    """a and b around 1."""
    other = radius if other is None else other
    return Box(((1 - radius, 1 + radius), (1 - other, 1 + other)))


def point_of(box, x):
    return [c + r * y for c, r, y in zip(box.centre, box.radii, x, strict=True)]


def shares(draw, count):
    return [fmpq(draw.choice([-8, 8, draw.randrange(-8, 9)]), 8) for _ in range(count)]


def fraction(x):
    return Fraction(int(x.p), int(x.q))


def signal_at(family, point, t):
    num, den = ([fraction(c.at(point)) for c in part[::-1]] for part in (family.num, family.den))
    initial = []
    for k, c in enumerate(num):
        initial.append((c - sum(den[k - j] * x for j, x in enumerate(initial))) / den[0])
    return arb(mp.nstr(state(den, initial, to_mp(fraction(fmpq(t))))[0], 50))


def value_of(model, x):
    rows = zip(x, model.slopes, model.curvature, strict=True)
    bends = (y * (g + sum(c * z for c, z in zip(row, x, strict=True))) for y, g, row in rows)
    return model.constant + sum(bends)


def encloses(model, x, true):
    """Certainly, but for a rounding far below any bound that is tested."""
    return abs(true - value_of(model, x)) < model.error.upper() + 1e-40


def polynomial_at(taylor, table, x):
    total = arb(0)
    for term, factors in zip(taylor.terms, table.factors, strict=False):
        for variable in factors:
            term = term * x[variable]
        total += term
    return total


def random_model(draw, count):
    def number(scale):
        return arb(draw.randrange(-16, 17) * scale / 8)

    terms = [number(1) for _ in range(count + 1)]
    terms += [number(draw.choice([0, 0.125, 1])) for _ in range(count * (count + 1) // 2)]
    return Quadratic.of_terms(terms, count, arb(draw.choice([0, 0.125])))


def is_within(x, spans):
    return spans is not None and all(p <= y <= q for y, (p, q) in zip(x, spans, strict=True))


def admits(relaxation, x):
    """Whether the models of a relaxation leave the point in."""
    met = [not value_of(q, x) > q.error for q in relaxation.all_of]
    if relaxation.any_of is not None:
        met.append(any(not value_of(q, x) > q.error for q in relaxation.any_of))
    return all(met)
