"""The recognition of a simple fraction, by continued fractions."""

from flint import arb, fmpq


def guess_rational(value: arb) -> fmpq | None:
    """A simple fraction inside the ball, if there is a convincing one. Proves nothing."""
    if value.contains(0):
        return fmpq(0)
    if not (value.abs_upper() < 2.0**48 and value.abs_lower() > 2.0**-48):
        return None
    middle = value.mid().fmpq()
    reach = value.rad().fmpq() if value.rad() > 2.0**-200 else fmpq(1, 2**200)
    top, bottom = int(middle.p), int(middle.q)
    (p0, q0), (p1, q1) = (0, 1), (1, 0)
    while bottom and q1 < 2**48:
        whole, rest = divmod(top, bottom)
        top, bottom = bottom, rest
        (p0, q0), (p1, q1) = (p1, q1), (whole * p1 + p0, whole * q1 + q0)
        # Only a convergent that is followed by a very large quotient is worth testing.
        if bottom << 16 < top and q1 < 2**48 and abs(fmpq(p1, q1) - middle) <= reach:
            return fmpq(p1, q1)
    return None
