"""Power series about a real or complex point, in FLINT."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from flint import acb, acb_poly, acb_series, arb, arb_poly, arb_series, ctx

from extremal.numbers.polynomial import Polynomial


class LocalSeries:
    """Makes series in x = s - centre. Use it inside `series_about`."""

    def __init__(self, centre: arb | acb, length: int) -> None:
        self.centre, self._length = centre, length
        is_real = isinstance(centre, arb)
        self.polynomial: Any = arb_poly if is_real else acb_poly
        self._series: Any = arb_series if is_real else acb_series

    def of(self, polynomial: Polynomial, vanishing: int = 0) -> Any:
        """p(centre + x)/x^vanishing, where the centre is a root of at least that multiplicity."""
        balls = self.polynomial(polynomial.balls(ctx.prec))
        return self.listing(balls(self.polynomial([self.centre, 1])).coeffs()[vanishing:])

    def listing(self, coefficients: list[Any]) -> Any:
        return self._series(coefficients[: self._length], prec=self._length)

    def exp(self, factor: int | arb) -> Any:
        """exp(factor s)."""
        return self.listing([self.centre * factor, factor]).exp()

    def quotient(self, top: Any, bottom: Any) -> list[Any]:
        """All the coefficients of top/bottom. They are NaN if bottom may vanish at the centre."""
        if bottom[0].contains(0):
            return [self.centre * arb.nan()] * self._length
        coefficients: list[Any] = (top * bottom.inv()).coeffs()
        return coefficients + [self.centre * 0] * (self._length - len(coefficients))


@contextmanager
def series_about(centre: arb | acb, length: int) -> Iterator[LocalSeries]:
    """FLINT cuts series at a process-wide length. The lock of `working_precision` guards it."""
    outer, ctx.cap = ctx.cap, length
    try:
        yield LocalSeries(centre, length)
    finally:
        ctx.cap = outer
