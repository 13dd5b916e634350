"""State-space models, and their channels as exact transfer functions."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from extremal.errors import InputError, blaming
from extremal.notation.reading import Floats
from extremal.numbers.real import Exact
from extremal.systems import blocks
from extremal.systems.matrices import Matrix, read_matrix
from extremal.systems.realization import Block, Realization
from extremal.systems.transfer import TransferFunction, realized


@dataclass(frozen=True)
class StateSpace:
    """x' = A x + B u, or x(k + 1) = A x + B u with a sample time, and y = C x + D u."""

    a: Matrix
    b: Matrix
    c: Matrix
    d: Matrix
    dt: Exact | None = None
    _blocks: list[Block] = field(default_factory=list)  # those of A, which the channels share

    @property
    def shape(self) -> tuple[int, int]:
        """How many outputs and inputs it has."""
        return self.d.shape

    def started_at(self, state: object, floats: Floats) -> StateSpace:
        """The model whose one input sets the state: its transfer function is C (sI - A)^-1 x0."""
        start = _as_columns(read_matrix(state, floats), self.a.width)
        if start.shape != (self.a.width, 1):
            count = len(start.rows) * start.width
            raise InputError(f"the state has {self.a.width} entries, as A has rows, not {count}")
        return replace(self, b=start, d=Matrix([{} for _ in self.c.rows], 1))

    def channel(self, output: int, source: int) -> TransferFunction:
        """C (sI - A)^-1 B + D from one input to one output, counted from 0."""
        if not self._blocks:
            self._blocks.extend(Block(self.a, part) for part in blocks.connected_components(self.a))
        b = [self.b[i, source] for i in range(self.a.width)]
        c = [self.c[output, j] for j in range(self.a.width)]
        return realized(Realization(self.a, self._blocks, b, c, self.d[output, source]), self.dt)


def read_state_space(
    a: object, b: object, c: object, d: object, floats: Floats, e: object = None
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


def _as_columns(matrix: Matrix, height: int) -> Matrix:
    return matrix.transposed() if matrix.shape == (1, height) else matrix


def _size(matrix: Matrix) -> str:
    return "{} by {}".format(*matrix.shape)
