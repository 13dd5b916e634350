"""Exact rational functions, so that the library's own formulas can be run on symbols.

A square root, exponential, logarithm or arctangent becomes one more indeterminate, with only true
rules attached to it. So a difference that reduces to zero is zero wherever it is defined. One that
doesn't proves nothing until its value at the sample point is shown not to be zero.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from math import prod
from typing import Any

from flint import acb, arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from extremal.algebra.rational import MultivariateRational
from extremal.errors import UndecidedError
from extremal.numbers.real import Op, Real

_SLOTS = 40
_RING = fmpq_mpoly_ctx.get(("x", _SLOTS), "lex")
_ARITHMETIC = {Op.ADD: operator.add, Op.SUB: operator.sub, Op.MUL: operator.mul}
_ARITHMETIC[Op.DIV] = operator.truediv


class Field:
    """The indeterminates in use, each with its value at one sample point."""

    def __init__(self) -> None:
        self.made: dict[str, Symbolic] = {}
        self.samples: dict[int, acb] = {}
        self.relations: list[fmpq_mpoly] = []
        # An indeterminate f(u) has the derivative f'(u) u'. These are the pairs f'(u), u.
        self.chain: dict[int, tuple[Symbolic, Symbolic]] = {}
        self.exponentials: dict[str, Symbolic] = {}

    def indeterminate(
        self,
        key: str,
        sample: acb,
        argument: Symbolic | None = None,
        slope: Callable[[Symbolic], Symbolic] | None = None,
    ) -> Symbolic:
        if key not in self.made:
            # Later ones come first in the monomial order, so r^2 leads the relation r^2 - p.
            slot = _SLOTS - 1 - len(self.made)
            if slot < 0:
                raise OverflowError("too many indeterminates")
            self.made[key] = made = Symbolic(self, _RING.gen(slot))
            self.samples[slot] = sample
            if argument is not None and slope is not None:
                self.chain[slot] = (slope(made), argument)
        return self.made[key]

    def lift(self, x: Any) -> Symbolic:
        if isinstance(x, Symbolic):
            if x.field is not self:
                raise TypeError("the symbols belong to different fields")
            return x
        if not isinstance(x, Real):
            return Symbolic(self, _RING.constant(x))
        parts = [self.lift(part) for part in x.args]
        if x.op in _ARITHMETIC:
            return self.lift(_ARITHMETIC[x.op](*parts))
        if x.op in (Op.POWER, Op.ROOT):
            return parts[0] ** x.index if x.op is Op.POWER else parts[0].root(x.index)
        return self.pi() if x.op is Op.PI else self.lift(getattr(parts[0], x.op.value)())

    def pi(self) -> Symbolic:
        made = self.indeterminate("pi()", acb.pi())
        self.exponentials.setdefault(str((made * self.j()).top), self.lift(-1))
        return made

    def j(self) -> Symbolic:
        return self.square_root(_RING.constant(-1))

    def square_root(self, irreducible: fmpq_mpoly) -> Symbolic:
        square, key = Symbolic(self, irreducible), f"sqrt({irreducible})"
        if key not in self.made:
            made = self.indeterminate(key, square.sample().sqrt(), square, lambda r: 1 / (2 * r))
            self.relations.insert(0, made.top**2 - irreducible)
        return self.made[key]

    def value(self, polynomial: fmpq_mpoly) -> acb:
        terms = (
            prod((self.samples[k] ** e for k, e in enumerate(powers) if e), start=acb(arb(factor)))
            for powers, factor in polynomial.terms()
        )
        return sum(terms, acb(0))


class Symbolic(MultivariateRational):
    """top/bottom, reduced by the field's relations. It mixes with ints and exact real numbers."""

    __slots__ = ("field",)

    def __init__(self, field: Field, top: fmpq_mpoly, bottom: fmpq_mpoly | None = None) -> None:
        bottom = _RING.constant(1) if bottom is None else bottom
        for relation in field.relations:
            top, bottom = top % relation, bottom % relation
        super().__init__(top, bottom)
        self.field = field

    def _quotient(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Symbolic:
        return Symbolic(self.field, top, bottom)

    def _coerce(self, other: Any) -> Symbolic:
        return self.field.lift(other)

    def sample(self) -> acb:
        """A ball that holds the value at the sample point."""
        return self.field.value(self.top) / self.field.value(self.bottom)

    def sign(self) -> int:
        """The sign at the sample point. It selects the case of a formula that is then proved."""
        value = self.sample()
        if self.is_zero() or (value.imag.contains(0) and not value.real.contains(0)):
            return (value.real > 0) - (value.real < 0)
        raise UndecidedError("a symbolic number has no sign at the sample point")

    def diff(self, variable: Symbolic) -> Symbolic:
        """The partial derivative."""
        total = self.field.lift(0)
        for slot, degrees in enumerate(zip(self.top.degrees(), self.bottom.degrees(), strict=True)):
            if max(degrees) <= 0:
                continue
            if slot in self.field.chain:
                slope, argument = self.field.chain[slot]
                inner = slope * argument.diff(variable)
            else:
                inner = self.field.lift(int(_RING.gen(slot) == variable.top))
            if not inner.is_zero():
                top = self.top.derivative(slot) * self.bottom
                top -= self.top * self.bottom.derivative(slot)
                total += Symbolic(self.field, top, self.bottom**2) * inner
        return total

    def at(self, *replacements: tuple[Symbolic, Any]) -> Symbolic:
        """The value with indeterminates replaced, in turn. Functions of them must go first."""
        found = self
        for old, new in replacements:
            if not any((old - made).is_zero() for made in self.field.made.values()):
                raise ValueError("only an indeterminate can be replaced")
            slot = old.top.degrees().index(1)
            used = zip(found.top.degrees(), found.bottom.degrees(), strict=True)
            inner = [
                self.field.chain.get(k) for k, d in enumerate(used) if max(d) > 0 and k != slot
            ]
            if any(pair is not None and not pair[1].diff(old).is_zero() for pair in inner):
                raise ValueError("a function of the indeterminate is still present")
            top, bottom = (self._horner(part, slot, new) for part in (found.top, found.bottom))
            found = top / bottom
        return found

    def _horner(self, polynomial: fmpq_mpoly, slot: int, value: Any) -> Symbolic:
        if polynomial.degrees()[slot] <= 0:
            return Symbolic(self.field, polynomial)
        higher, constant = divmod(polynomial, _RING.gen(slot))
        rest = self._horner(higher, slot, value) * self.field.lift(value)
        return rest + Symbolic(self.field, constant)

    def root(self, index: int) -> Symbolic:
        """A square root, or a higher root of an exact power: the principal one at the sample."""
        if self.is_zero():
            return self
        constant, factors = (self.top * self.bottom ** (index - 1)).factor()
        whole = constant.p * constant.q ** (index - 1)
        primes: list[tuple[Any, int]] = [
            *abs(whole).factor(),
            (-1, (index if index % 2 else 1) * int(whole < 0)),
        ]
        found = Symbolic(self.field, _RING.constant(fmpq(1, constant.q)), self.bottom)
        for factor, count in [*factors, *((_RING.constant(p), e) for p, e in primes)]:
            found *= Symbolic(self.field, factor ** (count // index))
            if count % index and index > 2:
                raise ValueError("only an exact power has a symbolic root beyond the square root")
            if count % index:
                found *= self.field.square_root(factor)
        return found if found.sample().overlaps(self.sample().root(index)) or index % 2 else -found

    def sqrt(self) -> Symbolic:
        return self.root(2)

    def cbrt(self) -> Symbolic:
        return self.root(3)

    def exp(self) -> Symbolic:
        """By exp(a + b) = exp(a) exp(b), a product over the monomials."""
        found = self.field.lift(1)
        for powers, factor in self.top.terms():
            unit = Symbolic(self.field, _RING.term(fmpq(1, factor.q), powers), self.bottom)
            known = self.field.exponentials.get(str(unit.top)) if unit.bottom.is_one() else None
            if known is None:
                key = f"exp({unit})"
                known = self.field.indeterminate(key, unit.sample().exp(), unit, lambda e: e)
            found *= known ** int(factor.p)
        return found

    def log(self) -> Symbolic:
        made = self.field.indeterminate(
            f"log({self})", self.sample().log(), self, lambda _: 1 / self
        )
        self.field.exponentials[str(made.top)] = self
        return made

    def atan(self) -> Symbolic:
        size = 1 + self * self
        if self.top.leading_coefficient() < 0:
            return -(-self).atan()
        made = self.field.indeterminate(
            f"atan({self})", self.sample().atan(), self, lambda _: 1 / size
        )
        j = self.field.j()
        self.field.exponentials[str((made * j).top)] = (1 + j * self) / size.sqrt()
        return made

    def cos(self) -> Symbolic:
        wave = (self * self.field.j()).exp()
        return (wave + 1 / wave) / 2

    def sin(self) -> Symbolic:
        wave = (self * self.field.j()).exp()
        return (wave - 1 / wave) * self.field.j() / -2
