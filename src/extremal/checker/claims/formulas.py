"""The claims of the single formulas. Each is worked out from its definition."""

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number, common_factor, power
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.matrices import Matrix, determinant, solve, sylvester
from extremal.checker.arithmetic.polynomials import ONE, ZERO
from extremal.checker.claims.audit import Audit, RefutedError
from extremal.checker.claims.entry import StoredValue
from extremal.checker.claims.equations import GivenEquation, initial_values
from extremal.checker.claims.spectrum import SignedRoot
from extremal.checker.signals.rational_function import principal_part


def _powers(roots: list[Number]) -> Matrix:
    return [[power(s, i) for s in roots] for i in range(len(roots))]


def _solve_powers(entry: StoredValue, roots: list[Number], sides: Matrix) -> Matrix:
    if (solution := solve(_powers(roots), sides)) is None:
        raise RefutedError(entry, "it does not exist, since two roots are equal")
    return solution


def check_vandermonde(audit: Audit) -> None:
    roots = audit.problem["roots"].numbers()
    identity: Matrix = [
        [ONE if a == b else ZERO for a in range(len(roots))] for b in range(len(roots))
    ]

    def check(entry: StoredValue) -> None:
        inverse = _solve_powers(entry, roots, identity)
        for row, truths in zip(audit.listed(entry, len(roots)), inverse, strict=True):
            audit.encloses_each_complex(row, [*map(Lazy.of, truths)])

    audit.claim(audit.record["inverse"], check)
    if "determinant" in audit.record:
        audit.claim(
            audit.record["determinant"],
            lambda entry: audit.encloses_complex(entry, Lazy.of(determinant(_powers(roots)))),
        )


def amplitudes(equation: GivenEquation, roots: list[SignedRoot]) -> list[Lazy] | None:
    """The residues of X, if the roots are distinct."""
    if any(count > 1 for _, count in equation.poles):
        return None
    num, den = equation.lazy.numerator(), equation.lazy.den
    return [principal_part(num, den, root.value, 1)[0] for root in roots]


def check_amplitudes(audit: Audit) -> None:
    def check(entry: StoredValue) -> None:
        if "roots" in audit.record or "initial" not in audit.problem or "den" in audit.problem:
            equation = GivenEquation(audit.problem)
            if (truths := amplitudes(equation, equation.listed_roots(audit))) is None:
                raise RefutedError(entry, "it does not exist, since two roots are equal")
        else:  # the roots need not be conjugate
            roots = audit.problem["roots"].numbers()
            sides = [[c] for c in initial_values(audit.problem, len(roots))]
            truths = [Lazy.of(row[0]) for row in _solve_powers(entry, roots, sides)]
        audit.encloses_each_complex(entry, truths)

    audit.claim(audit.record["A"], check)


def check_resultant(audit: Audit) -> None:
    p, q = (poly.trimmed(audit.problem[key].polynomial()) for key in ("first", "second"))
    if not p or not q:
        raise audit.problem.malformed("needs two polynomials that are not zero")
    record, matrix = audit.record, sylvester(p, q)

    def check_matrix(entry: StoredValue) -> None:
        for row, truths in zip(audit.listed(entry, len(matrix)), matrix, strict=True):
            audit.encloses_each(row, [*map(Lazy.of, truths)])

    audit.claim(record["sylvester"], check_matrix)
    audit.quantity(record["resultant"], lambda: Lazy.of(determinant(matrix)))
    audit.quantities(record["common_factor"], lambda: [*map(Lazy.of, common_factor(p, q)[::-1])])
