"""Large models by their modes, against the same systems as one exact polynomial."""

import json
import pickle
import sys
import time
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq
from scipy import io, sparse
from scipy.linalg import block_diag

from extremal import analyze, residue, step, step_info
from extremal.cli import channels
from extremal.cli.main import main
from extremal.readers.system import read_described, read_system
from extremal.signals.state_modes import Spectrum
from extremal.systems import blocks, realization, transfer
from extremal.systems.matrices import Matrix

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


def test_the_stationary_points_need_no_characteristic_polynomial(monkeypatch):
    a, b, _, _ = chain(13)
    c = b  # the speed of the mass that is pushed
    exact = step(read_described(read_system((a, b, c, 0)).describe()), 12, until=40).to_json()
    monkeypatch.setattr(transfer, "_MAX_LISTED_ORDER", 2)
    monkeypatch.setattr(blocks, "characteristic", None)
    listed = step((a, b, c, 0), 12, until=40).to_json()["stationary"]
    assert listed and agree(listed, exact["stationary"])
    constant = step((a, 0 * b, c, 3), 12, until=40)
    assert (constant.status, constant.stationary) == ("certified", None)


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
        channels.progress.report("eigenvalues", 0.6)
        for _ in range(600):
            if "40%" in (shown := shown + capsys.readouterr().err) and "eigenvalues" in shown:
                break
            time.sleep(0.05)
    assert "40%" in shown and "eigenvalues" in shown


def test_a_block_with_very_long_entries_still_shows_each_factor():
    # Blocks are found to share a pole by their factors, so those must be irreducible.
    far = 2 + fmpq(1, 10**20000)
    block = realization.Block(Matrix.of([[fmpq(0), fmpq(1)], [-far, -far - 1]]), [0, 1])
    assert block.factors == {(1, 1): 1, (far, 1): 1}
