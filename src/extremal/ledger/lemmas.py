"""Identities for n = 2 to 5 that several papers state, run on the library's own functions.

A symbolic root may be any complex number. The real forms, with alpha and omega, are run apart.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from extremal.ledger.evidence import LOW_ORDERS, EvidenceRecorder
from extremal.ledger.symbols import Symbols, theory
from extremal.theory.matrices import determinant
from extremal.theory.scalars import dot, horner, product, total
from extremal.theory.vandermonde import others

ORDERS = range(2, 6)
ALL_N = LOW_ORDERS
ALL_FORMS = f"{LOW_ORDERS}, with every number of pairs"


def systems(f: Symbols) -> Iterator[tuple[list[Any], list[Any]]]:
    """Roots and initial values for each order."""
    for n in ORDERS:
        yield f.numbered("s", n), f.numbered("c", n)


def equations(f: Symbols) -> Iterator[tuple[list[Any], list[Any]]]:
    """Monic coefficients and initial values for each order."""
    for n in ORDERS:
        yield [f("1"), *f.numbered("a", n)], f.numbered("c", n)


def each_order(name: str) -> list[str]:
    return [f"{name}_{n}" for n in ORDERS]


def modal_sum(weights: Sequence[Any], roots: Sequence[Any], t: Any, derivative: int = 0) -> Any:
    return dot(weights, [s**derivative * (s * t).exp() for s in roots])


def stationary_terms(roots: Sequence[Any], c: Sequence[Any], ratios: Sequence[Any]) -> Any:
    """x' e^(-s_n t) where each e^((s_k - s_n) t) has the given value."""
    weights = theory.modal_coefficients(roots, c)
    return dot([s * a for s, a in zip(roots, weights, strict=True)], [*ratios, 1])


class RealForm:
    """Real roots and pairs, with the initial values that give the modes the weights A, B and C.

    That change of variables is invertible, so nothing is lost, and the polynomials stay small.
    """

    def __init__(self, f: Symbols, n: int, pairs: int) -> None:
        self.real = f.numbered("s", n - 2 * pairs)
        self.alphas, self.omegas = f.numbered("alpha", pairs), f.numbered("omega", pairs)
        self.pairs = list(zip(self.alphas, self.omegas, strict=True))
        self.roots = (self.real, self.alphas, self.omegas)
        self.parameters = [*self.real, *(x for pair in self.pairs for x in pair)]
        self.A = f.numbered("A", len(self.real))
        self.B, self.C = f.numbered("B", pairs), f.numbered("C", pairs)
        self.weights = [*self.A, *(x for both in zip(self.B, self.C, strict=True) for x in both)]
        self.t, j = f("t"), f("j")
        self.basis = [(s * self.t).exp() for s in self.real]
        for alpha, omega in self.pairs:
            angle, decay = omega * self.t, (alpha * self.t).exp()
            self.basis += [decay * angle.cos(), decay * angle.sin()]
        self.initial = []
        for i in range(n):
            powers = [s**i for s in self.real]
            for alpha, omega in self.pairs:
                upper, lower = (alpha + j * omega) ** i, (alpha - j * omega) ** i
                powers += [(upper + lower) / 2, (upper - lower) * j / -2]
            self.initial.append(dot(self.weights, powers))
        self.size = product(
            [*self.A, *(b * b + c * c for b, c in zip(self.B, self.C, strict=True))]
        )


