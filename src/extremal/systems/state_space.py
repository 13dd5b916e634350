"""State-space models, and their channels as exact transfer functions."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from extremal.numbers.real import Exact
from extremal.systems import blocks
from extremal.systems.matrices import Matrix
from extremal.systems.realization import Block, Realization
from extremal.systems.transfer import Model, TransferFunction, realized


@dataclass(frozen=True)
class StateSpace(Model):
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

    def with_sample_time(self, dt: Exact) -> StateSpace:
        return replace(self, dt=dt)

    def started_at(self, state: Matrix) -> StateSpace:
        """The model whose one input sets the state: its transfer function is C (sI - A)^-1 x0."""
        return replace(self, b=state, d=Matrix([{} for _ in self.c.rows], 1))

    def channel(self, output: int, source: int) -> TransferFunction:
        """C (sI - A)^-1 B + D from one input to one output, counted from 0."""
        if not self._blocks:
            self._blocks.extend(Block(self.a, part) for part in blocks.connected_components(self.a))
        b = [self.b[i, source] for i in range(self.a.width)]
        c = [self.c[output, j] for j in range(self.a.width)]
        return realized(Realization(self.a, self._blocks, b, c, self.d[output, source]), self.dt)
