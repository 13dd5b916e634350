"""Model files, written by the real writers."""

import gzip
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import io, sparse

from extremal import InputError, limits
from extremal.readers.system import read_channels, read_system

SAMPLES = Path(__file__).parent / "samples"
MODEL = {
    "A": np.array([[0, 1], [-2.5, -3]]),
    "B": np.array([[0], [200]], dtype=np.uint8),
    "C": np.array([[1, 0]]),
}
EXPECTED = {"num": ["200"], "den": ["1", "3", "2.5"]}


def described(system, **keywords):
    return read_system(system, **keywords).describe()


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
@pytest.mark.parametrize("kind", [np.asarray, sparse.csc_matrix])
def test_matlab_files(tmp_path, options, kind):
    path = tmp_path / "a model.mat"
    io.savemat(path, {k: kind(m) for k, m in MODEL.items()} | {"w": np.ones(900)}, **options)
    assert described(path) == described(str(path)) == described(io.loadmat(path)) == EXPECTED


def test_a_saved_workspace(tmp_path):
    io.savemat(path := tmp_path / "all.mat", MODEL | {"c": "text", "D": 0, "d": 0.5, "k": {"x": 1}})
    assert described(path) == described(io.loadmat(path)) == EXPECTED
    assert described({"A": -1, "b": 1, "c": 1, "d": 2})["num"] == ["2", "3"]


def test_numpy_archives(tmp_path):
    path = tmp_path / "model.npz"
    np.savez_compressed(path, **MODEL, D=0, notes=np.array([{}]))
    assert described(path) == described(np.load(path)) == EXPECTED
    np.savez(path, **MODEL, E=np.array([[1, 1], [0, 2]]), dt=0.5)
    assert described(path) == described("ss([1.25 2.5; -1.25 -1.5], [-100; 100], [1 0], 0, 0.5)")
    np.savez(path, num=[0.1], den=[1, 1])
    assert described(path)["num"] != described(path, floats="decimal")["num"] == ["0.1"]


@pytest.mark.parametrize("name", ["octave_text.mat", "octave_v7.mat"])
def test_files_that_octave_wrote(name):
    assert described(SAMPLES / name) == described(([0.1], [1, 3, 2.5]))


WRITERS = {
    "dense.mtx": lambda path, m: io.mmwrite(path, m),
    "sparse.mtx": lambda path, m: io.mmwrite(path, sparse.coo_matrix(m)),
    "spaces.txt": lambda path, m: np.savetxt(path, m, header="a matrix"),
    "commas.csv": lambda path, m: np.savetxt(path, m, delimiter=",", encoding="utf-8-sig"),
    "tabs.txt": lambda path, m: np.savetxt(path, m, delimiter="\t", encoding="utf-16"),
    "packed.gz": lambda path, m: np.savetxt(path, m),
    "array.npy": np.save,
    "sparse.npz": lambda path, m: sparse.save_npz(path, sparse.csr_matrix(m)),
    "one.mat": lambda path, m: io.savemat(path, {"M": m}),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("a", [MODEL["A"], [[-2, 1], [1, -3]], [[0, 2], [-2, 0]]])
def test_one_matrix_in_a_file(tmp_path, name, a):
    WRITERS[name](tmp_path / name, np.array(a))
    rest = (MODEL["B"], MODEL["C"], 0)
    assert described((str(tmp_path / name), *rest)) == described((a, *rest))


def test_text_as_spreadsheets_and_fortran_write_it(tmp_path):
    for text in (
        '0;1\r\n"-2,5";-3\r\n;\r\n',
        "0,000;1,000\n-2,500;-3,000",
        " 0.0D+00  1.0D+00\n-2.5D+00 -3.0D+00\n",
    ):
        (tmp_path / "A.csv").write_text(text)
        assert described((tmp_path / "A.csv", MODEL["B"], MODEL["C"], 0)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",0,1\n0,0,1\n1,-2,-3\n", "no header and no index"),
        ("0,1\n-2\n", "line 2 has 1 numbers, not 2"),
        ("0,1\n(2.5),-3\n", "may be negative"),
        ("0,1\n#DIV/0!,1\n-2,-3\n", "line 2"),
        ("0;1,500\n-2;-3\n", "ambiguous"),
        ("0;1.500\n-2,5;-3\n", "ambiguous"),
        ("0 1\n0.3-100 2\n", "not one number"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n", "announces 2 entries"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 1\n", "outside"),
        ("%%MatrixMarket matrix coordinate real general\n99999999 99999999 0\n", "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 1\n", "real matrix"),
    ],
)
def test_bad_matrix_files(tmp_path, text, message):
    (tmp_path / "A.txt").write_text(text)
    with pytest.raises(InputError, match=f"^A: .*A.txt: .*{message}"):
        read_system((tmp_path / "A.txt", [0, 1], [1, 0], 0))


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"A": 1, "B": 1}, "no matrix C; save the matrices"),
        (MODEL | {"C": np.ones((1, 3))}, "C: the matrix needs 2 columns.*save the matrices"),
        (MODEL | {"E": np.ones((2, 2))}, "E: the matrix is singular"),
        (MODEL | {"E": {"x": 1}}, "E is a MATLAB struct"),
        (MODEL | {"A": MODEL["A"] * 1j}, "A: .* is not real"),
        (MODEL | {"A": MODEL["A"] * np.nan}, "A: nan is not a finite number"),
        (MODEL | {"InputDelay": 2}, "inputdelay is not read"),
        (MODEL | {"d": 0.5}, "rename d to D if that is meant"),
        (MODEL | {"ts": 4}, "rename ts to Ts if that is meant"),
        ({"sys": MODEL}, "holds a MATLAB struct"),
        (MODEL | {"A": sparse.eye(5000)}, "5,000 by 5,000 is past the limit"),
    ],
)
def test_bad_models(tmp_path, variables, message):
    io.savemat(tmp_path / "model.mat", variables)
    with pytest.raises(InputError, match=f"^system: .*model.mat: .*{message}"):
        read_channels(tmp_path / "model.mat")


def test_files_that_are_not_read(tmp_path):
    io.savemat(path := tmp_path / "model.mat", MODEL)
    for content, message in [
        (path.read_bytes()[:-9], "cut short"),
        (b"MATLAB 7.3 MAT-file".ljust(600), "7.3.*'-v7'"),
        (pickle.dumps(MODEL), "pickle is never loaded"),
        ((SAMPLES / "octave_object.mat").read_bytes(), "an object.*save the matrices"),
        (b"", "empty"),
    ]:
        path.write_bytes(content)
        with pytest.raises(InputError, match=message):
            read_system(path)
    np.savez(tmp_path / "model.npz", **MODEL | {"A": sparse.eye(2)})
    with pytest.raises(InputError, match="nothing is unpickled"):
        read_system(tmp_path / "model.npz")
    with pytest.raises(InputError, match=r"cannot read absent\.mat"):
        read_system("absent.mat")


def test_a_file_that_would_unpack_past_the_limit_is_not_loaded(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 20_000)
    large = MODEL | {"A": np.zeros((100, 100))}
    io.savemat(tmp_path / "model.mat", large, do_compression=True)
    np.savez_compressed(tmp_path / "model.npz", **large)
    (tmp_path / "model.gz").write_bytes(gzip.compress(b" " * 30_000))
    for path in tmp_path.iterdir():
        with pytest.raises(InputError, match="would unpack past the limit"):
            read_system(path)
