"""Roots of a square-free polynomial as exact numbers.

See proofs/engine.md, Theorem 1.
"""

from collections.abc import Callable
from math import comb

from flint import acb, arb, fmpq

from extremal.caching import cached_property
from extremal.errors import UndecidedError
from extremal.number_guesses.fractions import guess_rational
from extremal.numbers.complex import Complex
from extremal.numbers.functions import algebraic, sqrt
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import (
    BASE_BITS,
    precision_schedule,
    round_to_limbs,
    working_precision,
)
from extremal.numbers.real import (
    ZERO,
    Exact,
    accurate_ball,
    ball,
    ball_sign,
    deferred,
    is_zero,
    sign,
)
from extremal.numbers.root_balls import RootBalls

_MAX_DEGREE_FOR_PARTS = 12
_SEPARATION_BITS = 1 << 14
_FIRST_ACCURACY = BASE_BITS + 32


class ExactRoot:
    """A real root of the monic `factor`, or the upper one of a conjugate pair."""

    factor: Polynomial
    is_real: bool
    is_origin = False

    @property
    def is_short(self) -> bool:
        """Whether the factor is written in small fractions, so that its root may be one too."""
        return self.factor.height_bits() <= 40

    @property
    def degree(self) -> int:
        """That of the factor, or more."""
        return self.factor.degree

    @property
    def real_part_sign(self) -> int:
        return ball_sign(self.ball(32).real) or sign(self.exact.real)

    def ball(self, accuracy: int) -> acb:
        """A ball with that many bits of relative accuracy, as a complex number."""
        raise NotImplementedError

    @property
    def exact(self) -> Complex:
        raise NotImplementedError


def roots_of(factor: Polynomial) -> list[ExactRoot]:
    """The roots of a monic square-free polynomial that has the root 0 only if it is s."""
    if factor.degree == 1:
        return [_ClosedRoot(factor, Complex(-factor[0]))]
    if factor.degree == 2:
        centre = -factor[1] / 2
        discriminant = centre**2 - factor[0]
        if sign(discriminant) < 0:
            return [_ClosedRoot(factor, Complex(centre, sqrt(-discriminant)))]
        # The smaller root as a quotient: as a difference it would cancel.
        larger = centre + sqrt(discriminant) * (sign(centre) or 1)
        return [_ClosedRoot(factor, Complex(x)) for x in (larger, factor[0] / larger)]
    balls = RootBalls(factor)
    return [_IsolatedRoot(factor, balls, index, z) for index, z in enumerate(balls.refined(0))]


def known_root(value: Complex) -> ExactRoot:
    """A real number, or one of the upper half-plane, as a root of its own factor."""
    if sign(value.imag) == 0:
        return _ClosedRoot(Polynomial([-value.real, 1]), Complex(value.real))
    return _ClosedRoot(Polynomial([value.norm(), -2 * value.real, 1]), value)


def real_roots(polynomial: Polynomial) -> list[Exact]:
    """The distinct real roots, in no order."""
    found = (root for factor, _ in polynomial.factors() for root in roots_of(factor))
    return [root.exact.real for root in found if root.is_real]


class _ClosedRoot(ExactRoot):
    def __init__(self, factor: Polynomial, value: Complex) -> None:
        self.factor = factor
        self.is_real = isinstance(value.imag, fmpq) and not value.imag
        self.is_origin = factor.degree == 1 and is_zero(value.real)
        self._value = value
        self._accuracy = -1

    @property
    def real_part_sign(self) -> int:
        return sign(self._value.real)

    def ball(self, accuracy: int) -> acb:
        if accuracy > self._accuracy:
            accuracy, z = max(accuracy, _FIRST_ACCURACY), self._value
            with working_precision(bits := round_to_limbs(accuracy + 16)):
                real, imag = self._part(z.real, accuracy, bits), self._part(z.imag, accuracy, bits)
            self._ball, self._accuracy = acb(real, imag), accuracy
        return self._ball

    def _part(self, x: Exact, accuracy: int, bits: int) -> arb:
        value = ball(x, bits)
        if value.rel_accuracy_bits() >= accuracy:
            return value
        ceiling = _SEPARATION_BITS + 4 * self.factor.height_bits()
        return accurate_ball(x, accuracy, ceiling) if sign(x) else arb(0)

    @property
    def exact(self) -> Complex:
        return self._value


