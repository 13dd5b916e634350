"""The claims of a partial-fraction record."""

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.elementary import lazy
from extremal.checker.arithmetic.field import common_factor, conjugate, square_free_factors
from extremal.checker.arithmetic.functions import is_real, is_zero
from extremal.checker.arithmetic.lazy import Lazy, real_part
from extremal.checker.arithmetic.polynomials import ZERO, Polynomial
from extremal.checker.arithmetic.roots import IsolatedRoot, roots_of
from extremal.checker.claims import spectrum, systems
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.spectrum import SignedRoot
from extremal.checker.signals.rational_function import LaplaceTransform, principal_part

KEYS = systems.KEYS


def _poles(system: LaplaceTransform) -> list[SignedRoot]:
    """The roots of the denominator as given. The powers that cancel have the residue 0."""
    poles = []
    for factor, count in square_free_factors(poly.multiply(system.den, system.common)):
        # Split the factor by how many of its roots' powers survive the cancellation.
        rest: Polynomial = system.den
        for kept in range(count + 1):
            surviving = common_factor(factor, rest)
            for root, _ in roots_of(poly.divide(factor, surviving)[0]):
                residues = system.residues(root, kept) + [Lazy()] * (count - kept)
                poles += spectrum.with_conjugates(root, count, residues)
            factor, rest = surviving, poly.divide(rest, surviving)[0]
    return poles


def _complex_roots(p: Polynomial) -> list[tuple[Lazy, int]]:
    """Of a monic polynomial with complex coefficients, among those of it times its conjugate."""
    real, found = [real_part(c) for c in poly.multiply(p, [conjugate(c) for c in p])], []
    for root in (root for pair in roots_of(real) for root in spectrum.with_conjugates(*pair)):
        series = poly.taylor([*map(lazy, p)], root.value, len(p))
        if count := next(k for k, c in enumerate(series) if not is_zero(c)):
            found.append((root.value, count))
    return found


def _complex_poles(num: Polynomial, den: Polynomial) -> list[SignedRoot]:
    top, bottom = [*map(lazy, num or [ZERO])], [*map(lazy, den)]
    return [
        SignedRoot(IsolatedRoot(z, False), 1, count, principal_part(top, bottom, z, count))
        for z, count in _complex_roots(poly.monic(den))
    ]


def check(audit: Audit) -> None:
    record, problem = audit.record, audit.problem
    given = [poly.trimmed(problem.get(key, []).numbers()[::-1]) for key in ("num", "den")]
    if is_plain := all(is_real(c) for p in given for c in p):
        if (whole := systems.read(problem)).loop or whole.delay:
            raise problem.malformed("has a dead time, and so no partial fractions")
        system = whole.function
    else:
        system = LaplaceTransform(*given)
    direct = [Lazy.of(c) for c in poly.divide(system.num, system.den)[0][::-1]]

    def check_direct(entry: StoredValue) -> None:
        is_complex = not entry.is_null and any("re" in item for item in entry.items())
        if is_complex or not all(is_real(c.exact()) for c in direct):
            audit.encloses_each_complex(entry, direct)
        else:
            audit.encloses_each(entry, direct)

    def check_cancelled(entry: StoredValue) -> None:
        roots = system.cancelled if is_plain else []
        poles = [pole for pair in roots for pole in spectrum.with_conjugates(*pair)]
        if not is_plain:
            poles = [
                SignedRoot(IsolatedRoot(z, False), 1, n) for z, n in _complex_roots(system.common)
            ]
        spectrum.check_poles(audit, entry, poles)

    audit.claim(record["k"], check_direct)
    audit.claim(record["cancelled"], check_cancelled)
    found = len(audit.findings)
    audit.claim(
        record["r"],
        lambda _: _check_terms(audit, _poles(system) if is_plain else _complex_poles(*given)),
    )
    if len(audit.findings) > found or (record["r"].is_null and record["p"].is_null):
        record["p"].close()  # the three lists are judged as one
        record["powers"].close()


def _check_terms(audit: Audit, poles: list[SignedRoot]) -> None:
    order = sum(pole.multiplicity for pole in poles)
    r, p, powers = (audit.listed(audit.record[key], order) for key in ("r", "p", "powers"))
    starts = [k for k, power in enumerate(powers) if k == 0 or power.value == 1]
    spans = [range(start, end) for start, end in zip(starts, [*starts[1:], order], strict=False)]
    if len(spans) != len(poles):
        raise RefutedError(
            audit.record["powers"], f"there are {len(poles)} distinct poles, not {len(spans)}"
        )

    def check_pole(index: int, pole: SignedRoot) -> None:
        span = spans[index]
        if len(span) != pole.multiplicity:
            raise RefutedError(
                p[span[0]], f"its multiplicity is {pole.multiplicity}, not {len(span)}"
            )
        for power, k in enumerate(span):
            audit.equals(powers[k], power + 1)
            pole.check_root(audit, p[k])
            pole.check_number(audit, r[k], power)

    firsts: list[StoredValue] = [p[start] for start in starts]
    spectrum.pair_up(firsts, poles, lambda index, pole: pole.may_be(firsts[index]), check_pole)
