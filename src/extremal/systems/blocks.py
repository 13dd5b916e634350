"""The block structure of a sparse square matrix, and exact algebra block by block."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from extremal.errors import InputError
from extremal.numbers.polynomial import Polynomial
from extremal.numbers.real import ONE, ZERO, Exact
from extremal.signals.state_modes import characteristic_polynomial
from extremal.systems.matrices import Matrix
from extremal.systems.polynomials import check_bits

Graph = Sequence[Iterable[int]]  # the successors of each vertex
_MAX_IRRATIONAL_ORDER = 16


def reachable(graph: Graph, starts: Iterable[int]) -> set[int]:
    found = set(starts)
    waiting = list(found)
    while waiting and len(found) < len(graph):
        new = set(graph[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def strong_components(graph: Graph, reverse: Graph) -> list[list[int]]:
    """The diagonal blocks of the block triangular form. `reverse` has every edge turned."""
    left, components = set(range(len(graph))), []
    while left:
        start = [min(left)]
        components.append(sorted(reachable(graph, start) & reachable(reverse, start)))
        left.difference_update(components[-1])
    return components


def connected_components(*matrices: Matrix) -> list[list[int]]:
    """The diagonal blocks of a block diagonal form that the matrices share."""
    neighbours: list[set[int]] = [set() for _ in matrices[0].rows]
    for matrix in matrices:
        for i, row in enumerate(matrix.rows):
            neighbours[i].update(row)
            for j in row:
                neighbours[j].add(i)
    return strong_components(neighbours, neighbours)


def rational_matrix(matrix: Matrix) -> fmpq_mat:
    dense = fmpq_mat(*matrix.shape)
    for i, row in enumerate(matrix.rows):
        for j, entry in row.items():
            assert isinstance(entry, fmpq)
            dense[i, j] = entry
    return dense


def height_bits(matrix: Matrix) -> int:
    numbers = (x for row in matrix.rows for x in row.values() if isinstance(x, fmpq))
    return max((x.height_bits() for x in numbers), default=0)


def characteristic(matrix: Matrix) -> Polynomial:
    """det(sI - A)."""
    order = matrix.width
    if matrix.is_rational:
        check_bits(order**2 * height_bits(matrix))
        return characteristic_polynomial(rational_matrix(matrix))
    if order > _MAX_IRRATIONAL_ORDER:
        raise InputError(
            f"with irrational entries the limit is {_MAX_IRRATIONAL_ORDER} coupled states"
        )
    # Faddeev-LeVerrier: its only divisions are by whole numbers.
    descending: list[Exact] = [ONE]
    power: list[list[Exact]] = [[ZERO] * order for _ in range(order)]
    for k in range(1, order + 1):
        for i in range(order):
            power[i][i] += descending[-1]
        power = [
            [sum((x * power[m][j] for m, x in row.items()), ZERO) for j in range(order)]
            for row in matrix.rows
        ]
        descending.append(-sum((power[i][i] for i in range(order)), ZERO) / k)
    return Polynomial(descending[::-1])


class Krylov:
    """The vectors A^k v of a rational matrix, up to half its order, kept for other channels."""

    def __init__(self, matrix: fmpq_mat) -> None:
        # In whole numbers, so that no step pays for a greatest common divisor.
        self._matrix, self._step = matrix.numer_denom()
        self._known: dict[tuple[Exact, ...], list[tuple[fmpz_mat, fmpz]]] = {}

    def of(self, vector: Sequence[Exact]) -> list[tuple[fmpz_mat, fmpz]]:
        """Each as a column and its denominator."""
        if (key := tuple(vector)) not in self._known:
            found = [rational_matrix(Matrix.of([key])).transpose().numer_denom()]
            for _ in range(len(key) // 2):
                found.append((self._matrix * found[-1][0], self._step * found[-1][1]))
            self._known[key] = found
        return self._known[key]


def markov_parameters(matrix: Matrix, b: Sequence[Exact], c: Sequence[Exact]) -> list[Exact]:
    """c A^k b for each k below the order."""
    order = matrix.width
    found: list[Exact] = []
    state = list(b)
    for _ in range(order):
        found.append(_dot(dict(enumerate(c)), state))
        state = [_dot(line, state) for line in matrix.rows]
    return found


def _dot(row: Mapping[int, Exact], column: Sequence[Exact]) -> Exact:
    return sum((x * column[j] for j, x in row.items()), ZERO)


def solve(left: Matrix, right: Matrix) -> Matrix:
    """left^-1 right. Raises ZeroDivisionError if `left` is singular."""
    if not (left.is_rational and right.is_rational):
        raise InputError("a descriptor model needs rational entries")
    rows: list[dict[int, Exact]] = [{} for _ in left.rows]
    for block in connected_components(left):
        square = left.submatrix(block)
        check_bits(len(block) ** 3 * height_bits(square) // 16)
        columns = sorted({j for i in block for j in right.rows[i]}) or [0]
        known = rational_matrix(Matrix.of([[right[i, j] for j in columns] for i in block]))
        for i, row in zip(block, rational_matrix(square).solve(known).tolist(), strict=True):
            rows[i] = {j: x for j, x in zip(columns, row, strict=True) if x}
    return Matrix(rows, right.width)
