"""The bounds on eigenvalues and residues, from poor guesses and where they are tight."""

import random

import numpy as np
import pytest
from flint import acb, acb_mat, arb, arb_mat, fmpq, fmpq_mat

from extremal.errors import UndecidedError
from extremal.numbers.complex import Complex
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.precision import working_precision
from extremal.numbers.rational_function import lowest_terms
from extremal.numbers.real import ball, is_zero
from extremal.signals.eigensystem import Diagonalization, _norm, _residual
from extremal.signals.state_modes import Spectrum, StateModes, SumOfModes

EQUAL_DECAYS = [[0, 0, 1, 0], [0, 0, 0, 1], [-5, 1, -1, 0], [1, -9, 0, -1]]
SYMMETRIC = [[-3, 1, 1], [1, -4, 2], [1, 2, -4]]
IDENTITY = [[1, 0], [0, 1]]


def rough_diagonalization(seed, noise):
    """A matrix with known modes, and a proof from values and vectors that are off by `noise`."""
    draw = random.Random(seed)
    values = [acb(-1, 2), acb(-3), acb(1)]
    basis = fmpq_mat(4, 4, [draw.randint(-2, 2) + 7 * (k % 5 == 0) for k in range(16)])
    form = fmpq_mat([[-1, 2, 0, 0], [-2, -1, 0, 0], [0, 0, -3, 0], [0, 0, 0, 1]])

    def shaken(matrix, size):
        return (
            arb_mat(matrix) + arb_mat(4, 4, [draw.uniform(-size, size) for _ in range(16)])
        ).mid()

    guesses = [(z + draw.uniform(-noise, noise)).mid() for z in values]
    vectors, inverse = shaken(basis, noise), shaken(basis.inv(), 0.01)
    residual = _residual(arb_mat(basis * form * basis.inv()), guesses, vectors)
    return values, basis, Diagonalization(guesses, vectors, inverse, _norm(residual))


@pytest.mark.parametrize("noise", [1e-2, 1e-9])
def test_poor_guesses_still_enclose_the_modes(noise):
    with working_precision(200):
        for seed in range(10):
            values, basis, proof = rough_diagonalization(seed, noise)
            assert all(acb(z).contains(w) for z, w in zip(proof.eigenvalues(), values, strict=True))
            b, c = basis * fmpq_mat(4, 1, [1, 2, 3, 4]), fmpq_mat(1, 4, [5, 6, 7, 8]) * basis.inv()
            found = proof.residues(arb_mat(b), arb_mat(c))
            exact = [acb(5, 6) * acb(1, -2) / 2, 21, 32]
            assert all(acb(z).contains(w) for z, w in zip(found, exact, strict=True))


def diagonalization(values, vectors, inverse, residual):
    return Diagonalization([*map(acb, values)], arb_mat(vectors), arb_mat(inverse), arb(residual))


def test_the_radius_pays_for_a_poor_inverse():
    # A = [1], guessed as 0.
    assert diagonalization([0], [[1]], [[0.125]], 1).eigenvalues()[0].contains(1)
    with pytest.raises(UndecidedError):
        diagonalization([0], [[1]], [[-1]], 1)


@pytest.mark.parametrize("values", [[0, 1], [0.5j], [-8j]])
def test_discs_that_may_meet_prove_nothing(values):
    with pytest.raises(UndecidedError):
        diagonalization(values, [[1, 0], [0, 1]], [[1, 0], [0, 1]], 0.25)


def test_a_solution_that_converges_slowly_is_enclosed():
    proof = diagonalization([0, 1], [[1, 0], [0, 1]], [[0.5, 0], [0, 0.5]], 0)
    assert all(r.contains(1) for r in proof.residues(arb_mat([[1], [1]]), arb_mat([[1, 1]])))


def test_an_exact_tie_between_eigenvalues_is_decided():
    spectrum = Spectrum(fmpq_mat(EQUAL_DECAYS))
    assert all(is_zero(pole.root.exact.real + fmpq(1, 2)) for pole in spectrum.poles)
    assert ball(spectrum.poles[0].root.exact.imag, 700).rel_accuracy_bits() >= 690


def test_a_residue_that_may_be_zero_is_left_to_algebra():
    vectors = fmpq_mat(3, 1, [1, 1, 1]), fmpq_mat(1, 3, [1, 2, 3])
    with pytest.raises(UndecidedError):
        StateModes(Spectrum(fmpq_mat(SYMMETRIC)), vectors, False, None)


def proved(matrix, values, basis):
    """The proof for basis * matrix / basis, from the basis as the vectors."""
    basis = arb_mat(basis)
    residual = _residual(basis * arb_mat(matrix) * basis.inv(), [*map(acb, values)], basis)
    return diagonalization(values, basis, basis.inv().mid(), _norm(residual))


def test_the_norm_is_the_largest_sum_of_absolute_values():
    assert _norm(arb_mat([[1, -2], [0, 1]])) == 3
    assert _norm(arb_mat([[arb(1, 1)]])) >= 2


def test_the_residual_of_exact_vectors_is_zero():
    basis, form = arb_mat([[1, 2, 0], [0, 1, 3], [0, 0, 1]]), [[-1, 2, 0], [-2, -1, 0], [0, 0, 5]]
    residual = _residual(basis * arb_mat(form) * basis.inv(), [acb(-1, 2), acb(5)], basis)
    assert _norm(residual) < 1e-12


