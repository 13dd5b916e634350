"""Models and matrices in files. Nothing is unpickled, and sizes are checked before loading."""

from __future__ import annotations

import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from io import BytesIO
from pathlib import Path
from typing import Any

from extremal import limits
from extremal.errors import InputError
from extremal.notation.reading import Floats
from extremal.readers import text_files
from extremal.readers.matrices import check_shape, read_matrix
from extremal.readers.objects import SAVING, from_variables, model_variables
from extremal.systems.transfer import Model

_NUMERIC = {"double", "single", "sparse", "logical"} | {
    f"{u}int{n}" for u in ("", "u") for n in (8, 16, 32, 64)
}
_TOO_LARGE = f"it would unpack past the limit of {limits.MAX_FILE_BYTES:,} bytes"


def read_model_file(path: Any, floats: Floats) -> Model:
    with _opened(path) as content:
        variables = _variables(content, is_model=True)
        if None in variables:
            raise InputError("it holds one matrix, and a model needs A, B and C")
        return from_variables(variables, floats)


def read_matrix_file(path: Any, floats: Floats) -> list[list[Any]]:
    """The one matrix in a file, as rows of exact numbers."""
    with _opened(path) as content:
        variables = _variables(content, is_model=False)
        if len(variables) != 1:
            raise InputError(f"it holds {len(variables)} variables, and one matrix is needed")
        return read_matrix(variables.popitem()[1], floats).dense()


@contextmanager
def _opened(path: Any) -> Iterator[bytes]:
    """The file's bytes. An InputError from the block names the file, and no argument."""
    name = os.fspath(path).lstrip(" ")
    try:
        with Path(name).expanduser().open("rb") as file:
            content = file.read(limits.MAX_FILE_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
    try:
        if len(content) > limits.MAX_FILE_BYTES:
            raise InputError(
                f"it is past the limit of {limits.MAX_FILE_BYTES:,} bytes; save only the model"
            )
        is_packed = content.startswith(b"\x1f\x8b")
        yield _unpacked(content, 31, limits.MAX_FILE_BYTES) if is_packed else content
    except InputError as error:
        advice = f"; {SAVING}" if error.argument and name.lower().endswith(".mat") else ""
        raise InputError(f"{name}: {error}{advice}") from None


def _unpacked(packed: bytes, window: int, room: int) -> bytes:
    stream = zlib.decompressobj(window)
    try:
        content = stream.decompress(packed, room + 1)
    except zlib.error as error:
        raise InputError(f"it is damaged ({error})") from None
    if len(content) > room:
        raise InputError(f"{_TOO_LARGE}; save only the model")
    if not stream.eof:
        raise InputError("it is cut short")
    return content


def _variables(content: bytes, is_model: bool) -> dict[Any, Any]:
    """A model's variables, or all, by name. The one matrix of a file with no names is None's."""
    if not content.strip():
        raise InputError("it is empty")
    if content.startswith((b"MATLAB 7.3", b"\x89HDF", b"Octave-1-")):
        raise InputError(f"version 7.3, HDF5 and Octave's binary format are not read; {SAVING}")
    if content.startswith(b"\x80"):
        raise InputError("a pickle is never loaded; use numpy.savez('model.npz', A=A, B=B, C=C)")
    if content.startswith((b"PK", b"\x93NUMPY")):
        reader = _from_numpy
    elif content.startswith(b"MATLAB") or (
        b"\0" in content[:4] and not text_files.has_mark(content)
    ):
        reader = _from_matlab
    else:
        return text_files.read_variables(content, is_model)
    try:
        return reader(content, is_model)
    except InputError:
        raise
    except Exception as error:  # the libraries raise many kinds on a damaged file
        raise InputError(f"it is damaged or cut short ({error})") from None


def _library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError("reading it needs SciPy: pip install 'extremal[models]'") from None


def _check_variable(name: str, shape: tuple[int, ...]) -> None:
    try:
        check_shape([n - (name.lower() in ("num", "den")) for n in shape])
    except InputError as error:
        raise InputError(f"{name}: {error.cause}") from None


def _from_numpy(content: bytes, is_model: bool) -> dict[Any, Any]:
    if not content.startswith(b"PK"):
        return {None: _array("the array", content)}
    with zipfile.ZipFile(BytesIO(content)) as archive:
        members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}
        if not all(member.filename.endswith(".npy") for member in members.values()):
            raise InputError("it is not a NumPy archive; save a sheet of a workbook as CSV")
        is_sparse = members.keys() >= {"format", "shape", "data"}  # of scipy.sparse.save_npz
        names = model_variables(members) if is_model and not is_sparse else list(members)
        if sum(members[name].file_size for name in names) > limits.MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)
        if is_sparse:
            return {None: _library("scipy.sparse").load_npz(BytesIO(content))}
        if is_model and not names:
            raise InputError("name the matrices, as in numpy.savez('model.npz', A=A, B=B, C=C)")
        return {name: _array(name, archive.read(members[name])) for name in names}


def _array(name: str, content: bytes) -> Any:
    npy, file = _library("numpy.lib.format"), BytesIO(content)
    is_first = npy.read_magic(file) == (1, 0)
    shape, _, kind = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)
    if kind.kind not in "biufc":
        raise InputError(
            f"{name} is not an array of numbers, and nothing is unpickled; "
            "save a sparse matrix as A.toarray()"
        )
    _check_variable(name, shape)
    return npy.read_array(BytesIO(content), allow_pickle=False)


def _from_matlab(content: bytes, is_model: bool) -> dict[Any, Any]:
    io = _library("scipy.io")
    if b"\0" not in content[:4]:
        _check_packed_sizes(content)
    try:
        listed = io.whosmat(BytesIO(content))
    except TypeError:  # an object has no shape
        listed = [(None, (), "opaque")]
    names = []
    wanted = model_variables(name for name, _, _ in listed) if is_model else []
    for name, shape, kind in listed:
        if kind in _NUMERIC and (not is_model or name in wanted):
            _check_variable(name, shape)
            names.append(name)
        elif name in wanted:
            raise InputError(f"{name} is a MATLAB {kind}, and not a matrix; {SAVING}")
    if not {name.lower() for name in names} & {"a", "den"} and is_model:
        for _, _, kind in listed:
            if kind in ("opaque", "object", "struct"):
                what = "struct" if kind == "struct" else "object"
                raise InputError(f"it holds a MATLAB {what}, which is not read; {SAVING}")
    loaded = io.loadmat(BytesIO(content), variable_names=names) if names else {}
    return {name: loaded[name] for name in names}


def _check_packed_sizes(content: bytes) -> None:
    """Walk the elements of a version 5 file, each of which may be compressed."""
    order: Any = "little" if content[126:128] == b"IM" else "big"
    position, room = 128, limits.MAX_FILE_BYTES
    while position + 8 <= len(content):
        kind, size = (int.from_bytes(content[k : k + 4], order) for k in (position, position + 4))
        position += 8 + size
        if position > len(content):
            raise InputError("it is cut short")
        if kind == 15:
            room -= len(_unpacked(content[position - size : position], 15, room))
