"""Decimal text of exact numbers, rounded in a stated direction."""

from typing import TypeAlias

from flint import arb, fmpq, fmpz

from extremal.numbers.precision import working_precision

# A fraction, or a ball of radius zero: its exponent may be far too large for a fraction.
Endpoint: TypeAlias = fmpq | arb


def rounded(x: Endpoint, digits: int, upward: bool) -> tuple[fmpz, int]:
    """m and e with m * 10^e on the asked side of `x`; m has `digits` digits or a few more."""
    if x == 0:
        return fmpz(0), 0
    exponent = _magnitude(x) - digits + 1
    if isinstance(x, fmpq):
        quotient = x / fmpq(10) ** exponent
        return quotient.ceil() if upward else quotient.floor(), exponent
    with working_precision(4 * digits + 64 + abs(exponent).bit_length()):
        scale = arb(10) ** abs(exponent)
        scaled = x / scale if exponent > 0 else x * scale
        whole = scaled.upper().ceil() if upward else scaled.lower().floor()
        return whole.fmpz(), exponent


def _magnitude(x: Endpoint) -> int:
    """floor(log10 |x|), or one less."""
    if isinstance(x, fmpq):
        binary = x.p.bit_length() - x.q.bit_length() - 1
    else:
        mantissa, exponent = x.man_exp()
        binary = mantissa.bit_length() + int(exponent) - 1
    with working_precision(64 + abs(binary).bit_length()):
        return int((binary * arb.const_log2() / arb.const_log10()).lower().floor().fmpz())


def decimal_text(mantissa: fmpz, exponent: int, keep_zeros: bool = False) -> str:
    """mantissa * 10^exponent, in scientific notation when it is far from 1."""
    if mantissa == 0:
        return "0"
    digits = str(abs(mantissa))
    point = len(digits) + exponent
    if not keep_zeros:
        digits = digits.rstrip("0")
    if not -5 < point <= max(len(digits), 0 if keep_zeros else 21):
        body = f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{fmpz(point - 1)}"
    elif point <= 0:
        body = "0." + "0" * -point + digits
    else:
        body = f"{digits[:point].ljust(point, '0')}.{digits[point:]}".rstrip(".")
    return "-" + body if mantissa < 0 else body


def shared_rounding(low: tuple[fmpz, int], high: tuple[fmpz, int], digits: int) -> str | None:
    """The longest text, of at most `digits` digits, to which all of [low, high] rounds."""
    if low[0] * high[0] <= 0:
        return None
    for count in range(digits, 0, -1):
        nearest = _nearest(*low, count)
        if nearest == _nearest(*high, count):
            return decimal_text(*nearest, keep_zeros=True)
    return None


def _nearest(mantissa: fmpz, exponent: int, count: int) -> tuple[fmpz, int]:
    surplus = len(str(abs(mantissa))) - count
    whole = (abs(mantissa) / fmpq(10) ** surplus + fmpq(1, 2)).floor()
    if len(str(whole)) > count:
        whole, surplus = whole // 10, surplus + 1
    return whole if mantissa > 0 else -whole, exponent + surplus
