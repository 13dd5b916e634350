"""Proofs that an exact expression is zero, by polynomial algebra.

Each radical, algebraic number or function value in the expression becomes a variable. Variables
that are roots of known polynomials are reduced by them; the rest are left free. A relation that
is missed can only make a proof fail, never make a wrong one (proofs/engine.md, Theorem 9).
"""

from collections.abc import Callable
from itertools import dropwhile
from math import prod
from typing import TypeAlias

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

from extremal.budget import may_escalate
from extremal.errors import UndecidedError
from extremal.number_guesses.costs import resultant_work, size
from extremal.numbers.expression import Expression, Op, Operand, ball, post_order
from extremal.numbers.precision import precision_schedule, working_precision

_MAX_VARIABLES = 400
_MAX_DEGREE = 256  # of an annihilating polynomial
_MAX_DEGREE_WITH_FREE_VARIABLES = 32
_MAX_WORK = 30_000_000  # products of machine words, roughly
_WORK_PER_UNIT = 10  # of the budget
_ARITHMETIC = (Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.POWER)

# Numerator and denominator. A denominator holds free variables only, and is proved non-zero.
_Quotient: TypeAlias = tuple[fmpq_mpoly, fmpq_mpoly]


def zero_test(x: Expression) -> Callable[[int], bool]:
    """A test that, given a precision, returns True only if `x` is zero.

    For an algebraic `x` of moderate degree that is zero, it does so at every high precision.
    """
    try:
        ring = _Ring(x)
        if ring.top[0].is_zero():
            return lambda _: True
        sides = ring.sides(x)
        slope = _in_z(ring.square_free([ring.annihilator(side) for side in sides]).derivative(0))
    except UndecidedError:
        return lambda _: False

    def proves_zero(bits: int) -> bool:
        # Both sides are roots of one polynomial. If they differed, then by Rolle's theorem its
        # slope would vanish between them.
        with working_precision(bits):
            between, total = ring.value(sides[0], bits).union(ring.value(sides[1], bits)), arb(0)
            for coefficient in reversed(slope):
                total = total * between + ring.value(coefficient, bits)
            return not total.contains(0)

    return proves_zero


def rational_value(x: Operand) -> fmpq | None:
    """`x` as a fraction, if its irrational numbers cancel. None doesn't mean irrational."""
    if isinstance(x, fmpq):
        return x
    try:
        numerator, denominator = _Ring(x).top
    except UndecidedError:
        return None
    is_constant = numerator.is_constant() and denominator.is_one()
    return numerator.leading_coefficient() if is_constant else None


def rational_annihilator(x: Operand) -> fmpq_poly | None:
    """A non-zero rational polynomial with the root `x`, which proves `x` algebraic; or None."""
    if isinstance(x, fmpq):
        return fmpq_poly([-x, 1])
    try:
        ring = _Ring(x)
        numerator, denominator = ring.top
        if not denominator.is_one():
            return None
        coefficients = _in_z(ring.annihilator(numerator))
    except UndecidedError:
        return None
    if not all(c.is_constant() for c in coefficients):
        return None
    return fmpq_poly([c.leading_coefficient() for c in coefficients])


def _in_z(p: fmpq_mpoly) -> list[fmpq_mpoly]:
    """The coefficients of the powers of z, ascending."""
    z, coefficients = p.context().gen(0), []
    while not p.is_zero():
        p, remainder = divmod(p, z)
        coefficients.append(remainder)
    return coefficients


