"""Matrices and state-space models, from text, lists, and NumPy's and SciPy's arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from extremal import limits
from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, entries, mask_brackets, read_reals, unbracketed
from extremal.notation.syntax import normalise
from extremal.numbers.real import Exact
from extremal.systems import blocks
from extremal.systems.matrices import Matrix, sparse_row
from extremal.systems.state_space import StateSpace
from extremal.systems.transfer import Model


def check_shape(shape: Sequence[int]) -> None:
    if len(shape) > 2:
        raise InputError(f"a matrix has two dimensions, not {len(shape)}")
    if max(shape, default=0) > limits.MAX_ORDER:
        size = " by ".join(f"{n:,}" for n in shape)
        raise InputError(f"a matrix of {size} is past the limit of {limits.MAX_ORDER} on the order")


def read_matrix(value: Any, floats: Floats) -> Matrix:
    """Nested lists, an array, or text such as `[0 1; -2 -3]`. A flat list is one row."""
    if isinstance(value, Matrix):
        return value
    if hasattr(value, "tocoo") or getattr(value, "ndim", None) == 2:
        return _from_array(value, floats)
    rows: list[Any]
    if isinstance(value, str):
        text = unbracketed(normalise(value))
        if text.startswith("["):
            rows = entries(f"[{text}]")
        else:
            marks = [-1, *(k for k, mark in enumerate(mask_brackets(text)) if mark in ";\n")]
            pieces = (text[a + 1 : b] for a, b in zip(marks, [*marks[1:], None], strict=True))
            rows = [piece for piece in pieces if piece.strip()]
    else:
        rows = entries(value.tolist() if hasattr(value, "tolist") else value)
        if rows and not any(isinstance(r, Iterable) and not isinstance(r, str) for r in rows):
            rows = [rows]
    check_shape([len(rows), len(entries(rows[0])) if rows else 0])
    return Matrix.of([read_reals(row, floats) for row in rows])


def _from_array(array: Any, floats: Floats) -> Matrix:
    check_shape(array.shape)
    height, width = (1, *array.shape)[-2:]
    if not height or not width:
        return Matrix([], 0)
    if height * width <= 100 and type(array).__name__ == "ndarray" and array.dtype == float:
        return Matrix.of([read_reals(row, floats) for row in array.tolist()])
    if hasattr(array, "tocoo"):
        stored = array.tocoo()
        places, values = (stored.row, stored.col), stored.data
    else:
        array = array.__array__()  # a numpy.matrix or a DataFrame indexes in its own way
        places = (array != 0).nonzero()
        values = array[places]
    # `tolist` gives Python's integers, which don't wrap. It would widen a shorter float's decimal.
    listed = values.tolist() if values.dtype.kind != "f" or values.itemsize == 8 else list(values)
    listed = [int(x) for x in listed] if values.dtype.kind == "b" else listed
    rows: list[dict[int, Exact]] = [{} for _ in range(height)]
    step = limits.MAX_POINTS
    numbers = (
        x for k in range(0, len(listed), step) for x in read_reals(listed[k : k + step], floats)
    )
    for i, j, number in zip(places[0].tolist(), places[1].tolist(), numbers, strict=True):
        rows[i][j] = rows[i][j] + number if j in rows[i] else number  # SciPy sums duplicates
    return Matrix([sparse_row(row.items()) for row in rows], width)


def read_state_space(
    floats: Floats, a: object, b: object, c: object, d: object, e: object = None
) -> StateSpace:
    """E x' = A x + B u, y = C x + D u. A flat B is a column, and a D of None or 0 is zero."""
    with blaming("A"):
        dynamics = read_matrix(a, floats)
        order = len(dynamics.rows)
        if isinstance(a, str) and not a.strip():  # a plain gain has the matrix []
            raise InputError("the matrix is empty")
        if dynamics.width != order:
            raise InputError(f"the matrix must be square, not {_size(dynamics)}")
    with blaming("B"):
        inputs = Matrix([{}] * order, 0) if b is None else read_matrix(b, floats)
        inputs = _as_columns(inputs, order)
        if len(inputs.rows) != order:
            raise InputError(f"the matrix needs {order} rows, as A has, not {len(inputs.rows)}")
    with blaming("C"):
        outputs = read_matrix(c, floats)
        if outputs.shape == (order, 1):
            outputs = outputs.transposed()
        if outputs.width != order:
            raise InputError(f"the matrix needs {order} columns, as A has, not {outputs.width}")
    with blaming("D"):
        direct, shape = (
            read_matrix([] if d is None else d, floats),
            (len(outputs.rows), inputs.width),
        )
        if not order and not direct.rows:
            raise InputError("the matrix is empty", "A")
        if order and direct.shape in ((0, 0), (1, 1)) and not any(direct.rows):
            direct = Matrix([{} for _ in outputs.rows], inputs.width)
        if order and shape[1] == 1:
            direct = _as_columns(direct, shape[0])
        if order and direct.shape != shape:
            raise InputError(f"the matrix must be {shape[0]} by {shape[1]}, not {_size(direct)}")
    with blaming("E"):
        descriptor = Matrix([], 0) if e is None else read_matrix(e, floats)
        if descriptor.rows:  # as in MATLAB, an empty E is the identity
            if descriptor.shape != dynamics.shape:
                raise InputError(f"the matrix must be {_size(dynamics)}, not {_size(descriptor)}")
            try:
                dynamics, inputs = (blocks.solve(descriptor, m) for m in (dynamics, inputs))
            except ZeroDivisionError:
                raise InputError(
                    "the matrix is singular; eliminate the algebraic states first, "
                    "as MATLAB's ss(sys, 'explicit') does"
                ) from None
    return StateSpace(dynamics, inputs, outputs, direct)


def started_at(model: Model, state: object, floats: Floats) -> StateSpace:
    """The model whose one input sets the state to the one given."""
    if not isinstance(model, StateSpace):
        raise InputError("a starting state needs a state-space model")
    order = model.a.width
    start = _as_columns(read_matrix(state, floats), order)
    if start.shape != (order, 1):
        count = len(start.rows) * start.width
        raise InputError(f"the state has {order} entries, as A has rows, not {count}")
    return model.started_at(start)


def _as_columns(matrix: Matrix, height: int) -> Matrix:
    return matrix.transposed() if matrix.shape == (1, height) else matrix


def _size(matrix: Matrix) -> str:
    return "{} by {}".format(*matrix.shape)
