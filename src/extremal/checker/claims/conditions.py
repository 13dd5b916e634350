"""The claims of a record of `conditions`: the task's five values, and all that the command adds."""

from collections.abc import Callable
from functools import cache, cached_property

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import exp, integer_power, lazy
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.functions import imaginary_part, unit
from extremal.checker.arithmetic.lazy import Lazy, sign, total
from extremal.checker.arithmetic.matrices import determinant
from extremal.checker.arithmetic.polynomials import ZERO
from extremal.checker.claims import cubics, sensitivity, spectrum, subsystems
from extremal.checker.claims.audit import Audit
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.equations import GivenEquation, dn_cofactors, numerator
from extremal.checker.claims.formulas import amplitudes
from extremal.checker.frequency import axis
from extremal.checker.signals import tail
from extremal.checker.signals.times import START, TimePoint

_LISTED = 4  # of the endless extrema of a closed form


class _Conditions(GivenEquation):
    """tau and D_n exist only if 0 is not a root. None stands for what doesn't exist."""

    @cached_property
    def tau(self) -> Number | None:
        return self.den[1] / self.den[0] if self.den[0] else None

    @cached_property
    def at_tau(self) -> TimePoint:
        return TimePoint(Lazy.of(self.tau)) if self.tau else START

    def resultant(self) -> Lazy | None:
        """The determinant of multiplication by L, modulo M."""
        if self.initial is None:
            return None
        rows = [numerator(self.den, self.initial)]
        while len(rows) < self.order:
            rows.append(poly.divide([ZERO, *rows[-1]], self.den)[1])
        return Lazy.of(determinant(rows))

    @cached_property
    def dn(self) -> list[Lazy] | None:
        if self.tau is None or self.initial is None:
            return None
        cofactors = zip(dn_cofactors([*map(lazy, self.den)]), self.initial, strict=True)
        terms = [[*poly.scale(p, lazy(c)), *[Lazy()] * self.order] for p, c in cofactors]
        return [total(p[k] for p in terms) for k in range(self.order)]

    def dn_at_tau(self) -> Lazy | None:
        return axis.value(self.dn, self.at_tau.time) if self.dn else None

    def slope_at_tau(self) -> Lazy | None:
        return self.at_tau.value_of(self.transform.inverse().slope) if self.dn else None

    def dn_roots(self) -> list[Lazy] | None:
        p = axis.trimmed(self.dn or [])
        return axis.places(axis.positive_roots(p)) if p else None

    def dn_weights(self) -> list[Lazy] | None:
        return None if self.tau is None else dn_weights([*map(lazy, self.den)])

    def hurwitz(self) -> list[Lazy]:
        a = dict(enumerate(self.den[::-1]))
        matrix = [
            [a.get(2 * k - i + 1, ZERO) for k in range(self.order)] for i in range(self.order)
        ]
        return [
            Lazy.of(determinant([row[:n] for row in matrix[:n]])) for n in range(1, self.order + 1)
        ]

    def has_extremum_at_tau(self) -> bool | None:
        slope = self.slope_at_tau()
        return None if slope is None else not slope.sign() and self.at_tau.time.sign() >= 0


def dn_weights(den: list[Lazy]) -> list[Lazy]:
    """The factors of the initial values in a_n^(n - 1) D_n(tau), at the optimal time."""
    scale = integer_power(den[0], len(den) - 2)
    return [axis.value(p, den[1] / den[0]) * scale for p in dn_cofactors(den)]


def required_phase(den: list[Lazy], root: Lazy) -> Lazy:
    """Stationarity asks that omega tau be the angle of this, up to pi."""
    return axis.value(dn_weights(den), root) * root.conjugate()


def check(audit: Audit) -> None:
    record, system = audit.record, _Conditions(audit.problem)
    audit.quantity(record["resultant"], system.resultant)
    audit.quantity(record["tau"], lambda: None if system.tau is None else Lazy.of(system.tau))
    audit.quantity(record["D_at_tau"], system.dn_at_tau)
    audit.quantity(record["slope_at_tau"], system.slope_at_tau)
    audit.quantities(record["D"], lambda: system.dn and system.dn[::-1])
    if "extremum" in audit.problem:
        _check_command(audit, system)


