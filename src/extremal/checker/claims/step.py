"""The claims of a step record."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Generator, Number
from extremal.checker.arithmetic.lazy import Lazy, NoExactFormError, sign
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.claims import spectrum
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import Entry, Extended
from extremal.checker.claims.transient import height_of, time_of
from extremal.checker.signals import integrals, oscillations, tail, zeros
from extremal.checker.signals.rational_function import RationalFunction
from extremal.checker.signals.suprema import Supremum, higher, suprema, supremum
from extremal.checker.signals.times import START, SimpleZero, TimePoint, order
from extremal.checker.workspace import ROUGH_BITS, InconclusiveError

KEYS = {"num", "den", "settling_threshold", "rise_limits", "convention"}
_CONVENTIONS = ("python-control", "matlab-legacy", "controlsystems-jl")


class _Response:
    """The metrics by their definitions. Levels are measured from `origin`, over `rise`."""

    def __init__(self, problem: Entry) -> None:
        self.convention = problem.get("convention", _CONVENTIONS[0]).value
        if self.convention not in _CONVENTIONS:
            raise InconclusiveError(
                f"the checker doesn't know the convention {str(self.convention)[:40]!r}"
            )
        self.threshold = problem.get("settling_threshold", "0.02").real()
        self.limits = problem.get("rise_limits", ["0.1", "0.9"]).reals()
        if len(self.limits) != 2 or sign(self.threshold) <= 0:
            raise problem.malformed("needs two rise limits and a positive settling threshold")
        self.system = RationalFunction(problem["num"].polynomial(), problem["den"].polynomial())
        if len(self.system.num) > len(self.system.den):
            raise problem["num"].malformed("must not have a higher degree than den")
        self.y = self.system.step_response()
        self.stability = tail.stability(self.system.poles)
        self.settles = self.stability == "stable"
        self.final, self.error = self.y.constant, self.y.nonconstant_part
        self.origin = self.y.start(0).exact() if self.convention == "controlsystems-jl" else ZERO
        self.rise = self.final - self.origin
        self.direction = sign(self.rise) if self.settles else 0
        self.extreme = suprema(self.y)

    def beyond(self, level: Number, direction: int) -> Lazy:
        """How far y gets past the level in that direction; negative if it stays short."""
        height = self.extreme(direction).height
        assert height
        return height - level * direction

    def percent_beyond(self, level: Number, direction: int) -> Lazy:
        excess = self.beyond(level, direction)
        return excess * (100 / (self.rise * self.direction)) if excess.sign() > 0 else Lazy()

    def peak(self) -> tuple[Extended, Extended]:
        if self.convention == "controlsystems-jl" and self.direction:
            found = self.extreme(self.direction)
            return height_of(found, self.direction), time_of(found)
        found = higher(self.extreme(1), self.extreme(-1))
        return height_of(found), time_of(found)

    def arrival(self, share: Number) -> tuple[TimePoint, Lazy] | None:
        """When y first reaches that share of its rise, and its value then."""
        level = self.origin + self.rise * share
        if self.y.start(0).compare(level) * self.direction >= 0:
            return START, self.y.start(0)
        zero = next(tail.all_zeros(self.y.minus(level)), None)
        return (zero.instant, Lazy.of(level)) if zero else None

    @cached_property
    def risen(self) -> tuple[TimePoint, Lazy] | None:
        return self.arrival(self.limits[1])

    def rise_time(self) -> Lazy | None:
        begun = self.risen and self.arrival(self.limits[0])
        return self.risen[0].time - begun[0].time if self.risen and begun else None

    def settling_extreme(self, direction: int) -> Extended | None:
        return self.risen and height_of(supremum(self.y, direction, *self.risen), direction)

    def band(self) -> Number:
        if self.convention != "matlab-legacy":
            return self.threshold * self.rise * self.direction
        above, below = self.beyond(self.final, 1), self.beyond(self.final, -1)
        size = higher(Supremum(above, None), Supremum(below, None)).height
        assert size
        with suppress(NoExactFormError):
            if isinstance(exact := size.exact(), Fraction):
                return self.threshold * exact
        return self.threshold * Generator(None, size.accurate).number()

    def settling_time(self) -> Lazy:
        """Go out to where the envelope is inside the band, and search backward for its edges."""
        if not self.error.modes:
            return Lazy()
        band = self.band()
        inside = Lazy.of(band).accurate(ROUGH_BITS)
        ends = (end for _, end in self.error.blocks())
        end = next(t for t in ends if (tail.envelope(self.error, t) - inside).sign() < 0)
        last = START
        for edge in (band, -band):
            start = last.low if isinstance(last, SimpleZero) else ZERO
            zero = next(zeros.between(self.error.minus(edge), start, end, backward=True), None)
            if zero and order(zero.instant, last) > 0:
                last = zero.instant
        return last.time

    def is_monotone(self) -> bool:
        slope = self.y.slope
        if not slope.modes:
            return True
        with suppress(InconclusiveError):  # one change of sign, found below, settles it as well
            if tail.dominant_term(slope) is None:
                return False
        cycle = oscillations.period(slope)
        found = tail.all_zeros(slope, TimePoint(cycle) if cycle else None)
        return all(zero.before == zero.after or zero.instant is START for zero in found)

    def square_integral(self) -> Lazy:
        num, den = self.system.num, self.system.den
        return integrals.of_square(poly.subtract(num, poly.scale(den, self.final))[1:], den)


def _check_warnings(audit: Audit, entry: Entry, y: _Response) -> None:
    """Their words are not claims, but their absence is."""
    if audit.certified and not entry.value and tail.stability(y.system.cancelled) != "stable":
        raise RefutedError(entry, "there is none, but a cancelled pole is not stable")


def check(audit: Audit) -> None:
    record, y = audit.record, _Response(audit.problem)
    audit.fact(record["stability"], lambda: y.stability)
    audit.claim(record["poles"], lambda e: spectrum.check_roots(audit, e, y.system.poles))
    audit.claim(record["cancelled"], lambda e: spectrum.check_roots(audit, e, y.system.cancelled))

    audit.claim(record.get("warnings", []), lambda entry: _check_warnings(audit, entry, y))

    metrics = record["metrics"]
    audit.quantity(metrics["SteadyStateValue"], lambda: Lazy.of(y.final) if y.settles else None)
    audit.quantity(metrics["Peak"], lambda: y.peak()[0])
    audit.quantity(metrics["PeakTime"], lambda: y.peak()[1])
    relative = {
        "RiseTime": y.rise_time,
        "SettlingTime": y.settling_time,
        "SettlingMin": lambda: y.settling_extreme(-1),
        "SettlingMax": lambda: y.settling_extreme(1),
        "Overshoot": lambda: y.percent_beyond(y.final, y.direction),
        "Undershoot": lambda: y.percent_beyond(y.origin, -y.direction),
    }
    for name, truth in relative.items():
        audit.quantity(metrics[name], truth if y.direction else lambda: None)
    audit.fact(
        record["overshoots"],
        lambda: y.beyond(y.final, y.direction).sign() > 0 if y.direction else None,
    )
    audit.fact(record["monotone"], lambda: y.is_monotone() if y.settles else None)

    areas: dict[str, Callable[[], Lazy]] = {
        "ISE": y.square_integral,
        "IAE": partial(integrals.of_modulus, y.error, weighted=False),
        "ITAE": partial(integrals.of_modulus, y.error, weighted=True),
    }
    for name, area in areas.items():
        if name == "ISE" or "IAE" in record["integrals"] or "ITAE" in record["integrals"]:
            audit.quantity(record["integrals"][name], area if y.settles else lambda: None)
