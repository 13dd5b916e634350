"""The exponential polynomial through the samples of a sequence: p^k is e^(k log p)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import acb, arb

from extremal.budget import may_escalate
from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.numbers import functions
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.rational_function import Pole
from extremal.numbers.real import ONE, ZERO, Exact, absolute, compare
from extremal.numbers.roots import ExactRoot
from extremal.signals.partial_fractions import RationalModes
from extremal.signals.sampled.poles import circle_side, is_at
from extremal.signals.terms import Term, differentiated


class Logarithm(ExactRoot):
    """log p. That of a negative p is log |p| + i pi, and counts as one of a conjugate pair."""

    def __init__(self, pole: Pole, earlier: Sequence[Logarithm]) -> None:
        self.of, self._earlier = pole, tuple(earlier)
        self.is_real = pole.root.is_real and pole.root.real_part_sign > 0

    @cached_property
    def is_undamped(self) -> bool:
        return circle_side(self.of.root) == 0

    @cached_property
    def squared_modulus(self) -> Exact:
        root = self.of.root
        return root.factor[0] if root.factor.degree == 2 and not root.is_real else root.exact.norm()

    @cached_property
    def exact(self) -> Complex:
        p = self.of.root.exact
        if self.of.root.is_real:
            return Complex(self._decay, ZERO if self.is_real else functions.pi())
        return Complex(self._decay, functions.pi() / 2 - functions.atan(p.real / p.imag))

    @cached_property
    def _decay(self) -> Exact:
        """One object for poles of equal modulus, as algebra knows no rules of logarithms."""
        if self.is_undamped:
            return ZERO
        for other in self._earlier:
            with suppress(UndecidedError):
                if not compare(other.squared_modulus, self.squared_modulus, 8 * BASE_BITS):
                    return other._decay
        if self.of.root.is_real:
            return functions.log(absolute(self.of.root.exact.real))
        return functions.log(self.squared_modulus) / 2

    def term(self, continuous: Term) -> Term:
        """The term of this pole, from the one that it has as a pole in s."""
        p, weights = continuous.rate, in_powers_of_k(continuous.rate, continuous.weights)
        if self.is_real:
            return Term(p.log(), weights)
        rate = acb((-p).log(), arb.pi()) if self.of.root.is_real else p.log()
        if rate.real.contains(0) and self.is_undamped:
            rate = acb(0, rate.imag)
        return Term(rate, [acb(w) for w in weights])


def in_powers_of_k(p: Any, weights: Sequence[Any]) -> list[Any]:
    """The c_j with sum c_j k^j p^k the k-th derivative at 0 of sum w_j t^j e^(pt).

    That of t^j e^(pt) is k (k - 1) ... (k - j + 1) p^(k - j). For balls and exact numbers alike.
    """
    result = [weights[-1]]
    for j in range(len(weights) - 2, -1, -1):  # Horner's rule, with the factors (k - j)/p
        result = [c / p for c in result]
        lower = [weights[j], *result[:-1]]
        result = [*(a - c * j for a, c in zip(lower, result, strict=True)), result[-1]]
    return result


class SampledModes:
    """The `Modes` whose value at k is the k-th derivative at 0 of other modes, less their pulses.

    The pole 1 gives the polynomial part, and the pole 0 gives nothing.
    """

    def __init__(self, source: RationalModes) -> None:
        self._source, self.guard_bits = source, source.guard_bits
        self.polynomial_part = Polynomial()
        self._logarithms: dict[int, Logarithm] = {}
        for index, pole in enumerate(source.poles):
            if is_at(pole, ONE):
                self.polynomial_part = Polynomial(w.real for w in self.coefficients(pole))
            else:
                self._logarithms[index] = Logarithm(pole, list(self._logarithms.values()))
        self.poles = [Pole(root, root.of.multiplicity) for root in self._logarithms.values()]

    def coefficients(self, pole: Pole) -> list[Complex]:
        """Those of k^j p^k, at a pole p in z."""
        return in_powers_of_k(pole.root.exact, self._source.exact_weights(pole))

    def exact_weights(self, pole: Pole) -> list[Complex]:
        root = pole.root
        assert isinstance(root, Logarithm)
        weights = self.coefficients(root.of)
        return [w / 2 for w in weights] if root.of.root.is_real and not root.is_real else weights

    def terms(self, bits: int) -> list[Term]:
        spare = 0  # a logarithm loses the bits that its pole has in common with the unit circle
        while True:
            source = self._source.terms(bits + spare)
            with working_precision(bits + spare + 32):
                terms = [root.term(source[index]) for index, root in self._logarithms.items()]
            parts = (part for term in terms for part in (term.rate.real, term.rate.imag))
            if all(part.rel_accuracy_bits() >= bits for part in parts):
                return terms
            spare = 2 * spare + 64
            if not may_escalate(len(terms) ** 2, spare):
                raise UndecidedError("a pole could not be told from the unit circle")

    def derivative_at_zero(self, order: int) -> Exact:
        total = self.polynomial_part[order] * math.factorial(order) if order >= 0 else ZERO
        for pole in self.poles:
            weight = differentiated(pole.root.exact, self.exact_weights(pole), order)[0]
            total += weight.real * (1 if pole.root.is_real else 2)
        return total
