"""The numbers that formulas compute with, and the few operations that aren't arithmetic.

A scalar is an exact real or complex number of this package; a user's ball is an exact number
whose balls never shrink. Any other object with an `is_zero()` method is a symbolic scalar. It
must mix with ints and fmpq under + - * / and **, and supplies `sign()`, `exp()`, `log()`,
`sqrt()`, `cbrt()`, `sin()`, `cos()` or `atan()` if the formula needs them.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cmp_to_key
from typing import Any

from flint import acb, arb, fmpq, fmpz

from extremal.errors import InputError, UndecidedError
from extremal.numbers import functions, real
from extremal.numbers.complex import Complex
from extremal.numbers.real import ONE, ZERO, Exact, Op, Real

_KNOWN = (fmpq, Real, Complex, fmpz, arb, acb)
_TEST_BITS = 4096


def is_symbolic(x: object) -> bool:
    return not isinstance(x, _KNOWN) and callable(getattr(x, "is_zero", None))


def is_zero(x: Any) -> bool:
    """Proved either way, or UndecidedError."""
    if isinstance(x, Complex):
        if is_nonzero(x.real) or is_nonzero(x.imag):
            return False
        return x.is_zero()
    return real.is_zero(x) if isinstance(x, fmpq | Real) else bool(x.is_zero())


def is_nonzero(x: Any) -> bool:
    """Whether a cheap attempt proves that `x` isn't zero. False proves nothing."""
    if isinstance(x, Complex):
        return is_nonzero(x.real) or is_nonzero(x.imag)
    return not real.ball(x, 128).contains(0) if isinstance(x, Real) else not is_zero(x)


def is_proved_zero(x: Any) -> bool:
    """Whether a bounded attempt proves that `x` is zero. False proves nothing."""
    if isinstance(x, Complex):
        return not is_nonzero(x) and is_proved_zero(x.real) and is_proved_zero(x.imag)
    try:
        return real.sign(x, _TEST_BITS) == 0 if isinstance(x, Real) else is_zero(x)
    except UndecidedError:
        return False


def sign(x: Any) -> int:
    return int(x.sign()) if is_symbolic(x) else real.sign(x)


def increasing(values: Iterable[Any], key: Callable[[Any], Any] = lambda x: x) -> list[Any]:
    """Sorted by proved comparisons."""

    def order(a: Any, b: Any) -> int:
        return sign(key(a) - key(b))

    return sorted(values, key=cmp_to_key(order))


def nonzero(x: Any, violation: str, argument: str | None = None) -> Any:
    """`x`, once it is proved not to be zero. `violation` says what it means if it is."""
    try:
        if is_zero(x):
            raise InputError(violation, argument)
    except UndecidedError:
        raise UndecidedError(f"this could not be ruled out: {violation}") from None
    return x


def positive(x: Any, violation: str, argument: str | None = None) -> Any:
    """`x`, once it is proved positive. A symbolic scalar is taken to be."""
    if not is_symbolic(x) and sign(nonzero(x, violation, argument)) < 0:
        raise InputError(violation, argument)
    return x


def are_conjugate(z: Any, w: Any) -> bool:
    """Whether two complex numbers are proved conjugate. False proves nothing."""
    if not (isinstance(z, Complex) and isinstance(w, Complex)):
        return False
    for one, other in ((z.imag, w.imag), (w.imag, z.imag)):
        negated = isinstance(one, Real) and one.op is Op.SUB and one.args == (ZERO, other)
        if negated and z.real is w.real:
            return True
    return is_proved_zero(z - w.conjugate())


def real_part(x: Any) -> Any:
    return x.real if isinstance(x, Complex) else x


def real_if_proved(x: Any) -> Any:
    return x.real if isinstance(x, Complex) and is_proved_zero(x.imag) else x


def exp(x: Any) -> Any:
    if not isinstance(x, Complex):
        return x.exp() if is_symbolic(x) else functions.exp(x)
    # Conjugates share one cosine and one sine, so that identities between them can be proved.
    side = -1 if real.ball(x.imag, 128) < 0 else 1
    angle = x.imag * side
    return Complex(cos(angle), sin(angle) * side) * functions.exp(x.real)


def log(x: Any) -> Any:
    return x.log() if is_symbolic(x) else functions.log(x)


def sqrt(x: Any) -> Any:
    return x.sqrt() if is_symbolic(x) else functions.sqrt(x)


def cbrt(x: Any) -> Any:
    return x.cbrt() if is_symbolic(x) else functions.root(x, 3)


def sin(x: Any) -> Any:
    return x.sin() if is_symbolic(x) else functions.sin(x)


def cos(x: Any) -> Any:
    return x.cos() if is_symbolic(x) else functions.cos(x)


def atan(x: Any) -> Any:
    return x.atan() if is_symbolic(x) else functions.atan(x)


def total(terms: Iterable[Any]) -> Any:
    result: Any = ZERO
    for term in terms:
        result = term + result
    return result


def product(factors: Iterable[Any]) -> Any:
    result: Any = ONE
    for factor in factors:
        result = factor * result
    return result


def power(x: Any, exponent: int) -> Any:
    return product([x] * exponent)


def dot(left: Sequence[Any], right: Sequence[Any]) -> Any:
    return total(a * b for a, b in zip(left, right, strict=True))


def padded_dot(left: Sequence[Exact], right: Sequence[Exact]) -> Exact:
    """As if zeros followed the shorter list."""
    return sum((a * b for a, b in zip(left, right, strict=False)), ZERO)


def horner(descending: Sequence[Any], x: Any) -> Any:
    result: Any = descending[0] if descending else ZERO
    for coefficient in descending[1:]:
        result = result * x + coefficient
    return result
