"""The claims of a partial-fraction record."""

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import common_factor, square_free_factors
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import Polynomial
from extremal.checker.arithmetic.roots import roots_of
from extremal.checker.claims import spectrum
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import Entry
from extremal.checker.claims.spectrum import SignedRoot
from extremal.checker.signals.rational_function import RationalFunction

KEYS = {"num", "den"}


def _poles(system: RationalFunction) -> list[SignedRoot]:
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


def check(audit: Audit) -> None:
    record, problem = audit.record, audit.problem
    system = RationalFunction(problem["num"].polynomial(), problem["den"].polynomial())
    direct = [Lazy.of(c) for c in poly.divide(system.num, system.den)[0][::-1]]
    audit.claim(record["k"], lambda entry: audit.encloses_each(entry, direct))
    audit.claim(record["cancelled"], lambda e: spectrum.check_roots(audit, e, system.cancelled))
    found = len(audit.findings)
    audit.claim(record["r"], lambda _: _check_terms(audit, _poles(system)))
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

    firsts: list[Entry] = [p[start] for start in starts]
    spectrum.pair_up(firsts, poles, lambda index, pole: pole.may_be(firsts[index]), check_pole)
