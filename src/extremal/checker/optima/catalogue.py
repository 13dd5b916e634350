"""For each quantity, what follows from a limit on it."""

from __future__ import annotations

from fractions import Fraction

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import as_variable, exp, floor, lazy
from extremal.checker.arithmetic.field import Number, power
from extremal.checker.arithmetic.lazy import real_part, sign
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.optima import times
from extremal.checker.optima.flow import ParametricSignal
from extremal.checker.optima.formulas import Quotient, beside, cleared
from extremal.checker.optima.frequencies import (
    AtAllFrequencies,
    AtSomeFrequency,
    BoundAtCrossovers,
    DelayedDistance,
    Form,
    NyquistCurve,
    Parts,
)
from extremal.checker.optima.plant import Limit, ParametricPlant
from extremal.checker.optima.requirements import (
    BoxCondition,
    Inequality,
    hurwitz_conditions,
    squared_norm,
)
from extremal.checker.optima.taylor import BoxTaylorModel
from extremal.checker.optima.times import AreaAtMost, Excess, StaysBelow
from extremal.checker.sampled.sums import bilinear

HEIGHTS = ("Overshoot", "Undershoot", "Peak", "Maximum", "Minimum")
TIMES = ("SettlingTime", "RiseTime", "PeakTime", "FirstExtremalTime")
INTEGRALS = ("ISE", "IAE", "ITAE")
MARGINS = ("StabilityMargin", "PhaseMargin", "GainMargin")
QUANTITIES = (*HEIGHTS, *TIMES, *INTEGRALS, "PeakGain", "Bandwidth", *MARGINS)

_ALWAYS, _NEVER = Inequality(-ONE, False), Inequality(ONE, False)


def stability_conditions(plant: ParametricPlant) -> list[Number]:
    """Polynomials that are positive where the system is stable; without a delay, only there."""
    num, den = plant.system
    if plant.delay:  # den + num exp(-delay s) is positive for large s, so it must be at 0
        return [den[0]] if len(num) < len(den) else []
    return hurwitz_conditions(bilinear(den, len(den) - 1) if plant.dt else den)


def requirement(plant: ParametricPlant, limit: Limit) -> BoxCondition | None:
    """None if the checker has no test for it."""
    name, direction, level, is_strict = limit
    assert isinstance(name, str)
    if name != "PhaseMargin":  # all the others have a sign
        side = -1 if name == "Minimum" else 1
        if direction != side and sign(level) * side <= 0:
            return _ALWAYS
        if direction == side and sign(level) * side < is_strict:
            return _NEVER
    if name in (*MARGINS, "PeakGain", "Bandwidth"):
        return _in_frequency(plant, name, direction, level)
    if plant.delay:
        return None
    if name in HEIGHTS:
        return _on_height(plant, name, direction, level)
    if name in TIMES:
        return _on_time(plant, limit)
    if name == "ISE":
        return _on_squared_error(plant, direction, level)
    weight = int(name == "ITAE")
    area = level / power(plant.dt or ONE, weight + 1)
    return AreaAtMost(plant.error(), weight, area) if direction > 0 else None


def _on_height(plant: ParametricPlant, name: str, direction: int, level: Number) -> BoxCondition:
    if name == "Minimum":
        direction, level = -direction, -level
    levels = {
        "Overshoot": {1: level / 100},
        "Undershoot": {-1: level / 100 + 1},
        "Peak": {1: level - plant.final, -1: level + plant.final},
        "Maximum": {1: level},
        "Minimum": {-1: level},
    }[name]
    sides = [Excess(way, Quotient(x)) for way, x in levels.items()]
    family = plant.error(is_relative=name.endswith("shoot")).without_time_scale()
    return StaysBelow(family, sides) if direction > 0 else times.reaches(family, sides)


def _on_time(plant: ParametricPlant, limit: Limit) -> BoxCondition | None:
    name, direction, level, is_strict = limit
    time = beside(level, direction)
    if plant.dt:  # the nearest whole number of samples that meets the limit
        count = lazy(level / plant.dt * direction)
        time = Fraction(direction * (-floor(-count) - 1 if is_strict else floor(count)))
    if name == "FirstExtremalTime":
        return None if plant.dt else _on_first_extremum(plant.error().slope(), direction, time)
    family = plant.error(is_relative=True)
    if name == "PeakTime":
        return times.peaks_between(family, *((ZERO, time) if direction > 0 else (time, None)))
    if name == "RiseTime":
        low, high = (share - 1 for share in plant.rise_limits)
        return (times.rises_within if direction > 0 else times.rises_slower)(
            family, low, high, time
        )
    sides = [Excess(way, Quotient(plant.settling_threshold)) for way in (1, -1)]
    if direction < 0:
        return times.reaches(family, sides, time - family.is_sampled)
    return StaysBelow(family, sides, time)


