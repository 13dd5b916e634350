"""Numbers and sums in Coq's notation. Only numbers reach a Coq file, never a user's text."""

from collections.abc import Iterable, Sequence

from flint import fmpq, fmpz

from extremal.notation.writing import exact_text


def decimal(x: fmpq) -> str:
    """A decimal literal where the number has a short one, else a quotient."""
    return exact_text(x).replace("e+", "e").replace("/", " / ")


def real(x: fmpq | fmpz | int) -> str:
    """A term of type R that can stand as an operand."""
    text = decimal(fmpq(x))
    return f"({text})" if text[0] == "-" or "/" in text else text


def rational(x: fmpq | int) -> str:
    """A term of type Q that is a plain pair of integers, which a literal with an exponent isn't."""
    x = fmpq(x)
    text = exact_text(x)
    if "/" in text or "e" in text:
        return f"({x.p} # {x.q})"
    return f"({text})" if x < 0 else text


def integer(x: fmpz | int) -> str:
    """Coq reads long numbers much faster in hexadecimal."""
    x = int(x)
    text = str(x) if abs(x) < 10**18 else hex(x)
    return f"({text})" if x < 0 else text


def dyadic(x: fmpq | fmpz | int) -> str:
    x = fmpq(x)
    mantissa = int(x.p)
    zeros = (mantissa & -mantissa).bit_length() - 1 if mantissa else 0
    return f"scaled {integer(mantissa >> zeros)} {integer(zeros + 1 - x.q.bit_length())}"


def listed(items: Iterable[str], separator: str = "; ") -> str:
    return f"[{separator.join(items)}]"


def term(name: str, order: int, time: str, is_sampled: bool) -> str:
    """A derivative, or a later sample."""
    if not is_sampled:
        return f"Derive_n {name} {order} {time}" if order else f"{name} {time}"
    if time == "0":
        return f"{name} {order}%nat"
    return f"{name} ({order} + {time})%nat" if order else f"{name} {time}"


def combination(ascending: Sequence[fmpq], name: str, time: str, is_sampled: bool) -> str:
    parts = [
        f"{real(a)} * " * (a != 1) + term(name, order, time, is_sampled)
        for order, a in enumerate(ascending)
        if a != 0
    ]
    return " + ".join(reversed(parts))
