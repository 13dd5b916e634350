"""What operations on polynomials in several variables cost, in products of machine words."""

from math import prod

from flint import fmpq_mpoly


def size(p: fmpq_mpoly) -> int:
    return len(p) * (1 + p.leading_coefficient().height_bits() // 256)


def resultant_work(p: fmpq_mpoly, relation: fmpq_mpoly, index: int) -> int:
    """A guess from the size of the result. FLINT's call can't be stopped once it has begun."""
    own, other = ([int(d) for d in q.degrees()] for q in (p, relation))
    m, n = own[index], other[index]
    degrees = (a * n + b * m for i, (a, b) in enumerate(zip(own, other, strict=True)) if i != index)
    terms = min(prod(1 + d for d in degrees), len(p) ** n * len(relation) ** m)
    heights = [max(c.height_bits() for c in q.coeffs()) for q in (p, relation)]
    return int(m * n * terms**2 * (1 + (heights[0] * n + heights[1] * m) // 64) // 200)
