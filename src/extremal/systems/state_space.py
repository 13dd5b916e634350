"""State-space models, converted exactly to transfer functions."""

from collections.abc import Iterable
from typing import Any

from flint import fmpq, fmpq_mat

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats, entries, mask_brackets, read_reals, unbracketed
from extremal.notation.syntax import normalise
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import ONE, ZERO, Exact
from extremal.systems.polynomials import check_bits, check_order
from extremal.systems.transfer import TransferFunction

Matrix = list[list[Exact]]
_MAX_IRRATIONAL_ORDER = 16


def read_state_space(
    a: object, b: object, c: object, d: object, floats: Floats
) -> list[list[TransferFunction]]:
    """C (sI - A)^-1 B + D, by output and then by input. A flat B is a column."""
    with blaming("A"):
        dynamics = _read_matrix(a, floats)
        order = len(dynamics)
        check_order(order)
        if any(len(row) != order for row in dynamics):
            raise InputError("the matrix must be square")
    with blaming("B"):
        inputs = _read_matrix(b, floats)
        if len(inputs) == 1 and len(inputs[0]) == order > 1:
            inputs = [[entry] for entry in inputs[0]]
        if len(inputs) != order:
            raise InputError(f"the matrix needs {order} rows, as A has, not {len(inputs)}")
    with blaming("C"):
        outputs = _read_matrix(c, floats)
        if order and (not outputs or len(outputs[0]) != order):
            raise InputError(f"the matrix needs {order} columns, as A has")
    with blaming("D"):
        direct = _read_matrix(0 if d is None else d, floats)
        if not order:
            return [[TransferFunction.constant(entry) for entry in row] for row in direct]
        if direct == [[ZERO]]:
            direct = [[ZERO] * len(inputs[0]) for _ in outputs]
        if len(direct) != len(outputs) or len(direct[0]) != len(inputs[0]):
            raise InputError(f"the matrix must be {len(outputs)} by {len(inputs[0])}")
    with blaming("A"):
        denominator = _characteristic(dynamics)

    def channel(output: int, source: int) -> TransferFunction:
        # det(sI - A + b c) = det(sI - A) (1 + c (sI - A)^-1 b)
        fed_back = [
            [entry - inputs[i][source] * outputs[output][j] for j, entry in enumerate(row)]
            for i, row in enumerate(dynamics)
        ]
        numerator = _characteristic(fed_back) + denominator.scaled(direct[output][source] - 1)
        return TransferFunction(numerator, denominator)

    return [[channel(i, j) for j in range(len(inputs[0]))] for i in range(len(outputs))]


def _read_matrix(value: Any, floats: Floats) -> Matrix:
    """Nested lists, an array, or text such as `[0 1; -2 -3]` or `[[0, 1], [-2, -3]]`."""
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
    matrix = [list(read_reals(row, floats)) for row in rows]
    if any(len(row) != len(matrix[0]) for row in matrix):
        raise InputError("the rows differ in length")
    return matrix if matrix and matrix[0] else []


def _characteristic(matrix: Matrix) -> Polynomial:
    order = len(matrix)
    rationals = [entry for row in matrix for entry in row if isinstance(entry, fmpq)]
    if len(rationals) == order**2:
        check_bits(order**2 * max(entry.height_bits() for entry in rationals))
        return Polynomial(fmpq_mat(order, order, rationals).charpoly())
    if order > _MAX_IRRATIONAL_ORDER:
        raise InputError(f"with irrational entries the limit is {_MAX_IRRATIONAL_ORDER} states")
    # Faddeev-LeVerrier: its only divisions are by whole numbers.
    descending: list[Exact] = [ONE]
    power: Matrix = [[ZERO] * order for _ in matrix]
    for k in range(1, order + 1):
        for i in range(order):
            power[i][i] += descending[-1]
        power = [
            [sum((row[m] * power[m][j] for m in range(order)), ZERO) for j in range(order)]
            for row in matrix
        ]
        descending.append(-sum((power[i][i] for i in range(order)), ZERO) / k)
    return Polynomial(descending[::-1])
