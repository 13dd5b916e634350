"""GZ2014, sections 2, 3 and 5: the conditions for a stationary x(tau) and a stationary tau."""

from functools import partial
from typing import Any

from extremal.ledger import lemmas
from extremal.ledger.entry import claim
from extremal.ledger.evidence import ClaimEvidence, EvidenceRecorder
from extremal.ledger.lemmas import ALL_FORMS, ALL_N, each_order, equations, real_forms, systems
from extremal.ledger.symbols import Symbols, exact, theory
from extremal.theory.matrices import determinant
from extremal.theory.scalars import dot, horner, product, total
from extremal.theory.vandermonde import separation

entry = partial(claim, "GZ2014")
_DISTINCT = "The roots are distinct."
_EXTREMUM = "The roots are distinct, the initial values are fixed, x'(tau) = 0 and x''(tau) != 0."
_TRUE_DESIGNS = (
    "Where no mode vanishes, tau is stationary exactly if h_k'(tau) = 0 for every root, with h_k "
    "the inverse transform of 1/((s - s_k) M). That is a condition on the roots alone."
)


def time_gradient(roots: list[Any], c: list[Any], tau: Any) -> list[Any]:
    """Each dtau/ds_k, by the sensitivity formula, for exact numbers."""
    bend = theory.transient.exact(roots, c, tau, 2)
    tops = theory.mode_numerators.exact(roots, c)
    residuals = theory.stationarity_residuals.exact(roots, tau)
    return [-top * residual / bend for top, residual in zip(tops, residuals, strict=True)]


def stationary_design(pattern: str = "r,p") -> Any:
    """The sensitivities of a pattern's first stationary design."""
    return theory.design(pattern, stationary=True, digits=12).sensitivity


def at_stationary(value: Any, roots: list[Any], t: Any) -> Any:
    """The value with `stationary_exponentials` and the optimal time put in, over e^(s_n t)."""
    waves = [(s * t).exp() for s in roots]
    ratios = [*theory.stationary_exponentials(roots), 1]
    return value.at(*zip(waves, ratios, strict=True), (t, theory.optimal_time_of_roots(roots)))


def mixed_derivatives_vanish(test: EvidenceRecorder, f: Symbols) -> None:
    """Where every dtau/ds_k is zero, d2tau/ds_j ds_k is -(d2x'/ds_j ds_k)/x''."""
    s, t = f("s1, s2, s3"), f("t")
    slope = theory.transient(s, f("c1, c2, c3"), t, 1)
    mixed = at_stationary(slope.diff(s[0]).diff(s[1]), s, t)
    test.identity("at a stationary tau of third order, d2x'/ds1 ds2 = 0", mixed, 0)


def stationary_condition(test: EvidenceRecorder, f: Symbols) -> None:
    """R = sP' - (1 + tau s)P vanishes at the roots exactly where the h_k'(tau) do."""
    z, tau = f("z"), f("tau")
    for s, _ in systems(f):
        interpolant = horner(theory.basis_responses(s, tau, 1)[::-1], z)
        rest = z * interpolant.diff(z) - (1 + tau * z) * interpolant
        test.identity(
            f"s_k M'(s_k) h_k'(tau) = -R(s_k), where R = sP' - (1 + tau s)P and P agrees with "
            f"s e^(s tau) at the roots, {ALL_N}",
            s[0] * separation(s, 0) * theory.stationarity_residuals(s, tau)[0],
            -rest.at((z, s[0])),
        )
    for a, _ in equations(f):
        cofactors = horner(theory.dn_weights(a, tau)[::-1], z)
        n, rest = len(a) - 1, horner(a, z) + (tau * a[-1] - a[-2]) * z
        test.identity(
            f"the cofactors of c in D_n are the P that makes R a multiple of "
            f"M + (a_n tau - a_(n-1)) s, {ALL_N}",
            z * cofactors.diff(z) - (1 + tau * z) * cofactors,
            -rest * tau ** (n - 1) * a[-1] ** (n - 2),
        )
    test.every_n("dx'/ds_k is A_k times the error in the slope of P at s_k", "moving_a_root")
    test.every_n(
        "if all those errors are zero, tau = a_(n-1)/a_n and D_n(tau) is a multiple of x'(tau)",
        "stationary_time",
    )