class _Ring:
    """The polynomial ring of one expression. Variable 0 is z; later atoms come earlier."""

    def __init__(self, x: Expression) -> None:
        self._closed_forms: dict[Expression, Operand | None] = {}
        nodes = list(post_order(x, self._children))
        # A sine brings its cosine with it.
        self._unused = sum(
            1 + (n.op is Op.SIN)
            for n in nodes
            if n.op not in _ARITHMETIC and self._closed_forms.get(n) is None
        )
        if self._unused > _MAX_VARIABLES:
            raise UndecidedError("too many irrational numbers")
        self._context = fmpq_mpoly_ctx.get(("v", self._unused + 1), "lex")
        self._one = self._context.constant(1)
        self._work = 0
        self._atoms: dict[object, _Quotient] = {}
        self._meaning: dict[
            int, tuple[Expression, fmpq_mpoly]
        ] = {}  # variable = number * polynomial
        self._relations: list[tuple[int, fmpq_mpoly]] = []  # latest first
        self._forms: dict[Expression, _Quotient] = {}
        for node in nodes:
            self._forms[node] = self._convert(node)
        self.top = self._forms[x]

    def _children(self, node: Expression) -> tuple[Operand, ...]:
        if node.resolve is None:
            return node.args
        closed = self._closed_forms[node] = node.resolve()
        return () if closed is None else (closed,)

    def _form(self, x: Operand) -> _Quotient:
        return self._forms[x] if isinstance(x, Expression) else (self._one * x, self._one)

    def _convert(self, node: Expression) -> _Quotient:
        if (closed := self._closed_forms.get(node)) is not None:
            return self._form(closed)
        args = [self._form(x) for x in node.args]
        match node.op:
            case Op.ADD:
                return self._add(args[0], args[1])
            case Op.SUB:
                return self._add(args[0], (-args[1][0], args[1][1]))
            case Op.MUL:
                return self._multiply(args[0], args[1])
            case Op.DIV:
                return self._multiply(args[0], self._invert(args[1]))
            case Op.POWER:
                return self._power(args[0], node.index)
            case Op.ROOT:
                return self._radical(node, args[0])
            case Op.ALGEBRAIC:
                return self._atom(node, node, args)
            case Op.DEFERRED:
                return self._atom(node, node)
            case Op.EXP if inverse := self._atoms.get((Op.EXP, str([(-args[0][0], args[0][1])]))):
                return inverse[1], inverse[0]  # exp(x) = 1/exp(-x)
            case Op.SIN:
                cosine = self._atom((Op.COS, str(args)), Expression(Op.COS, node.args))
                constant = self._add(self._multiply(cosine, cosine), self._form(fmpq(-1)))
                return self._atom((Op.SIN, str(args)), node, [constant, self._form(fmpq(0))])
        return self._atom((node.op, str(args)), node)

    def _radical(self, node: Expression, base: _Quotient) -> _Quotient:
        outside = fmpq(1)
        if isinstance(value := node.args[0], fmpq) and value.height_bits() < 64:
            # sqrt(8) and sqrt(1/2) share the variable of sqrt(2).
            inside, outside = fmpz(1), fmpq(1, value.q)
            for part, weight in ((value.p, 1), (value.q, node.index - 1)):
                for prime, count in part.factor():
                    whole, rest = divmod(count * weight, node.index)
                    inside, outside = inside * prime**rest, outside * prime**whole
            node, base = Expression(Op.ROOT, (fmpq(inside),), node.index), self._form(fmpq(inside))
        lower = [(-base[0], base[1])] + [self._form(fmpq(0))] * (node.index - 1)
        radical = self._atom((Op.ROOT, node.index, str(base)), node, lower)
        return self._multiply(radical, self._form(outside))

    def _atom(
        self, key: object, node: Expression, lower: list[_Quotient] | None = None
    ) -> _Quotient:
        """The variable for `node`, which is a root of the monic polynomial with `lower`."""
        if key not in self._atoms:
            index, self._unused = self._unused, self._unused - 1
            variable, scale = self._context.gen(index), self._one
            if lower is not None:
                # The variable stands for scale * node, so that its relation is monic too.
                for _, denominator in lower:
                    scale = self._times(scale, denominator / denominator.gcd(scale))
                relation, weight = variable ** len(lower), self._one
                for k, (numerator, denominator) in reversed(list(enumerate(lower))):
                    weight = self._times(weight, scale)
                    relation += self._times(numerator, weight / denominator) * variable**k
                self._relations.insert(0, (index, relation))
            self._meaning[index] = (node, scale)
            self._atoms[key] = (self._reduce(variable), scale)
        return self._atoms[key]

    def _spend(self, work: int) -> None:
        self._work += work + 50
        if self._work > _MAX_WORK or not may_escalate((work + 50) / _WORK_PER_UNIT):
            raise UndecidedError("the exact expression is too large")

    def _reduce(self, p: fmpq_mpoly) -> fmpq_mpoly:
        for index, relation in self._relations:
            excess = int(p.degrees()[index] - relation.degrees()[index]) + 1
            if excess > 0:
                self._spend(size(p) * size(relation) * excess)
                p %= relation
        return p

    def _times(self, a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
        self._spend(10 * size(a) * size(b))
        return self._reduce(a * b)

    def _lowest_terms(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly) -> _Quotient:
        if not denominator.is_constant():
            self._spend(10 * size(numerator) * size(denominator))
            common = numerator.gcd(denominator)
            numerator, denominator = numerator / common, denominator / common
        leading = denominator.leading_coefficient()
        return numerator / leading, denominator / leading

    def _add(self, a: _Quotient, b: _Quotient) -> _Quotient:
        numerator = self._times(a[0], b[1]) + self._times(b[0], a[1])
        return self._lowest_terms(numerator, self._times(a[1], b[1]))

    def _multiply(self, a: _Quotient, b: _Quotient) -> _Quotient:
        return self._lowest_terms(self._times(a[0], b[0]), self._times(a[1], b[1]))

    def _power(self, base: _Quotient, exponent: int) -> _Quotient:
        result = (self._one, self._one)
        for bit in bin(exponent)[2:]:
            result = self._multiply(result, result)
            if bit == "1":
                result = self._multiply(result, base)
        return result

    def _invert(self, x: _Quotient) -> _Quotient:
        # A divisor e is not zero, so q0 + q1 e + ... = 0 with q0 != 0, and 1/e = -(q1 + ...)/q0.
        constant, *higher = dropwhile(fmpq_mpoly.is_zero, _in_z(self.annihilator(x[0])))
        if not constant.is_constant() and not self._is_nonzero(constant):
            raise UndecidedError("a denominator could not be told from zero")
        total = self._one * 0
        for coefficient in reversed(higher):
            total = self._times(total, x[0]) + coefficient
        return self._lowest_terms(self._times(-total, x[1]), constant)

    def _is_nonzero(self, p: fmpq_mpoly) -> bool:
        return any(not self.value(p, bits).contains(0) for bits in precision_schedule(128, 4096))

    def annihilator(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """A monic polynomial in z, with coefficients in the free variables, that has the root p."""
        z = self._context.gen(0)
        result = z - p
        bound = {index for index, _ in self._relations}
        for index, relation in self._relations:
            degrees = [int(d) for d in result.degrees()]
            if degrees[index] > 0:
                degree = degrees[0] * int(relation.degrees()[index])
                free = [d for i, d in enumerate(degrees) if i and d and i not in bound]
                if degree > (_MAX_DEGREE_WITH_FREE_VARIABLES if free else _MAX_DEGREE):
                    raise UndecidedError("the algebraic degree is too high")
                growth = prod(1 + d * degree for d in free[:8])
                self._spend(degree**2 * size(result) * growth)
                self._spend(resultant_work(result, relation, index))
                result = self._reduce(result.resultant(relation, index))
        return result

    def square_free(self, factors: list[fmpq_mpoly]) -> fmpq_mpoly:
        """A polynomial with the roots in z of all the factors, without repeated factors."""
        product = self._times(factors[0], factors[1])
        self._spend(40 * size(product) ** 2 // (1 + int(product.degrees()[0])))
        return product / product.gcd(product.derivative(0))

    def sides(self, x: Expression) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """Two polynomials whose values are equal only if `x` is zero.

        A difference of two unrelated algebraic numbers, such as the heights of two crests, has a
        far higher degree than either. So it is split.
        """
        if x.op is Op.SUB:
            a, b = (self._form(side) for side in x.args)
            left, right = self._times(a[0], b[1]), self._times(b[0], a[1])
            whole = self._degree(self.top[0])
            if self._degree(left) + self._degree(right) < whole:
                return left, right
        return self.top[0], self._one * 0

    def _degree(self, p: fmpq_mpoly) -> int:
        degrees = p.degrees()
        return prod(int(r.degrees()[index]) for index, r in self._relations if degrees[index] > 0)

    def value(self, p: fmpq_mpoly, bits: int) -> arb:
        with working_precision(bits):
            variables = {
                index: ball(node, bits) * self.value(scale, bits)
                for index, (node, scale) in self._meaning.items()
                if p.degrees()[index] > 0
            }
            total = arb(0)
            for powers, coefficient in p.terms():
                term = arb(coefficient)
                for index, variable in variables.items():
                    for _ in range(int(powers[index])):
                        term *= variable
                total += term
            return total