def _check_command(audit: Audit, system: _Conditions) -> None:
    record, has_start = audit.record, system.initial is not None
    audit.quantities(record["D_roots"], system.dn_roots)
    if "D_weights" in record:
        audit.quantities(record["D_weights"], system.dn_weights)
    audit.quantities(record["L"], lambda: system.lazy.numerator()[::-1] if has_start else None)
    audit.quantities(record["M"], lambda: [*map(Lazy.of, system.den[::-1])])
    audit.quantities(record["hurwitz"], system.hurwitz)
    roots = cache(lambda: spectrum.check_plain_roots(audit, record["roots"], system.poles))
    audit.claim(record["roots"], lambda _: roots())

    def with_start(key: str, check_part: Callable[[StoredValue], object]) -> None:
        audit.claim(
            record[key], check_part if has_start else lambda entry: audit.equals(entry, None)
        )

    def check_amplitudes(entry: StoredValue) -> None:
        if (truths := amplitudes(system, roots())) is None:
            audit.equals(entry, None)
        else:
            audit.encloses_each_complex(entry, truths)

    def check_sensitivity(entry: StoredValue) -> None:
        asked = audit.problem["extremum"]
        if asked.is_null and system.has_extremum_at_tau() and system.tau:
            time: TimePoint | None = system.at_tau
        else:
            time = sensitivity.numbered_extremum(system.transform.inverse(), asked)
        sensitivity.check_part(audit, entry, system.lazy, time)

    with_start("A", check_amplitudes)
    with_start(
        "common_roots", lambda e: spectrum.check_plain_roots(audit, e, system.transform.cancelled)
    )
    with_start("closed_form", lambda entry: _check_closed_form(audit, entry, system))
    with_start("third_order", lambda entry: cubics.check_third_order(audit, entry, system, roots()))
    with_start("sensitivity", check_sensitivity)
    audit.claim(record["frequency_equation"], lambda entry: _check_frequency(audit, entry, system))

    def is_zero(x: Lazy | None) -> bool | None:
        return None if x is None else not x.sign()

    truths: dict[str, Callable[[], bool | None]] = {
        "hurwitz_stable": lambda: tail.stability(system.poles) == "stable",
        "starts_at_extremum": lambda: is_zero(
            system.transform.inverse().start(1) if has_start else None
        ),
        "mode_vanishes": lambda: len(system.transform.common) > 1 if has_start else None,
        "extremum_at_tau": system.has_extremum_at_tau,
        "D_vanishes_at_tau": lambda: is_zero(system.dn_at_tau()),
    }
    for name, truth in truths.items():
        audit.fact(record["checks"][name], truth)


def _check_frequency(audit: Audit, entry: StoredValue, system: _Conditions) -> None:
    pairs = [root for root, _ in system.poles if not root.is_real]
    if not audit.exists(entry, len(pairs) == 1 and sign(system.tau or ZERO) > 0):
        return
    phase = required_phase(system.lazy.den, pairs[0].value)
    turn = exp(pairs[0].imag * system.at_tau.time * lazy(unit() * 2))
    audit.encloses(entry["left"], imaginary_part(turn))
    audit.encloses(entry["right"], imaginary_part(phase / phase.conjugate()))


def _check_closed_form(audit: Audit, entry: StoredValue, system: _Conditions) -> None:
    if not audit.exists(entry, system.order == 2 or cubics.is_equidistant(system.den)):
        return
    case = "repeated" if len(system.poles) == 1 else "real"
    audit.equals(
        entry["case"], case if all(root.is_real for root, _ in system.poles) else "complex"
    )
    x = system.transform.inverse()
    points, is_endless = subsystems.first_extrema(x, _LISTED)
    subsystems.check_extrema(audit, entry["points"], x, points)
    audit.equals(entry["endless"], is_endless)
    entry["reason"].close()