def test_the_radius_bounds_the_perturbation_in_complex_coordinates():
    matrix, pair = [[1, 8], [-7, 0]], acb_mat([[1, 1], [1j, -1j]])
    rest = pair.inv() * acb_mat(matrix) * pair - acb_mat([[8j, 0], [0, -8j]])
    assert all(sum(map(abs, row)) < proved(matrix, [8j], IDENTITY).radius for row in rest.tolist())


@pytest.mark.parametrize("error", [1, 1j])
def test_a_pair_is_enclosed_in_both_directions(error):
    z = 16j + error
    (found,) = proved([[z.real, z.imag], [-z.imag, z.real]], [16j], IDENTITY).eigenvalues()
    assert found.contains(acb(z))


@pytest.mark.parametrize(("gap", "left", "right"), [(1, 1, 1), (2**-9, 2**9, 2**9)])
def test_a_residue_that_is_all_perturbation_is_enclosed(gap, left, right):
    # The channel is left right e/(s (s - gap)), and the guess takes e as 0.
    e = gap / 16
    proof = proved([[0, e], [0, gap]], [0, gap], IDENTITY)
    found = proof.residues(arb_mat([[0], [right]]), arb_mat([[left, 0]]))
    assert found[0].contains(-left * right / 16) and found[1].contains(left * right / 16)
    # The resolvents on the circle of radius gap/2 can differ by this much.
    allowed = gap / 2 * (1 / (gap / 2 - proof.radius) - 2 / gap) * 2 * left * right
    assert found[0].rad() > allowed


@pytest.mark.parametrize(("c", "exact"), [([1, 0, 0], -1j / 16), ([0, 1, 0], 1 / 16)])
def test_a_complex_residue_that_is_all_perturbation_is_enclosed(c, exact):
    # c (sI - L)^-1 [0; 1] has the residue c [-i; 1]/2 at 8i, and the last state adds 1/(8i).
    proof = proved([[0, 8, 0], [-8, 0, 0.5], [0, 0, 0]], [8j, 0], np.eye(3).tolist())
    found = proof.residues(arb_mat([[0], [0], [2]]), arb_mat([c]))
    assert found[0].contains(acb(exact / 1j))


def test_the_error_of_a_solution_grows_with_the_inverse():
    proof = diagonalization([0], [[2**-9]], [[2**8]], 0)
    assert proof.residues(arb_mat([[1]]), arb_mat([[1]]))[0].contains(1)


def test_an_eigenvalue_on_the_axis_is_left_to_algebra():
    with pytest.raises(UndecidedError):
        Spectrum(fmpq_mat([[0, 1, 1], [-1, 0, 2], [-1, -2, 0]]))


def test_states_of_very_different_scales():
    scales = [fmpq(10) ** (4 * k) for k in range(3)]
    rows = [[x * scales[i] / scales[j] for j, x in enumerate(r)] for i, r in enumerate(SYMMETRIC)]
    plain, scaled = (Spectrum(fmpq_mat(m)).balls(128) for m in (SYMMETRIC, rows))
    assert all(any(z.overlaps(w) for w in plain) and z.rel_accuracy_bits() > 128 for z in scaled)


def test_each_eigenvalue_is_matched_with_its_own_factor():
    poles = Spectrum(fmpq_mat([[-3, 1], [1, -3]])).poles
    assert all(pole.root.ball(0).contains(-acb(pole.root.factor[0])) for pole in poles)
    assert {pole.root.factor[0] for pole in poles} == {2, 4}


def test_a_tiny_residue_is_given_apart_from_zero():
    tiny = fmpq(1, 2**300)
    vectors = fmpq_mat(3, 1, [1, 1 + tiny, 1]), fmpq_mat(1, 3, [1, 2, 3])
    modes = StateModes(Spectrum(fmpq_mat(SYMMETRIC)), vectors, False, None)
    assert not any(term.weights[0].contains(0) for term in modes.terms(64))


@pytest.mark.parametrize("integrated", [False, True])
def test_the_modes_of_a_wave(integrated):
    """1/(s^2 + 2s + 5) has the residue -i/4 at -1 + 2i."""
    vectors = fmpq_mat(2, 1, [0, 1]), fmpq_mat(1, 2, [1, 0])
    exact = lowest_terms(Polynomial([1]), Polynomial([5, 2, 1]).times_power(int(integrated)))
    modes = StateModes(Spectrum(fmpq_mat([[0, 1], [-5, -2]])), vectors, integrated, lambda: exact)
    residue = Complex(fmpq(-1, 10), fmpq(1, 20)) if integrated else Complex(fmpq(0), fmpq(-1, 4))
    (term,), (weight,) = modes.terms(128), modes.exact_weights(modes.poles[0])
    with working_precision(400):
        assert term.weights[0].contains(2 * acb(residue.real, residue.imag))
    assert is_zero(weight.real - residue.real) and is_zero(weight.imag - residue.imag)
    whole = SumOfModes([modes], fmpq(3))
    assert whole.polynomial_part[0] == 3 + fmpq(int(integrated), 5)
    start = [3, 0, 1, -2] if integrated else [3, 1, -2, -1]
    assert [whole.derivative_at_zero(k) for k in range(4)] == start
