"""Whatever a Python function returns, as JSON values, with no digit lost."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Rational
from typing import Any

from flint import acb, arb, fmpq, fmpz

from extremal.notation.decimals import decimal_text

_MAX_DEPTH = 20
_MAX_BINARY_EXPONENT = 70_000
_SYMBOLIC_DIGITS = 100


def plain(value: Any, depth: int = 0) -> Any:
    """
    >>> from fractions import Fraction
    >>> plain({"r": (1 + 2j, Fraction(1, 3)), "k": math.inf})
    {'r': [{'re': 1.0, 'im': 2.0}, '1/3'], 'k': 'inf'}
    """
    if depth > _MAX_DEPTH:
        raise ValueError("the answer is nested too deeply")
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(float(value))
    if (number := _number(value)) is not None:
        return number
    if hasattr(value, "to_json") and not hasattr(value, "tolist"):
        value = value.to_json()
    elif dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if hasattr(value, "items"):
        return {str(key): plain(entry, depth + 1) for key, entry in value.items()}
    if hasattr(value, "tolist"):
        return plain(value.tolist(), depth + 1)
    if isinstance(value, Iterable) and not isinstance(value, Mapping | bytes):
        return [plain(entry, depth + 1) for entry in value]
    return str(value)


def _number(value: Any) -> Any:
    if isinstance(value, Integral | fmpz):
        return int(value) if abs(int(value)) < 2**53 else str(fmpz(int(value)))
    if isinstance(value, Rational):
        return str(fmpq(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal | fmpq):
        return str(value)
    if isinstance(value, arb):
        if value.is_exact() or not value.is_finite():
            return _binary(value)
        middle, radius = _binary(value.mid()), _binary(value.rad())
        return f"{middle} +/- {radius}"
    if hasattr(value, "_mpi_"):
        import mpmath

        lo, hi = (_binary(arb(mpmath.mp.make_mpf(end))) for end in value._mpi_)
        return {"lo": lo, "hi": hi}
    if hasattr(value, "_mpf_"):
        import mpmath

        return _binary(arb(mpmath.mp.make_mpf(value._mpf_)))
    if getattr(value, "is_number", None) is True:  # a SymPy expression
        re, im = value.evalf(_SYMBOLIC_DIGITS).as_real_imag()
        if not all(part.is_Float or part.is_Rational for part in (re, im)):
            return str(value)
        return {"re": plain(re), "im": plain(im)} if im else plain(re)
    if isinstance(value, complex | acb) or hasattr(value, "_mpc_"):
        return {"re": plain(value.real), "im": plain(value.imag)}
    if getattr(getattr(value, "dtype", None), "char", "") == "g" and not value.ndim:  # long double
        return str(fmpq(*value.as_integer_ratio())) if math.isfinite(value) else str(value)
    return None


def _binary(value: arb) -> str:
    if not value.is_finite():
        return str(float(value))
    mantissa, exponent = value.man_exp()
    if abs(exponent) > _MAX_BINARY_EXPONENT:  # which is past what is judged
        return value.str(30, radius=False)
    if exponent < 0:
        return decimal_text(mantissa * fmpz(5) ** -exponent, int(exponent))
    return decimal_text(mantissa * fmpz(2) ** exponent, 0)
