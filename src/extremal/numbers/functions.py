"""Elementary functions of exact numbers, and the recognition of rationals among them."""

from collections.abc import Callable, Sequence
from math import lcm

from flint import arb, fmpq, fmpq_poly, fmpz_poly

from extremal.errors import UndecidedError
from extremal.number_guesses.fractions import guess_rational
from extremal.numbers.real import ONE, ZERO, Exact, Op, Real, ball, is_zero, sign

_MAX_ANGLE_DENOMINATOR = 400
_GUESS_BITS = 128


def pi() -> Real:
    return Real(Op.PI)


def root(x: Exact, index: int) -> Exact:
    """The real `index`-th root. Raises ValueError for an even root of a negative number."""
    direction = sign(x)
    if direction == 0 or index == 1:
        return x if direction else ZERO
    if direction < 0:
        if index % 2 == 0:
            raise ValueError("an even root of a negative number is not real")
        return -root(-x, index)
    if isinstance(x, fmpq):
        candidate = fmpq(x.p.root(index), x.q.root(index))
        if candidate**index == x:
            return candidate
    return Real(Op.ROOT, (x,), index)


def sqrt(x: Exact) -> Exact:
    return root(x, 2)


def rational_power(x: Exact, exponent: fmpq) -> Exact:
    return root(x, int(exponent.q)) ** int(exponent.p)


def exp(x: Exact) -> Exact:
    return ONE if isinstance(x, fmpq) and x == 0 else Real(Op.EXP, (x,))


def log(x: Exact) -> Exact:
    """The natural logarithm. Raises ValueError unless `x` is positive."""
    if sign(x) <= 0:
        raise ValueError("the logarithm needs a positive number")
    return ZERO if isinstance(x, fmpq) and x == 1 else Real(Op.LOG, (x,))


def atan(x: Exact) -> Exact:
    return ZERO if isinstance(x, fmpq) and x == 0 else Real(Op.ATAN, (x,))


def cos(x: Exact) -> Exact:
    turns = _half_turns(x)
    return Real(Op.COS, (x,)) if turns is None else _cos_pi(turns, Real(Op.COS, (x,)))


def sin(x: Exact) -> Exact:
    turns = _half_turns(x)
    plain = Real(Op.SIN, (x,))
    return plain if turns is None else _cos_pi(fmpq(1, 2) - turns, plain)


def _half_turns(x: Exact) -> fmpq | None:
    turns = as_rational(x / pi()) if isinstance(x, Real) else None if x != 0 else ZERO
    return turns if turns is not None and turns.q <= _MAX_ANGLE_DENOMINATOR else None


def _cos_pi(turns: fmpq, plain: Real) -> Exact:
    """cos(pi turns), which is algebraic. `plain` is the same number as it was written."""
    doubled = fmpq_poly(fmpz_poly.cos_minpoly(int((turns / 2).q)))
    relation = doubled(fmpq_poly([0, 2]))
    relation /= relation.leading_coefficient()
    if relation.degree() == 1:
        return -relation[0]
    closed = algebraic(relation.coeffs()[:-1], lambda _: arb.cos_pi_fmpq(turns))
    plain.resolve = lambda: closed
    return plain


def algebraic(lower: Sequence[Exact], compute: Callable[[int], arb]) -> Real:
    """The number that `compute` encloses, known to be a root of a monic polynomial.

    `lower` lists the polynomial's other coefficients, in ascending order.
    """
    return Real(Op.ALGEBRAIC, tuple(lower), compute=compute)


def as_rational(x: Exact) -> fmpq | None:
    """`x` as a fraction, if it is proved to be a simple one. None doesn't mean irrational."""
    if isinstance(x, fmpq):
        return x
    guess = guess_rational(ball(x, _GUESS_BITS))
    if guess is None or not ball(x - guess, 8 * _GUESS_BITS).contains(0):
        return None  # balls refute a near miss far sooner than algebra
    try:
        return guess if sign(x - guess, 4096) == 0 else None
    except UndecidedError:
        return None


def simplified(x: Exact) -> Exact:
    rational = as_rational(x)
    return x if rational is None else rational


def common_measure(values: Sequence[Exact]) -> tuple[Exact, list[int]] | None:
    """The largest unit of which all the non-negative values are proved to be whole multiples."""
    reference = next((x for x in values if not is_zero(x)), None)
    if reference is None:
        return None
    ratios = []
    for x in values:
        if (ratio := as_rational(x / reference)) is None:
            return None
        ratios.append(ratio)
    scale = lcm(*(int(ratio.q) for ratio in ratios))
    return reference / scale, [int((ratio * scale).p) for ratio in ratios]
