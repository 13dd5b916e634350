"""GZ2016b, section 2: the conditions for a stationary x(tau), and the transform."""

from functools import partial

from extremal.ledger import lemmas
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence
from extremal.ledger.symbols import Symbols, theory

entry = partial(claim, "GZ2016b")
_DISTINCT = "The roots are distinct."
_EXTREMUM = "The roots are distinct, the initial values are fixed, x'(tau) = 0 and x''(tau) != 0."


@entry(
    "1-5",
    "x is a sum of terms A_k e^(s_k t) and (B_k cos omega_k t + C_k sin omega_k t) e^(alpha_k t), "
    "with the forms of x' and of the equations for the constants.",
    _DISTINCT,
)
def real_form(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.real_solution)


@entry(
    "6-12",
    "x(tau) has the same derivatives in the roots as x at a fixed time. They vanish where n linear "
    "equations hold, whose matrix is D + A tau, transposed.",
    _EXTREMUM,
)
def value_equations(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("parts of (8) and (10); the rest agrees with `mode_matrices`")
    case.printed.include(lemmas.sensitivity)
    case.printed.include(lemmas.matrices)


@entry(
    "13-17",
    "Where x(tau) is stationary in the roots, tau^n prod A_k prod (B_k^2 + C_k^2) = 0: tau = 0 and "
    "c2 = 0, or some mode vanishes.",
    _EXTREMUM,
)
def value_condition(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the first factors of (13), which are taken from GZ2014 (14)")
    case.printed.include(lemmas.first_factors)


@entry(
    "18, 19",
    "X(s) = L/M with L = c1 s^(n-1) + (a1 c1 + c2) s^(n-2) + ..., and A_k = L(s_k)/M'(s_k).",
    "In (19) the root is simple.",
    every_n=True,
)
def transform(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the denominator of (19), which is taken to be M'(s_k)")
    case.printed.include(lemmas.transform)


@entry(
    "Theorem 2",
    "A mode vanishes where L and M share a root, which is where their Sylvester "
    "determinant is zero.",
    _DISTINCT,
    every_n=True,
)
def theorem_2(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.residues)
    case.printed.include(lemmas.resultant)


@entry(
    "20",
    "Dividing M by L shows that the common root is s_1 = c2/c1, for every n. So c2 = "
    "0 would put it "
    "at zero.",
    "L and M have a common root, and c1 != 0.",
    "c2/c1 is the root of Euclid's first quotient. It is a common root only where the coefficients "
    "are chosen so, as by GZ2016a (53) and (54). Fig. 3 and Fig. 4 have c2 = 0 and a negative one.",
)
def common_root(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.common_root_is_the_ratio)
    root = -theory.common_factor([1, 6, 11, 6], [1, 0, -2])[1]
    case.printed.equal("in the example of Fig. 3 the common root is zero", root, 0)
    for a, c in lemmas.equations(f):
        what = f"the root of the first quotient is c2/c1, {lemmas.ALL_N}"
        case.restricted.identity(what, theory.quotient_root(a, c), c[1] / c[0])
    c = f("c1, c2, c3")
    found = theory.common_factor([1, *theory.cubic_parameters(c), 1], c)
    case.restricted.identity("with `cubic_parameters` it is the common root", found, f("1, -c2/c1"))
