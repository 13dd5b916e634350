"""The sums of e^2, |e| and k |e| over all samples of a sequence e that tends to zero."""

import math
from collections.abc import Iterator
from fractions import Fraction

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.ball import Ball
from extremal.checker.arithmetic.elementary import integer_power
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError, total
from extremal.checker.arithmetic.polynomials import ONE, Polynomial
from extremal.checker.sampled import searches
from extremal.checker.sampled.sequence import Sequence
from extremal.checker.signals import integrals, tail
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm


def bilinear(p: Polynomial, degree: int) -> Polynomial:
    """(1 - s)^degree p((1 + s)/(1 - s)), which takes the unit circle to the imaginary axis."""
    result: Polynomial = []
    for k, c in enumerate(p):
        term = poly.from_roots([-ONE] * k + [ONE] * (degree - k))
        result = poly.add(result, poly.scale(term, c * (-1) ** (degree - k)))
    return result


def of_squares(num: Polynomial, den: Polynomial) -> Lazy:
    """By Parseval's theorem. With z = (1 + jw)/(1 - jw), the angle grows by 2 dw/(1 + w^2)."""
    top, bottom = (bilinear(p, len(den) - 1) for p in (num, den))
    return integrals.of_square(top, poly.multiply(bottom, [ONE, ONE])) * 2


def of_moduli(x: Sequence, limit: Number, weighted: bool) -> Lazy:
    """The sum of |x(k) - limit|, each times k if `weighted`."""
    early = [(x.sample(k) - limit) * (k if weighted else 1) for k in range(x.head)]
    later = [_ClassSum(x, r, weighted).total() for r in range(x.stride)]
    return total([*(e * e.sign() for e in early), *later])


class _ClassSum:
    """On one residue class. Between changes of sign, the sum is a difference of two tail sums."""

    def __init__(self, x: Sequence, r: int, weighted: bool) -> None:
        self.x, self.r, self.e = x, r, x.classes[r].nonconstant_part
        weight = [Fraction(x.head + r), Fraction(x.stride)] if weighted else [ONE]
        self.terms = ExponentialSum(
            ModalTerm(
                mode.root, tuple(poly.multiply(list(mode.coefficients), [*map(Lazy.of, weight)]))
            )
            for mode in self.e.modes
        )
        self.tails = [
            (mode, _tail_polynomial(mode, x.ratios[mode.root])) for mode in self.terms.modes
        ]

    def tail(self, m: int) -> Lazy:
        """The sum of the terms from m on, with their signs."""
        return total(
            (poly.value(p, Lazy.of(m)) * integer_power(self.x.ratios[mode.root], m)).real
            * mode.weight
            for mode, p in self.tails
        )

    def _partial_sums(self) -> Iterator[tuple[int, list[Lazy], bool]]:
        """After each block: its end, parts that add up to the sum if no sign changes later, and
        whether that is proved."""
        side, parts = 0, []
        for low, high in searches.blocks(0):
            while (m := searches.next_change(self.x, self.r, side, low, high)) is not None:
                weight = 2 if side else 1
                side = self.x.sample(self.x.index(self.r, m)).compare(
                    self.x.classes[self.r].constant
                )
                parts.append(self.tail(m) * (side * weight))
                low = m + 1
            yield high + 1, parts, bool(side) and tail.sign_after(self.e, Fraction(high)) == side

    def total(self) -> Lazy:
        def ball(bits: int) -> Ball:
            for end, parts, is_final in self._partial_sums():
                found = total(parts).ball(bits)
                if is_final:
                    return found
                # The sum from `end` on is below the integral of a falling bound from end - 1.
                rest = integrals.remainder(self.terms, Fraction(end - 1)) * 2
                if parts and rest.size() < found.size() - bits + 48:
                    return found.widened(rest)
            raise AssertionError

        def exact() -> Number:
            if not tail.strictly_dominant_term(self.e):
                raise NoExactFormError
            return next(
                total(parts) for _, parts, is_final in self._partial_sums() if is_final
            ).exact()

        return Lazy.cached(ball, exact) if self.e.modes else Lazy()


def _tail_polynomial(mode: ModalTerm, ratio: Lazy) -> list[Lazy]:
    """The P with P(m) - ratio P(m + 1) = p(m), so that P(m) ratio^m sums the mode from m on."""
    found: list[Lazy] = []
    for k in range(mode.degree, -1, -1):
        higher = total(c * math.comb(j, k) for j, c in enumerate(found, k + 1))
        found.insert(0, (mode.coefficients[k] + higher * ratio) / (-ratio + 1))
    return found
