"""The nine metrics of an ordinary step response, read off its turning points."""

from __future__ import annotations

import math
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpq_poly

from extremal.analysis.ordinary import (
    MOST_TURNS,
    Place,
    Value,
    attempted,
    enclosed,
    extremes,
    peak_of,
)
from extremal.analysis.step_settings import Convention, Settings
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ZERO
from extremal.numbers.root_balls import RootBalls
from extremal.results.enclosure import Enclosure
from extremal.signals import ordinary
from extremal.signals.ordinary import Mode, OrdinarySignal, Unclear, exceeds
from extremal.signals.partition import Outline
from extremal.systems.transfer import TransferFunction

_MOST_INPUT_BITS = 2048


def ordinary_metrics(
    system: TransferFunction, settings: Settings, digits: int
) -> dict[str, Enclosure | None] | None:
    """All nine metrics, certified; or None if the problem needs the general engine."""
    num, den = system.numerator.rational, system.denominator.rational
    shares = [settings.settling_threshold, *settings.rise_limits]
    if (
        num is None
        or den is None
        or settings.convention is not Convention.PYTHON_CONTROL
        or not all(isinstance(share, fmpq) for share in shares)
        or shares[2] == 1
        or digits > ordinary.MOST_DIGITS
        or not 0 < den.degree() <= ordinary.MOST_ORDER
        or num[0] * den[0] == 0
        or den.numer().height_bits() > _MOST_INPUT_BITS
        or den.gcd(num * den.derivative()).degree() > 0
    ):
        return None
    precisions = ordinary.precisions(digits, den.degree())

    def metrics() -> dict[str, Enclosure | None]:
        values = _measure(num, den, shares, digits, precisions[-1])
        return {name: enclosed(value, digits) for name, value in values.items()}

    return attempted(metrics, precisions)


def _roots(den: fmpq_poly, bits: int) -> list[acb]:
    if den.degree() == 2:
        centre = den[1] / den[2] / -2
        if (square := den[0] / den[2] - centre * centre) > 0:
            return [acb(centre, arb(square).sqrt())]
    return RootBalls(Polynomial(den), bits).refined(bits - 24 - 2 * den.degree())


def _modes(num: fmpq_poly, den: fmpq_poly, bits: int) -> list[Mode]:
    """The modes of num/(s den) but the constant. The roots of `den` are simple."""
    top, bottom = arb_poly(num), arb_poly(den.derivative().left_shift(1))
    doubled, complex_bottom = acb_poly(top * 2), acb_poly(bottom)
    modes: list[Mode] = []
    for root in _roots(den, bits):
        if root.imag.is_zero():
            modes.append((s := root.real, top(s) / bottom(s)))
        else:
            modes.append((root, doubled(root) / complex_bottom(root)))
    return modes


def _measure(
    num: fmpq_poly, den: fmpq_poly, shares: list[Any], digits: int, bits: int
) -> dict[str, Value]:
    """Works on e = y/yf - 1, which rises to 0 whatever the gain."""
    order, final = den.degree(), num[0] / den[0]
    num = num / final
    feedthrough = num[order] / den[order]
    flatness = order - 1 - (num - den * feedthrough).degree()
    with working_precision(bits):
        modes = _modes(num, den, bits)
    signal = OrdinarySignal(modes, flatness, digits)
    outline, start = Outline(signal), feedthrough - 1
    levels = [share - 1 for share in shares[1:]]
    highest, lowest, sag = extremes(outline, start, levels[1])
    top, bottom = highest.value + 1, lowest.value + 1
    peak = peak_of(Place(top, highest.time), Place(bottom, lowest.time))
    settled = [(sag + 1) * final, top * final][:: 1 if final > 0 else -1]
    undershoots = bottom < 0 if isinstance(bottom, fmpq) else exceeds(arb(0), bottom)
    early, risen = (_first_reaching(outline, start, level) for level in levels)
    return {
        "RiseTime": risen - early,
        "SettlingTime": _settling_time(signal, outline, shares[0]),
        "SettlingMin": settled[0],
        "SettlingMax": settled[1],
        "Overshoot": highest.value * 100,
        "Undershoot": bottom * -100 if undershoots else ZERO,
        "Peak": peak.value * abs(final),
        "PeakTime": peak.time,
        "SteadyStateValue": final,
    }


def _first_reaching(outline: Outline, start: fmpq, level: fmpq) -> Value:
    """If no knot is above the level, e passes it between the last one and the outline's end."""
    if start >= level:
        return ZERO
    height, index, knots = arb(level), 0, outline.knots
    while index + 1 < len(knots) and not exceeds(knots[index + 1].value, height):
        index += 1
    return outline.crossing(index, height)


def _settling_time(signal: OrdinarySignal, early: Outline, threshold: fmpq) -> Value:
    band = arb(threshold)
    quiet = width = 0.0
    if not early.stays_within(-band, band):
        # Start again shortly before the envelope enters the band.
        quiet = signal.guess_quiet_time(size := float(band))
        alive = (s for s, w in signal.floats if abs(w) * math.exp(s.real * quiet) > size / 100)
        width = 4 / max(map(abs, alive))
    for _ in range(8):
        is_late = quiet - width > float(early.position)
        outline = Outline(signal, quiet - width) if is_late else early
        while not outline.stays_within(-band, band):
            if outline.advance() and len(outline.knots) > 2 * MOST_TURNS:
                raise Unclear
        for index in reversed(range(len(outline.knots))):
            value = outline.knots[index].value
            if exceeds(abs(value), band):
                return outline.crossing(index, band if value > 0 else -band)
        if not is_late:
            return ZERO
        width *= 2.5
    raise Unclear
