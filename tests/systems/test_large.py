"""Large models by their modes, against the same systems as one exact polynomial."""

import json
import pickle
import random
import sys
import time
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, arb_mat, fmpq, fmpq_mat
from scipy import io, sparse
from scipy.linalg import block_diag

from extremal import analyze, residue, step, step_info
from extremal.cli import channels
from extremal.cli.main import main
from extremal.errors import UndecidedError
from extremal.numbers.precision import working_precision
from extremal.numbers.real import ball, is_zero
from extremal.signals.eigensystem import Diagonalization, _norm, _real_form
from extremal.signals.state_modes import Spectrum, StateModes
from extremal.systems import blocks, realization
from extremal.systems.conversion import read_described, read_system

WAVE, JORDAN = [[0, 1], [-5, -1]], [[-1, 1], [0, -1]]
DENSE = [[-4, 1, 2, 1], [-3, -2, 1, 1], [1, -2, -3, 1], [1, 1, -1, -6]]
EQUAL_DECAYS = [[0, 0, 1, 0], [0, 0, 0, 1], [-5, 1, -1, 0], [1, -9, 0, -1]]
SYMMETRIC = [[-3, 1, 1], [1, -4, 2], [1, 2, -4]]
MODELS = {
    "decoupled": (block_diag(WAVE, -2, JORDAN), [1, 2, -1, 1, 3], [1, 0, 2, 1, 1], 1),
    "twins": (block_diag(WAVE, -1, WAVE, JORDAN), [1] * 7, [1, 0, 2, 3, 1, 1, 1], 0),
    "twins that cancel": (block_diag(WAVE, WAVE, -1), [0, 1, 0, 1, 1], [1, 0, -1, 0, 1], 0),
    "dense": (block_diag(DENSE, WAVE), [1, 0, 2, 1, 0, 1], [1, 1, 0, -1, 3, 0], -1),
    "dense twins": (block_diag(DENSE, DENSE), [1, 0, 0, 0] * 2, [0, 1, 0, 0, 2, 0, 0, 0], 0),
    "dense, not driven": (block_diag(DENSE, -1), [0, 0, 0, 0, 1], [1] * 5, 0),
    "a hidden mode": (SYMMETRIC, [1, 1, 1], [1, 2, 3], 0),
    "equal decays": (EQUAL_DECAYS, [0, 0, 1, 0], [0, 1, 0, 0], 0),
    "no final value": (EQUAL_DECAYS, [0, 0, 1, 0], [0, 0, 1, 0], 0),
    "an integrator": (block_diag(DENSE, 0), [1] * 5, [1] * 5, 0),
    "undamped": ([[0, 1, 1], [-1, 0, 2], [-1, -2, 0]], [1, 0, 0], [0, 1, 0], 0),
}


def agree(ours, exact):
    if isinstance(exact, dict) and exact.keys() == {"lo", "hi"}:
        return float(ours["lo"]) == pytest.approx(float(exact["lo"]), rel=1e-11, abs=1e-14)
    if isinstance(exact, dict):
        return all(agree(ours[key], value) for key, value in exact.items())
    if isinstance(exact, list):
        return len(ours) == len(exact) and all(map(agree, ours, exact))
    return ours == exact


@pytest.mark.parametrize("name", MODELS)
def test_the_modes_give_what_the_polynomial_gives(name, monkeypatch):
    a, b, c, d = MODELS[name]
    analyses = [
        lambda: step((a, b, c, d), 14, integrals=name == "dense"),
        lambda: analyze(system=(a, b, c, 0), initial=b, until=2, digits=14),
        lambda: residue((a, b, c, d), digits=14),
    ]
    exact = [each().to_json() for each in analyses]
    monkeypatch.setattr(realization, "LARGE_ORDER", 2)
    assert read_system((a, b, c, d)).realization is not None
    for each, expected in zip(analyses, exact, strict=True):
        assert agree(each().to_json(), expected)


def chain(masses):
    links = np.eye(masses) - np.eye(masses, k=-1)
    stiffness = links.T @ np.diag(np.linspace(1, 2, masses)) @ links
    a = np.block([[0 * links, np.eye(masses)], [-stiffness, -stiffness / 7 - np.eye(masses) / 3]])
    return a, np.eye(2 * masses)[-1], np.eye(2 * masses)[masses - 1], 0


def test_a_coupled_model_needs_no_characteristic_polynomial(monkeypatch):
    expected = step_info(read_described(read_system(chain(13)).describe()), 12)
    with monkeypatch.context() as patch:
        patch.setattr(blocks, "characteristic", None)
        patch.setattr(Spectrum, "exact_roots", None)
        info = step_info(chain(13), 12)
    assert all(info[name].overlaps(value) for name, value in expected.items())
    assert pickle.loads(pickle.dumps(info)).problem == info.problem == expected.problem


@pytest.mark.slow
def test_the_largest_order():
    model = (sparse.diags(-1.0 - np.arange(500)), np.ones(500), np.ones(500), 0)
    result = step(model, 6)
    final = sum(Fraction(1, k) for k in range(1, 501))
    assert result.status == "certified" and final in result.metrics["SteadyStateValue"]
    assert read_described(result.problem).describe().items() <= result.problem.items()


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
    residual = arb_mat(basis * form * basis.inv()) * vectors - vectors * _real_form(guesses, 4)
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


@pytest.fixture
def two_by_two(tmp_path):
    io.savemat(tmp_path / "m.mat", {"A": -np.eye(2), "B": np.eye(2), "C": [[1, 2], [3, 4]]})
    return str(tmp_path / "m.mat")


def test_each_channel_is_reported(two_by_two, capsys):
    assert main(["step", two_by_two, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["channels"]
    finals = [(c["output"], c["input"], c["metrics"]["SteadyStateValue"]["lo"]) for c in found]
    assert finals == [(1, 1, "1"), (1, 2, "2"), (2, 1, "3"), (2, 2, "4")]
    assert main(["step", two_by_two, "--input", "2", "--output", "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["metrics"] == found[1]["metrics"]
    assert main(["analyze", two_by_two, "--initial", "1 1"]) == main(["residue", two_by_two]) == 0
    assert capsys.readouterr().out.count("utput 2\n===") == 3


def test_a_terminal_shows_progress(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(channels, "_QUIET_SECONDS", 0)
    shown = ""
    with channels.progress_bar(4) as advance:
        advance()
        channels.progress.report("eigenvalues")
        for _ in range(600):
            if "1/4" in (shown := shown + capsys.readouterr().err) and "eigenvalues" in shown:
                break
            time.sleep(0.05)
    assert "1/4" in shown and "eigenvalues" in shown