def real_forms(f: Symbols) -> Iterator[RealForm]:
    return (RealForm(f, n, pairs) for n in ORDERS for pairs in range(n // 2 + 1))


def modal_solution(test: EvidenceRecorder, f: Symbols) -> None:
    t = f("t")
    for s, c in systems(f):
        weights = theory.modal_coefficients(s, c)
        derivatives = [modal_sum(weights, s, t)]
        for _ in s:
            derivatives.append(derivatives[-1].diff(t))
        equation = dot(theory.characteristic_polynomial(s), derivatives[::-1])
        starts = [dot(row, weights) for row in theory.vandermonde_matrix(s)]
        test.identity(f"the sum of the modes solves the equation, {ALL_N}", equation, 0)
        test.identity(f"it has the initial values c, {ALL_N}", starts, c)
        test.identity(
            f"`transient` is that sum, and its derivative has the terms s_k A_k e^(s_k t), {ALL_N}",
            [theory.transient(s, c, t), theory.transient(s, c, t, 1), derivatives[1]],
            [derivatives[0], derivatives[1], modal_sum(weights, s, t, 1)],
        )
    test.every_n("the A_k, and no other factors, give the initial values c", "amplitudes")
    test.every_n("each mode solves the equation", "modes_solve_the_equation")


def real_solution(test: EvidenceRecorder, f: Symbols) -> None:
    j = f("j")
    for form in real_forms(f):
        found = theory.real_modal_coefficients(*form.roots, form.initial)
        test.identity(
            f"`real_modal_coefficients` solves the equations for the constants, {ALL_FORMS}",
            found,
            [form.A, form.B, form.C],
        )
        derivatives = [dot(form.weights, form.basis)]
        for _ in form.initial:
            derivatives.append(derivatives[-1].diff(form.t))
        roots = [*form.real, *(a + j * w * side for a, w in form.pairs for side in (1, -1))]
        equation = dot(theory.characteristic_polynomial(roots), derivatives[::-1])
        test.identity(f"the real form solves the equation, {ALL_FORMS}", equation, 0)
        slopes = [s * a for s, a in zip(form.real, form.A, strict=True)]
        for (alpha, omega), b, c in zip(form.pairs, form.B, form.C, strict=True):
            slopes += [c * omega + b * alpha, c * alpha - b * omega]
        test.identity(
            f"x' has the printed form, {ALL_FORMS}", derivatives[1], dot(slopes, form.basis)
        )


def explicit_coefficients(roots: Sequence[Any], c: Sequence[Any], side: int) -> list[Any]:
    """The papers' explicit A_k, over the product of `side` (s_k - s_v)."""
    found = []
    for k, root in enumerate(roots):
        rest = others(roots, k)
        signed = [phi * (-1) ** r for r, phi in enumerate(theory.symmetric_functions(rest))]
        found.append(dot(signed, c[::-1]) / product((root - s) * side for s in rest))
    return found


def printed_coefficients(test: EvidenceRecorder, f: Symbols) -> None:
    for s, c in systems(f):
        what = f"A_k over prod(s_v - s_k), for {'odd' if len(s) % 2 else 'even'} n"
        test.identity(what, explicit_coefficients(s, c, -1), theory.modal_coefficients(s, c))


def corrected_coefficients(test: EvidenceRecorder, f: Symbols) -> None:
    for s, c in systems(f):
        what = f"A_k over prod(s_k - s_v), {ALL_N}"
        test.identity(what, explicit_coefficients(s, c, 1), theory.modal_coefficients(s, c))
    test.every_n("the same", "amplitudes")


def residues(test: EvidenceRecorder, f: Symbols) -> None:
    z = f("z")
    for s, c in systems(f):
        top, bottom = theory.laplace_transform(theory.characteristic_polynomial(s), c)
        weights, slope = theory.modal_coefficients(s, c), horner(bottom, z).diff(z)
        fractions = total(a / (z - root) for a, root in zip(weights, s, strict=True))
        at_roots = [horner(top, root) for root in s]
        test.identity(
            f"L/M is the sum of A_k/(s - s_k), {ALL_N}",
            horner(top, z) / horner(bottom, z),
            fractions,
        )
        test.identity(
            f"A_k = L(s_k)/M'(s_k), and `mode_numerators` is L(s_k), {ALL_N}",
            [weights, theory.mode_numerators(s, c)],
            [[x / slope.at((z, root)) for x, root in zip(at_roots, s, strict=True)], at_roots],
        )
    test.every_n("A_k = L(s_k)/M'(s_k)", "amplitudes", "amplitudes_are_residues")
    test.every_n("L/M is the sum of A_k/(s - s_k)", "partial_fractions")


def transform(test: EvidenceRecorder, f: Symbols) -> None:
    for a, c in equations(f):
        printed = [total(a[i] * c[k - i] for i in range(k + 1)) for k in range(len(c))]
        test.identity(
            f"L = c1 s^(n-1) + (c2 + a1 c1) s^(n-2) + ..., {ALL_N}",
            theory.laplace_transform(a, c),
            [printed, a],
        )
    test.include(residues)


def resultant(test: EvidenceRecorder, f: Symbols) -> None:
    for n in ORDERS:
        roots, top = f.numbered("s", n), f.numbered("d", n)
        a = [f("1"), *f.numbered("a", n)]
        # Expanding in the coefficients first is much faster than in the roots.
        found = theory.resultant(a, theory.initial_values(a, top))
        vieta = zip(a[1:], theory.characteristic_polynomial(roots)[1:], strict=True)
        test.identity(
            f"Sylvester's determinant of M and L is the product of the L(s_k), {ALL_N}",
            found.at(*vieta),
            product(horner(top, s) for s in roots),
        )
    test.every_n("the same", "resultant")
    test.every_n("it is zero exactly at a common root", "resultant_is_zero_at_a_common_root")
    test.every_n("and so exactly when a mode vanishes", "resultant_is_zero_when_a_mode_vanishes")


def sensitivity(test: EvidenceRecorder, f: Symbols) -> None:
    t = f("t")
    for s, c in systems(f):
        # x is symmetric in the roots, so the first stands for all.
        top = theory.mode_numerators(s, c)[0]
        response = theory.basis_responses([*s, s[0]], t)[-1]
        test.identity(
            f"dx/ds_k = L(s_k) h_k and dx'/ds_k = L(s_k) h_k', {ALL_N}",
            [theory.transient(s, c, t, order).diff(s[0]) for order in (0, 1)],
            [top * response, top * theory.stationarity_residuals(s, t)[0]],
        )
    test.written_for_every_n("Sensitivity")
    test.every_n("dX/ds_k = L(s_k)/((s - s_k) M), at repeated roots too", "sensitivity")


def matrices(test: EvidenceRecorder, f: Symbols) -> None:
    for form in real_forms(f):
        d, a, big_f = theory.mode_matrices(*form.roots, form.initial)
        rows = [[x.diff(w) for w in form.weights] for x in form.initial]
        x = dot(form.weights, form.basis)
        for k, parameter in enumerate(form.parameters):
            column = [row[k] for row in d]
            test.identity(
                f"D holds the derivatives of A, B and C that keep c fixed, {ALL_FORMS}",
                [
                    dot(row, column) + c.diff(parameter)
                    for row, c in zip(rows, form.initial, strict=True)
                ],
                0,
            )
            test.identity(
                f"A t holds those of the exponentials, sines and cosines, {ALL_FORMS}",
                dot([row[k] for row in a], form.basis) * form.t,
                x.diff(parameter),
            )
        test.identity(
            f"F takes the weights of x to those of x', {ALL_FORMS}",
            dot([dot(row, form.weights) for row in big_f], form.basis),
            x.diff(form.t),
        )


def value_determinant(test: EvidenceRecorder, f: Symbols) -> None:
    tau = f("tau")
    for form in real_forms(f):
        arguments = (*form.roots, form.initial, tau)
        closed = form.size * tau ** len(form.initial) * (-1) ** len(form.pairs)
        test.identity(
            f"det(D + A tau) = (-1)^p tau^n prod A_k prod (B_k^2 + C_k^2), {ALL_FORMS}",
            [theory.value_determinant(*arguments), theory.value_condition(*arguments)],
            [closed, closed],
        )
    test.coq(f"the same in complex form, {ALL_N}", "Identities", each_order("value_determinant"))
    test.written_for_every_n("The determinants")


def first_factors(test: EvidenceRecorder, f: Symbols) -> None:
    for s, c in systems(f):
        what = f"x'(0) = c2, so tau = 0 needs c2 = 0, {ALL_N}"
        test.identity(what, theory.transient(s, c, 0, 1), c[1])
    test.include(value_determinant)


def dn_expansion(test: EvidenceRecorder, f: Symbols) -> None:
    tau = f("tau")
    for a, c in equations(f):
        n = len(c)
        rows = [
            [-a[n - 1 - i] / a[n], *(tau if k == i else -i * (k == i + 1) for k in range(1, n))]
            for i in range(1, n)
        ]
        test.identity(
            f"`dn_matrix` is the printed matrix, and `dn_value` its determinant, {ALL_N}",
            [theory.dn_matrix(a, c, tau), theory.dn_value(a, c, tau)],
            [c, rows, determinant([c, *rows])],
        )
    test.coq(f"its expansion at tau = a_(n-1)/a_n, {ALL_N}", "Identities", each_order("Dn"))
    test.every_n("its expansion in powers of tau", "Dn_expansion")


def third_order_coefficients(test: EvidenceRecorder, f: Symbols) -> None:
    printed = f(
        "(c3 - (s2 + s3) c2 + s2 s3 c1)/((s1 - s2)(s1 - s3)),"
        "(c3 - (s3 + s1) c2 + s3 s1 c1)/((s2 - s3)(s2 - s1)),"
        "(c3 - (s1 + s2) c2 + s1 s2 c1)/((s3 - s1)(s3 - s2))"
    )
    s, c, t = f("s1, s2, s3"), f("c1, c2, c3"), f("t")
    test.identity("the three coefficients", printed, theory.modal_coefficients(s, c))
    test.identity(
        "x and x' as sums of the three modes",
        [modal_sum(printed, s, t, order) for order in (0, 1)],
        [theory.transient(s, c, t, order) for order in (0, 1)],
    )


def common_root_is_the_ratio(test: EvidenceRecorder, f: Symbols) -> None:
    den, c = [1, 6, 11, 6], [1, 1, -11]
    test.equal(
        "for roots -1, -2, -3 and c = (1, 1, -11), the one common root is c2/c1",
        [-x for x in theory.common_factor(den, c)[1:]],
        theory.quotient_root(den, c),
    )
    test.coq("the same", "Counterexamples", ["common_root_is_not_the_ratio"], true=False)