def _on_first_extremum(
    slope: ParametricSignal, direction: int, time: Fraction
) -> BoxCondition | None:
    if not (num := poly.trimmed(slope.num)):
        return None
    if direction > 0:
        return times.vanishes_by(slope, len(slope.num) - len(num), time)
    # This multiple of the slope starts out positive, wherever it is finite.
    rising = ParametricSignal([c / num[-1] for c in num], slope.den, False)
    return StaysBelow(rising, [Excess(-1, Quotient(ZERO))], ZERO, time)


def _on_squared_error(plant: ParametricPlant, direction: int, level: Number) -> BoxCondition:
    den = plant.system[1]
    *num, divisor = cleared([*(c * den[-1] for c in plant.error().num), ONE])
    if plant.dt:
        num, den, level = bilinear(num, len(num) - 1), bilinear(den, len(num)), level / plant.dt / 2
    top, bottom = squared_norm(num, den)
    return Inequality((top - bottom * divisor * divisor * level) * direction, False)


def _in_frequency(
    plant: ParametricPlant, name: str, direction: int, level: Number
) -> BoxCondition | None:
    curve = NyquistCurve(*(plant.loop if name in MARGINS else plant.system), bool(plant.dt))
    if plant.delay:
        is_known = name == "StabilityMargin" and direction < 0
        return DelayedDistance(curve, plant.delay, level * level) if is_known else None
    if name == "PhaseMargin":
        return _on_phase_margin(curve, direction, level)
    if name == "GainMargin":
        return _on_gain_margin(curve, direction, level)
    end, square = None, level * level
    if name == "Bandwidth":
        if not plant.dt:
            end = beside(square, direction)
        elif sign(level * plant.dt - functions.pi()) < 0:
            cosine = functions.cos(level * plant.dt)
            end = beside(real_part((1 - cosine) / (1 + cosine)), direction)
    share = functions.root(Fraction(1, 1000), 10)
    forms: dict[str, Form] = {  # each is positive where the gain is too high, or has fallen
        "PeakGain": lambda x, _: x.top - x.bottom * square,
        "StabilityMargin": lambda x, _: x.bottom * (square - 1) - x.top - x.real * 2,
        "Bandwidth": lambda x, start: x.bottom * start.top * share - x.top * start.bottom,
    }
    if (direction > 0) == (name == "PeakGain"):
        return AtAllFrequencies(curve, forms[name], end)
    return AtSomeFrequency(curve, [([_negated(forms[name])], end)])


def _negated(form: Form) -> Form:
    return lambda x, start: -form(x, start)


def _shortfall(x: Parts, _: Parts) -> BoxTaylorModel:
    return x.bottom - x.top


def _imaginary(x: Parts, _: Parts) -> BoxTaylorModel:
    return x.imaginary


def _on_phase_margin(curve: NyquistCurve, direction: int, level: Number) -> BoxCondition:
    """At a crossover the margin's cosine is -real/bottom, and its sine goes with -imaginary."""
    angle = ZERO if sign(level) <= 0 else Fraction(180) if sign(level - 180) >= 0 else level
    cosine = as_variable(exp(lazy(functions.unit()) * lazy(functions.pi() * angle / 180)).real)
    if direction < 0:  # the margin is the one nearest to 0, so none is nearer than the level
        return BoundAtCrossovers(curve, _shortfall, lambda x: -x.real - x.bottom * cosine)
    crossover: list[Form] = [_shortfall, _negated(_shortfall)]
    ways: list[Form] = [lambda x, _: x.real + x.bottom * cosine, _negated(_imaginary)]
    return AtSomeFrequency(curve, [([*crossover, way], None) for way in ways])


def _on_gain_margin(curve: NyquistCurve, direction: int, level: Number) -> BoxCondition:
    """At a phase crossover the margin is -bottom/real."""
    if direction > 0:
        forms: list[Form] = [
            lambda x, _: x.real * level + x.bottom,
            _imaginary,
            _negated(_imaginary),
        ]
        at_zero = [(forms[:1], ZERO)] if curve.parts[1][0] else []
        return AtSomeFrequency(curve, [(forms, None), *at_zero])
    if sign(level - 1) <= 0:
        return _ALWAYS

    def excess(x: Parts) -> BoxTaylorModel:
        """The margin is the one nearest to 1, so the loop is not between -level and -1/level."""
        return -(x.real * level + x.bottom) * (x.real + x.bottom * level)

    return BoundAtCrossovers(curve, _imaginary, excess, [0, -1] if curve.is_sampled else [0])
