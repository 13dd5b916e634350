"""The claims about equations of the third order, and about the voltage compensator of GZ2016a."""

from functools import partial

from extremal.checker.arithmetic import functions
from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import log_modulus
from extremal.checker.arithmetic.field import Number, power
from extremal.checker.arithmetic.lazy import Lazy, sign
from extremal.checker.arithmetic.polynomials import ONE, Polynomial
from extremal.checker.claims import step, systems
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.equations import GivenEquation, numerator
from extremal.checker.claims.spectrum import SignedRoot
from extremal.checker.signals import tail
from extremal.checker.signals.exponential_polynomial import ExponentialSum
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.times import START


def is_equidistant(den: Polynomial) -> bool:
    """Whether the mean of the three roots of a monic polynomial is one of them."""
    return len(den) == 4 and not poly.value(den, -den[2] / 3)


def _turns_later(x: ExponentialSum) -> bool:
    zeros = tail.all_zeros(x.slope) if x.slope.modes else ()
    return any(zero.instant is not START and zero.before != zero.after for zero in zeros)


def _cancelling_cubic(u: Number, v: Number) -> Polynomial:
    """z^3 + b1 z^2 + b2 z + 1 that shares the root 1/u with L, for the initial values u, 1, v."""
    # L(1/u) = 2/u + v + 2 b1 + u b2, and u^3 M(1/u) = 1 + u b1 + u^2 b2 + u^3.
    b1 = u * u - ONE / u - v
    return [ONE, -(2 / u + v + 2 * b1) / u, b1, ONE]


def _domain(u: Number, v: Number) -> str:
    """Of GZ2016a Fig. 2: by the two roots that remain, and the extrema after t = 0."""
    cubic = _cancelling_cubic(u, v)
    rest = poly.divide(cubic, [-ONE / u, ONE])[0]
    if sign(rest[0]) < 0 or sign(rest[1]) < 0:
        return "unstable"
    if not rest[1]:
        return "stability limit"
    if (discriminant := sign(rest[1] * rest[1] - 4 * rest[0])) < 0:
        return "complex roots, endless extrema"
    x = LaplaceTransform(numerator(cubic, [u, ONE, v]), cubic).inverse()
    roots = "real roots" if discriminant else "double root"
    return f"{roots}, {'one' if _turns_later(x) else 'no'} extremum"


def check_third_order(
    audit: Audit, entry: StoredValue, system: GivenEquation, roots: list[SignedRoot]
) -> None:
    if not audit.exists(entry, system.order == 3):
        return
    assert system.initial
    den, domain, normalized = system.den, None, entry["normalized"]
    if audit.exists(normalized, sign(den[0]) > 0):
        scale = functions.root(den[0], 3)
        cubic = [a / power(scale, 3 - k) for k, a in enumerate(den)]
        c1, c2, c3 = values = [c / power(scale, k) for k, c in enumerate(system.initial)]
        for key, truth in (("scale", scale), ("b1", cubic[2]), ("b2", cubic[1])):
            audit.encloses(normalized[key], Lazy.of(truth))
        audit.encloses_each(normalized["initial"], [*map(Lazy.of, values)])
        if (
            c1
            and c2
            and not poly.trimmed(poly.subtract(cubic, _cancelling_cubic(c1 / c2, c3 / c2)))
        ):
            domain = _domain(c1 / c2, c3 / c2)
    audit.equals(entry["domain"], domain)
    audit.equals(entry["equidistant"], is_equidistant(den))

    aperiodic, is_overdamped = None, all(r.root.is_real and r.value.sign() < 0 for r in roots)
    if is_overdamped and not system.initial[1]:
        aperiodic = sign(system.initial[0]) > 0 and not _turns_later(system.transform.inverse())
    audit.equals(entry["positive_aperiodic"], aperiodic)
    if audit.exists(entry["variants"], is_overdamped and len(system.poles) == 3):
        for item, fixed in zip(
            audit.listed(entry["variants"], 3), ((0, 1), (0, 2), (1, 2)), strict=True
        ):
            _check_variant(audit, item, [r.value for r in roots], system.lazy.initial, *fixed)


def _check_variant(
    audit: Audit, entry: StoredValue, s: list[Lazy], c: list[Lazy], p: int, q: int
) -> None:
    """G2009 (18)-(25): x' = 0, and it stays so as the initial value other than p and q changes.

    Then the s_k e^(s_k t) are proportional to c_q s_k^p - c_p s_k^q.
    """
    powers = [[Lazy.of(1), x, x * x] for x in s]
    sizes = [(c[q] * row[p] - c[p] * row[q]) / row[1] for row in powers]
    ratios = [size / sizes[2] for size in sizes[:2]] if sizes[2].sign() else []
    audit.encloses_each(entry["ratios"], ratios)
    times = [
        log_modulus(r) / (x - s[2]) if r.sign() > 0 else None
        for r, x in zip(ratios, s, strict=False)
    ]
    for item, time in zip(audit.listed(entry["times"], len(times)), times, strict=True):
        audit.encloses(item, time)
    common = None
    if (
        times
        and times[0]
        and times[1]
        and times[0].sign() >= 0
        and _are_equal(times[0], times[1], ratios, s)
    ):
        common = times[0]
    audit.encloses(entry["time"], common)
    entry["reason"].close()


def _are_equal(first: Lazy, second: Lazy, ratios: list[Lazy], s: list[Lazy]) -> bool:
    """Equal powers of the two ratios prove it where an identity of logarithms can't."""
    if share := functions.small_ratio(s[1] - s[2], s[0] - s[2]):
        return not power(ratios[0].exact(), share.numerator) - power(
            ratios[1].exact(), share.denominator
        )
    return not first.compare(second)


def check_compensator(audit: Audit) -> None:
    """The gain and the lead that give the loop the cubic of the ratios, to scale."""
    record, problem = audit.record, audit.problem
    ratios, lag, damping = (
        problem["ratios"].reals(),
        *(systems.positive(problem[key]) for key in ("time_constant", "damping")),
    )
    if len(ratios) != 2 or not ratios[0] or sign((cubic := _cancelling_cubic(*ratios))[2]) <= 0:
        raise problem["ratios"].malformed("must be two numbers that give a positive gain")
    scale = 2 * damping / (lag * cubic[2])
    den = [a * power(scale, 3 - k) * lag * lag for k, a in enumerate(cubic)]
    num, gain, lead = [ONE, *den[2:]], den[0], (den[1] - 1) / den[0]
    for key, value in (("K", gain), ("T2", lead), ("b1", cubic[2]), ("b2", cubic[1])):
        audit.quantity(record[key], partial(Lazy.of, value))
    initial = poly.series_quotient(num[::-1], den[::-1])
    for key, values in (("num", num[::-1]), ("den", den[::-1]), ("initial", initial)):
        audit.quantities(record[key], partial(list, map(Lazy.of, values)))
    audit.fact(record["domain"], lambda: _domain(*ratios))

    def check_step(entry: StoredValue) -> None:
        inner = audit.nested(entry, step.KEYS)
        loop = systems.read(inner.problem)
        gap = poly.subtract(
            poly.multiply(loop.function.num, den),
            poly.multiply(loop.function.den, [gain, gain * lead]),
        )
        if poly.trimmed(gap) or loop.dt or loop.delay or loop.loop:
            raise RefutedError(inner.problem, "it is not the loop with these settings")
        step.check(inner)

    audit.claim(record["step"], check_step)