class _IsolatedRoot(ExactRoot):
    def __init__(self, factor: Polynomial, balls: RootBalls, index: int, first: acb) -> None:
        self.factor = factor
        self.is_real = first.imag.is_zero()
        self._balls = balls
        self._index = index

    def ball(self, accuracy: int) -> acb:
        return self._balls.refined(accuracy)[self._index]

    @cached_property
    def exact(self) -> Complex:
        if self.is_real:
            return Complex(root_near(self.factor, lambda bits: self.ball(bits).real))
        return Complex(
            deferred(lambda bits: self.ball(bits).real, lambda: self._closed_real_part),
            deferred(lambda bits: self.ball(bits).imag, lambda: self._closed_imaginary_part),
        )

    @cached_property
    def _axis(self) -> tuple[Exact, Polynomial] | None:
        """The real part and a factor symmetric about it, if the real part is a simple number."""
        real_part = self.ball(BASE_BITS).real
        mean = -self.factor[self.factor.degree - 1] / self.factor.degree
        for centre in (guess_rational(real_part), mean):
            if centre is None or not ball(centre, BASE_BITS).overlaps(real_part):
                continue
            symmetric = self.factor.gcd(self.factor.compose(Polynomial([2 * centre, -1])))
            if symmetric.degree > 0 and self._is_own_mirror(centre, self.factor // symmetric):
                return centre, symmetric
        return None

    def _is_own_mirror(self, centre: Exact, cofactor: Polynomial) -> bool:
        # Off the cofactor, the mirror image in the vertical line is a root too. If it can be no
        # other root, it is this one.
        for bits in precision_schedule(BASE_BITS, _SEPARATION_BITS):
            balls = self._balls.refined(bits)
            with working_precision(bits):
                own = balls[self._index]
                mirror = 2 * ball(centre, bits) - own.conjugate()
                if not mirror.overlaps(own):
                    return False
                hits = sum(mirror.overlaps(other) for other in balls)
                if hits == 1 and not cofactor.balls(bits)(own).contains(0):
                    return True
        return False

    @cached_property
    def _closed_real_part(self) -> Exact | None:
        if self._axis is not None:
            return self._axis[0]
        if self.factor.degree > _MAX_DEGREE_FOR_PARTS:
            return None
        sums = _pair_polynomial(self.factor, squared_differences=False)
        return root_near(sums, lambda bits: 2 * self.ball(bits).real) / 2

    @cached_property
    def _closed_imaginary_part(self) -> Exact | None:
        def minus_square(bits: int) -> arb:
            return -(self.ball(bits).imag ** 2)

        if self._axis is not None:
            centre, symmetric = self._axis
            shifted = symmetric.compose(Polynomial([centre, 1]))
            in_square = Polynomial(shifted.coefficients[shifted.degree % 2 :: 2])
            return sqrt(-root_near(in_square, minus_square))
        if self.factor.degree > _MAX_DEGREE_FOR_PARTS:
            return None
        squares = _pair_polynomial(self.factor, squared_differences=True)
        return sqrt(-root_near(squares, lambda bits: 4 * minus_square(bits))) / 2


def root_near(polynomial: Polynomial, compute: Callable[[int], arb]) -> Exact:
    """The number that `compute` encloses, known to be a root of the monic polynomial."""
    if polynomial.rational is not None:
        candidates = [factor for factor, _ in polynomial.factors()]
        for bits in precision_schedule(BASE_BITS, _SEPARATION_BITS):
            with working_precision(bits):
                value = compute(bits)
                candidates = [f for f in candidates if f.balls(bits)(value).contains(0)]
            if len(candidates) == 1:
                polynomial = candidates[0]
                break
        else:
            raise UndecidedError("a root could not be assigned to its factor")
    if polynomial.degree == 1:
        return -polynomial[0]
    return algebraic(polynomial.coefficients[:-1], compute)


def _pair_polynomial(p: Polynomial, squared_differences: bool) -> Polynomial:
    """The monic polynomial of s_i + s_j, or of (s_i - s_j)^2, over i < j: by power sums."""
    n = p.degree
    pairs = n * (n - 1) // 2
    sums: list[Exact] = [fmpq(n)]
    for k in range(1, 2 * pairs + 1):
        earlier = (p[n - j] * sums[k - j] for j in range(1, min(k - 1, n) + 1))
        sums.append(-sum(earlier, p[n - k] * k))

    def pair_sum(k: int) -> Exact:
        power, unit = (2 * k, -1) if squared_differences else (k, 1)
        terms = (sums[j] * sums[power - j] * (comb(power, j) * unit**j) for j in range(power + 1))
        diagonal = sums[power] * (0 if squared_differences else 1 << power)
        return (sum(terms, ZERO) - diagonal) / 2

    pair_sums = [pair_sum(k) for k in range(1, pairs + 1)]
    descending: list[Exact] = [fmpq(1)]
    for k in range(1, pairs + 1):
        descending.append(-sum((descending[k - 1 - j] * pair_sums[j] for j in range(k)), ZERO) / k)
    return Polynomial(descending[::-1])