@entry(
    "1-3",
    "x is a sum of real modes and of terms (B_k cos omega_k t + C_k sin omega_k t) e^(alpha_k t).",
    _DISTINCT,
    "The real modes are A_k e^(s_k t), as in (4) and (6).",
)
def real_form(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("in the first sum of (3), t has dropped out of the exponent")
    case.corrected.include(lemmas.real_solution)


@entry("4-6", "The forms of x' and x(tau), and the equations for A_k, B_k and C_k.", _DISTINCT)
def constants(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.real_solution)


@entry(
    "7-9",
    "x(tau) has the same derivatives in the roots as x at a fixed time, so it is stationary where "
    "n linear equations in the exponentials hold.",
    _EXTREMUM,
    note="The left sides of those equations are dx/ds_k = L(s_k) h_k(tau), where h_k is the "
    "inverse transform of 1/((s - s_k) M).",
)
def value_equations(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.sensitivity)
    case.printed.include(lemmas.matrices)


@entry(
    "10-13",
    "The matrix of (9) is D + A tau, transposed.",
    _DISTINCT,
    "The block of a pair in A is [[B, C], [C, -B]], and D holds the derivative of every A, B and C "
    "in every s, alpha and omega, as in GZ2016b (10).",
)
def matrices(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("parts of both sums of (11) are lost, though (14) is derived with them")
    case.corrected.include(lemmas.matrices)


@entry(
    "Theorem 1, 14-18",
    "Where x(tau) is stationary in the roots, (-1)^n tau^n prod A_k prod (B_k^2 + C_k^2) = 0: "
    "tau = 0 and c2 = 0, or a mode vanishes.",
    _EXTREMUM,
    note="The determinant itself has the sign (-1)^p, for p pairs. The zeros are the same.",
)
def theorem_1(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.first_factors)


@entry(
    "after (18)",
    "The conditions (16) and (17) lower the order of the equation.",
    _DISTINCT,
    "It is (17) and (18) that lower the order. c2 = 0 does not.",
    quotation="The conditions (16) or (17) lead to a reduced order of Eqn. (1).",
    every_n=True,
)
def lower_order(case: ClaimEvidence, f: Symbols) -> None:
    found = theory.resultant([1, 3, 2], [1, 0])
    case.printed.equal("for roots -1, -2 and c = (1, 0), the resultant is zero", found, 0)
    case.corrected.include(lemmas.residues)


@entry(
    "19, 22-24",
    "tau is stationary where the derivatives of x' in the roots vanish. Their matrix is "
    "FD + A + FA tau, and the block of a pair in F is [[alpha, omega], [alpha - omega, 0]].",
    _EXTREMUM,
    "That block is [[alpha, omega], [-omega, alpha]]: one index of (23) is off.",
)
def time_equations(case: ClaimEvidence, f: Symbols) -> None:
    found = theory.mode_matrices([], [f("alpha")], [f("omega")], f("c1, c2")).F
    case.printed.identity("the block of one pair", f("alpha, omega, alpha - omega, 0"), found)
    case.corrected.include(lemmas.matrices)
    case.corrected.include(lemmas.sensitivity)


@entry(
    "20, 21",
    "The derivatives of x' in a real root and in alpha, written out.",
    _EXTREMUM,
    "In both, the sum over the pairs has the form that (22) gives it.",
)
def slope_derivatives(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.unreadable("the brackets of (20) don't match, and a line of (21) is lost")
    (alpha, omega), c = f("alpha, omega"), f("c1, c2")
    _, (b,), (sine,) = theory.real_modal_coefficients([], [alpha], [omega], c)
    f = f.let(
        B=b, C=sine, dB=b.diff(alpha), dC=sine.diff(alpha), u="cos(omega t)", v="sin(omega t)"
    )
    derived = f(
        "((dB u + dC v) alpha + (dC u - dB v) omega"
        "+ (B u + C v)(1 + alpha t) + (C u - B v) omega t) exp(alpha t)"
    )
    slope = theory.transient(f("alpha + j omega, alpha - j omega"), c, f("t"), 1)
    case.corrected.identity("(21) in that form, for one pair", derived, slope.diff(alpha))
    case.corrected.include(lemmas.matrices)


@entry(
    "Theorem 2, 25-28",
    "Where tau is stationary in the roots, the product of the A_k, the B_k^2 + C_k^2, all the "
    "roots, tau^(n-1) and tau + sum 1/s_k is zero.",
    _EXTREMUM,
    note="The condition is necessary, not sufficient.",
)
def theorem_2(case: ClaimEvidence, f: Symbols) -> None:
    tau = f("tau")
    for form in real_forms(f):
        norms = [alpha * alpha + omega * omega for alpha, omega in form.pairs]
        reciprocals = [1 / s for s in form.real]
        reciprocals += [2 * alpha / norm for alpha, norm in zip(form.alphas, norms, strict=True)]
        printed = form.size * product([*form.real, *norms]) * (tau + total(reciprocals))
        printed *= tau ** (len(form.initial) - 1) * (-1) ** len(form.pairs)
        arguments = (*form.roots, form.initial, tau)
        case.printed.identity(
            f"det(FD + A + FA tau) is the left side of (25), {ALL_FORMS}",
            [theory.time_determinant(*arguments), theory.time_condition(*arguments)],
            [printed, printed],
        )
    case.printed.coq(
        f"the same in complex form, {ALL_N}", "Identities", each_order("time_determinant")
    )
    case.printed.written_for_every_n("The determinants")


@entry(
    "29, 30",
    "The last factor of (25) vanishes at tau = -sum 1/s_k = a_(n-1)/a_n.",
    "No root is zero.",
    note="By Theorem 2, a stationary tau > 0 has this value unless a mode vanishes. An extremum at "
    "this time need not be stationary.",
    every_n=True,
)
def optimal_time(case: ClaimEvidence, f: Symbols) -> None:
    for s, _ in systems(f):
        a = theory.characteristic_polynomial(s)
        case.printed.identity(
            f"-sum 1/s_k = a_(n-1)/a_n, {ALL_N}",
            [theory.optimal_time_of_roots(s), theory.optimal_time(a), a[-2] / a[-1]],
            [-total(1 / root for root in s)] * 3,
        )
    case.printed.every_n("the same", "optimal_time_of_roots")


@entry(
    "Theorem 3, 31",
    "Where tau is extreme in the roots, D_n(tau) = 0.",
    "tau > 0, x'(tau) = 0, x''(tau) != 0, and no root is zero. Either tau is "
    "stationary and L has no "
    "root in common with M, or the roots are distinct and tau has a local extremum.",
    note="There it is the same condition on c as x'(tau) = 0, not a second one. Only the case of a "
    "vanishing mode rests on a written proof.",
)
def theorem_3(case: ClaimEvidence, f: Symbols) -> None:
    case.printed.include(lemmas.dn_expansion)
    case.printed.include(stationary_condition)
    case.printed.written("the same at a local extremum where a mode vanishes", "The Hessian")


@entry(
    "32",
    "At tau = a_(n-1)/a_n, D_n = 0 is the vanishing of a determinant in the a_k and c_i alone.",
    "a_n != 0.",
)
def scaled_determinant(case: ClaimEvidence, f: Symbols) -> None:
    for a, c in equations(f):
        n = len(c)
        rows = [
            [a[n - 1 - i], *(-a[n - 1] if k == i else a[n] * i * (k == i + 1) for k in range(1, n))]
            for i in range(1, n)
        ]
        case.printed.identity(
            f"it is (-a_n)^(n-1) D_n, and (-1)^(n-1) times the sum of `dn_weights`, {ALL_N}",
            [determinant([c, *rows])] * 2,
            [
                theory.dn_value(a, c) * (-a[n]) ** (n - 1),
                dot(theory.dn_weights(a), c) * (-1) ** (n - 1),
            ],
        )


@entry(
    "Theorem 4, 33-36",
    "A stationary tau is extreme if its second derivatives d2tau/ds_k^2 are not zero and the mixed "
    "ones are. The signs of the leading minors tell a minimum from a maximum.",
    "tau is stationary in the roots.",
    "It holds where the coordinates are real and the diagonal entries have one sign.",
    "At distinct roots that include a pair, such a Hessian always means a saddle, and distinct "
    "real roots are never stationary. At repeated roots the Hessian is not diagonal in general.",
    quotation="The sufficient conditions for the extreme tau(s_1, ..., s_n) are",
)
def theorem_4(case: ClaimEvidence, f: Symbols) -> None:
    found = stationary_design()
    case.printed.answer(
        "at the stationary design with one real root and a pair, tau is a minimum or a maximum",
        found.roots.time.verdict,
        ["minimum", "maximum"],
    )
    rows = found.roots.time.hessian
    case.premise.below("there d2tau/ds1^2 is positive", 0, rows[0][0])
    case.premise.below("so is d2tau/dalpha^2, twice the real part of d2tau/ds2^2", 0, rows[1][1])
    case.premise.include(mixed_derivatives_vanish)
    for side, kind in ((1, "minimum"), (-1, "maximum")):
        test = theory.second_order_test([[2 * side, 0], [0, 3 * side]])
        case.restricted.answer("`second_order_test` on definite diagonals", test.verdict, [kind])
    case.restricted.written("the second-derivative test in real coordinates", "The Hessian")


def _conditions_suffice(case: ClaimEvidence, roots: str, start: str, tau: str) -> None:
    s, time = exact(roots), exact(tau)
    known = [None if c == "?" else exact(c) for c in start.split(", ")]
    c = theory.optimal_initial_values.exact(s, known, [time])
    den = theory.characteristic_polynomial.exact(s)
    where = f"for roots {roots}, c = ({start}) and tau = {tau}"
    case.premise.equal(
        f"{where}, x'(tau) and D_n(tau) are zero",
        [theory.transient.exact(s, c, time, 1), theory.dn_value.exact(den, c, time)],
        0,
    )
    case.printed.equal(f"{where}, every dtau/ds_k is zero", time_gradient(s, c, time), 0)
    case.instead.include(lemmas.sensitivity)


@entry(
    "Theorem 5, 37, 38",
    "The conditions for an extreme time tau_1 = a_(n-1)/a_n are x'(tau_1) = 0 and D_n = 0, two "
    "linear equations for the initial values.",
    "The roots are given.",
    f"The two equations are necessary but not sufficient. {_TRUE_DESIGNS} "
    "Where it holds, the two equations are one.",
    quotation="The conditions for the existence of tau_1(s_1, ..., s_n, c_1, ..., c_(n-1)) are",
    reading="It fails only if the conditions are read as sufficient. Read as necessary, they are "
    "Theorems 2 and 3, which hold.",
)
def theorem_5(case: ClaimEvidence, f: Symbols) -> None:
    _conditions_suffice(case, "-1, -2, -3", "1, ?, ?", "11/6")
    case.printed.coq("the same at the design (153)", "Designs", ["design_153"], true=False)
    case.instead.include(stationary_condition)


@entry(
    "Theorem 6, Theorem 8, 39, 40",
    "The conditions for further optimal times are D_n(tau) = 0 and x'(tau) = 0, and these linear "
    "equations for the ratios c_i/c1 solve the problem.",
    "n >= 3.",
    "Unless a mode vanishes, no positive time but a_(n-1)/a_n is stationary (Theorem 2).",
    quotation="The optimal times [...] are determined by D_n(tau) = 0 (31), if they exist, and "
    "the equation [...] This set of equations represents the solution of the problem.",
    reading="It fails only if the conditions are read as sufficient. Read as necessary for such "
    "times, if they exist, they are Theorem 3, which holds.",
)
def further_times(case: ClaimEvidence, f: Symbols) -> None:
    _conditions_suffice(case, "-1, -2, -3, -4", "1, 1, ?, ?", "1")
    case.instead.every_n("a stationary tau is a_(n-1)/a_n", "stationary_time")


@entry(
    "Theorem 7",
    "With complex roots, the optimal time follows from the frequencies (106), (135), (138), (142) "
    "and (145).",
    "All roots have one real part.",
    f"At none of these designs is tau stationary. {_TRUE_DESIGNS} "
    "`extremal design --stationary` gives roots that meet it.",
    quotation="If the characteristic equation (2) has complex-conjugate roots, then the optimal "
    "time tau can be computed numerically from the system of equations (106), (135), (138), "
    "(142), (145).",
    reading="It fails if an optimal time is one that is extreme in the roots, as (19) has it. If "
    "that is only a name for a_(n-1)/a_n, the frequencies do determine it.",
)
def theorem_7(case: ClaimEvidence, f: Symbols) -> None:
    for pattern in ("r,p", "r2,p", "p2", "r,p2", "r3,p"):
        roots = theory.published_roots(pattern)
        residual = theory.stationarity_residuals(roots, theory.optimal_time_of_roots(roots))[-1]
        case.printed.equal(
            f"h_k'(tau) = 0 at the pair of the published pattern {pattern}",
            [residual.re, residual.im],
            0,
        )
    names = ["design_153", "design_163", "design_172", "design_181", "design_145"]
    premises = [f"{name}_has_an_extremum" for name in names]
    case.premise.coq("x' is zero at tau, and that zero moves with the roots", "Designs", premises)
    case.printed.coq("tau is stationary at these designs", "Designs", names, true=False)
    for pattern in ("r,p", "r2,p", "r,p2", "r3,p"):
        case.instead.answer(
            f"other roots of the pattern {pattern} do make tau stationary, by interval Newton",
            stationary_design(pattern).roots.time.verdict,
            ["minimum", "maximum", "saddle"],
        )


@entry(
    "Remark 1",
    "Since the functions involved are analytic, it is enough to treat real negative roots.",
    _DISTINCT,
    "Identities carry over from real roots to complex ones. Statements of sign or of existence "
    "do not: no distinct negative roots make tau > 0 stationary, while a real root and a pair do.",
    quotation="For that reason it is sufficient to consider the real, negative roots s.",
)
def real_roots_suffice(case: ClaimEvidence, f: Symbols) -> None:
    case.premise.include(stationary_condition)
    case.premise.coq(
        "so distinct negative roots never make tau > 0 stationary, for every n",
        "Counterexamples",
        ["root_between_negative_roots"],
    )
    case.printed.answer(
        "nor do one real root and a pair",
        stationary_design().roots.time.verdict,
        ["not stationary"],
    )
    j = f("j")
    (a,), (b,), (c,) = theory.real_modal_coefficients(
        [f("s1")], [f("alpha")], [f("omega")], f("c1, c2, c3")
    )
    case.restricted.identity(
        "the coefficients of real roots, taken at a pair, give those of the real form",
        theory.modal_coefficients(f("s1, alpha + j omega, alpha - j omega"), f("c1, c2, c3")),
        [a, (b - j * c) / 2, (b + j * c) / 2],
    )
