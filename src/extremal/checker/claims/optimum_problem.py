"""The problem of an `optimize` record, and each quantity at a single point of it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Element, Number, Variable, is_constant, power
from extremal.checker.arithmetic.lazy import Lazy, sign
from extremal.checker.arithmetic.parser import parse
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.claims import systems
from extremal.checker.claims.audit import compare
from extremal.checker.claims.entry import Extended, StoredValue
from extremal.checker.claims.equations import numerator
from extremal.checker.claims.frequency import response_of
from extremal.checker.claims.step import MetricDefinitions
from extremal.checker.claims.systems import StatedSystem
from extremal.checker.claims.transient import height_of
from extremal.checker.optima.catalogue import MARGINS, QUANTITIES
from extremal.checker.optima.formulas import Quotient, cleared, value_at
from extremal.checker.optima.plant import Limit, ParametricPlant
from extremal.checker.optima.requirements import AXIS
from extremal.checker.signals import tail
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.times import START
from extremal.checker.workspace import BadRecordError, InconclusiveError

KEYS = {
    *("system", "num", "den", "initial", "model", "transient", "controller", "dt", "zoh", "delay"),
    *("params", "minimize", "maximize", "subject_to", "settling_threshold", "rise_limits"),
}
_RELATION = re.compile("(<=|>=|=<|=>|[<>\u2264\u2265])")
_SPELLINGS = {name.lower(): name for name in QUANTITIES}


class OptimumProblem:
    """`ranges` has the ends of each parameter, which are equal for a fixed one."""

    def __init__(self, entry: StoredValue) -> None:
        self.entry, params = entry, entry["params"]
        self.ranges = {name: _ends(params[name]) for name in params.names()}
        self.ranged = [name for name, (low, high) in self.ranges.items() if high - low]
        if len(self.ranged) > AXIS:
            raise InconclusiveError(f"the checker takes up to {AXIS} parameters with a range")
        self._names = {name: low for name, (low, _) in self.ranges.items()}
        self._names |= {name: Variable(k).number() for k, name in enumerate(self.ranged)}
        self._variable = Variable(len(self.ranged))  # s or z; it is made last, so it is outermost
        if ("minimize" in entry) == ("maximize" in entry):
            raise entry.malformed("must have one of minimize and maximize")
        self.direction = 1 if "minimize" in entry else -1
        self.goal = str(entry["minimize" if self.direction > 0 else "maximize"].value)
        subject = self._subject(self.goal)
        self.objective = subject if isinstance(subject, str) else Quotient(subject)
        self.limits = [x for item in entry["subject_to"].short_list() for x in self._limits(item)]
        self.plant = self._plant()

    def _formula(self, text: object, *variables: str) -> Number:
        names = dict.fromkeys(variables, self._variable.number()) | self._names
        return parse(text, names or {"": ZERO})

    def _subject(self, text: str) -> str | Number:
        name = _SPELLINGS.get(re.sub(r"[\s_-]", "", text).lower())
        is_quantity = name and text[0].isalpha() and text not in self.ranges
        return name if name and is_quantity else self._formula(text.removesuffix("%"))

    def _limits(self, entry: StoredValue) -> Iterator[Limit]:
        pieces = [piece.strip() for piece in _RELATION.split(str(entry.value))]
        if len(pieces) < 3:
            raise entry.malformed("must be an inequality")
        sides = pairwise(map(self._subject, pieces[::2]))
        for (left, right), relation in zip(sides, pieces[1::2], strict=True):
            direction = 1 if "<" in relation or relation == "\u2264" else -1
            if isinstance(right, str):
                left, right, direction = right, left, -direction
            if isinstance(right, str) or (isinstance(left, str) and not is_constant(right)):
                raise entry.malformed("must compare a quantity with a number")
            subject, level = (
                (left, right) if isinstance(left, str) else (Quotient(left - right), ZERO)
            )
            yield Limit(subject, direction, level, relation in ("<", ">"))

    def _coefficients(self, key: str) -> Polynomial:
        return [self._formula(item.value) for item in self.entry.get(key, ["1"]).short_list()][::-1]

    def _given_system(self) -> tuple[Number, Number | None, Number]:
        """As a function of the variable, with its sample time and its delay."""
        entry, s = self.entry, self._variable.number()
        if "model" in entry:
            if (model := systems.read(entry["model"])).loop:
                raise entry["model"].malformed("must not be a closed loop with dead time")
            num, den = model.function.num, model.function.den
            return poly.value(num, s) / poly.value(den, s), model.dt, model.delay
        if "zoh" in entry:
            raise InconclusiveError("the checker needs the problem's `model` to sample a plant")
        texts = " ".join(str(entry.get(key, "").value) for key in ("system", "controller"))
        words = set(re.findall(r"[^\W\d]\w*", texts)) - self.ranges.keys()
        dt: Number | None = ONE if "z" in words and "s" not in words else None
        dt = systems.positive(entry["dt"]) if "dt" in entry else dt
        delay = systems.positive(entry["delay"]) if "delay" in entry else ZERO
        if "system" in entry:
            return self._formula(entry["system"].value, "z" if dt else "s"), dt, delay
        if not (den := poly.trimmed(self._coefficients("den"))):
            raise entry["den"].malformed("must not be zero")
        num = self._coefficients("num")
        if "initial" in entry:
            if len(initial := self._coefficients("initial")[::-1]) != len(den) - 1:
                raise entry["initial"].malformed("must have one entry for each order")
            num = numerator(den, initial)
        return poly.value(num, s) / poly.value(den, s), dt, delay

    def _plant(self) -> ParametricPlant:
        entry, (g, dt, delay) = self.entry, self._given_system()
        if dt and delay:
            if not isinstance(count := delay / dt, Fraction) or count.denominator > 1:
                raise entry["delay"].malformed("must be a whole number of samples")
            g, delay = g / power(self._variable.number(), count.numerator), ZERO
        if is_loop := "controller" in entry:
            g = g * self._formula(entry["controller"].value, "z" if dt else "s")
        if not (isinstance(g, Element) and g.generator is self._variable):
            raise entry.malformed("has a system without poles")
        self.is_transient = entry.get("transient").value is True or "initial" in entry
        num = [ZERO] * self.is_transient + poly.trimmed(g.num)
        den = poly.trimmed(poly.add(g.den, num) if is_loop else g.den)
        if len(num) > len(den) or len(den) < 2:
            raise entry.malformed("must have a proper system with a pole")
        if (delay and not is_loop) or (self.is_transient and (dt or is_loop)):
            raise InconclusiveError("the checker doesn't know an optimum of this kind of system")
        both = cleared([c / den[-1] for c in (*num, *den)])
        both = poly.scale(both, self.sign_at_corner(both[-1]))
        threshold = entry.get("settling_threshold", "0.02").real()
        if len(shares := entry.get("rise_limits", ["0.1", "0.9"]).reals()) != 2:
            raise entry["rise_limits"].malformed("must have two entries")
        return ParametricPlant(
            (both[: len(num)], both[len(num) :]), is_loop, dt, delay, threshold, shares
        )

    def sign_at_corner(self, divisor: Number) -> int:
        if not (side := sign(value_at(divisor, [self.ranges[name][0] for name in self.ranged]))):
            raise BadRecordError("a divisor is zero within the ranges")
        return side

    def holds(self, point: Sequence[Number]) -> bool:
        ends = (self.ranges[name] for name in self.ranged)
        return all(sign(x - a) >= 0 >= sign(x - b) for x, (a, b) in zip(point, ends, strict=True))


def _ends(entry: StoredValue) -> tuple[Number, Number]:
    texts = str(entry.value).split("..")
    low, high = (StoredValue(text, entry.path).real() for text in (texts[0], texts[-1]))
    if len(texts) > 2 or sign(high - low) < 0:
        raise entry.malformed("must be a number, or a range from low to high")
    return low, high


class SystemAtPoint:
    """The system at one point. A factor that cancels only there still counts for stability."""

    def __init__(self, problem: OptimumProblem, point: Sequence[Number]) -> None:
        self.problem, self.plant, self.point = problem, problem.plant, point
        self.num, self.den = self._at(self.plant.system)
        if not self.den[-1]:
            raise BadRecordError("the order drops within the ranges")

    def _at(self, parts: tuple[Polynomial, Polynomial]) -> list[Polynomial]:
        return [[value_at(c, self.point) for c in p] for p in parts]

    @cached_property
    def system(self) -> StatedSystem:
        if delay := self.plant.delay:
            num, den = self._at(self.plant.loop)
            return systems.with_loop(num, den, delay, num, delay)
        hints = [ONE] if self.plant.dt else []
        return StatedSystem(LaplaceTransform(self.num, self.den, hints), self.plant.dt)

    @cached_property
    def is_stable(self) -> bool:
        return self.system.stability == "stable" and not self.system.hides_instability()

    @cached_property
    def _step(self) -> MetricDefinitions:
        return MetricDefinitions(self.system, self.problem.entry)

    def value(self, subject: str | Quotient) -> Extended | None:
        """None if it has none. For a quantity, the point must be stable."""
        if isinstance(subject, Quotient):
            top, bottom = (value_at(p, self.point) for p in (subject.top, subject.bottom))
            return Lazy.of(top / bottom) if bottom else None
        if subject in MARGINS:
            loop = StatedSystem(
                LaplaceTransform(*self._at(self.plant.loop)), self.plant.dt, self.plant.delay
            )
            g = response_of(loop)
            margins = (g.stability_margin, g.phase_margin, g.gain_margin)
            return margins[MARGINS.index(subject)]()
        if subject in ("PeakGain", "Bandwidth"):
            g = response_of(self.system)
            return g.peak[0] if subject == "PeakGain" else g.bandwidth(Fraction(3))
        if subject in ("Maximum", "Minimum"):
            direction = 1 if subject == "Maximum" else -1
            return height_of(self._step.extreme(direction), direction)
        if subject != "FirstExtremalTime":
            return self._step.metric(subject)
        if self.plant.dt or self.plant.delay:
            raise InconclusiveError(f"the checker has {subject} only for a rational system in s")
        if not (slope := self.system.function.step_response().slope).modes:
            return None
        return next(
            (z.instant.time for z in tail.all_zeros(slope) if z.instant is not START), math.inf
        )

    def meets(self, limit: Limit) -> bool:
        if (value := self.value(limit.subject)) is None:
            return False
        return compare(value, Lazy.of(limit.level)) * limit.direction < (not limit.is_strict)
