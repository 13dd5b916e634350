"""One channel of a state-space model, as a sum over the blocks into which A decouples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import combinations, product
from typing import Any, NamedTuple

from flint import fmpq

from extremal.errors import UndecidedError
from extremal.notation.writing import exact_text
from extremal.numbers.polynomial import Polynomial, S
from extremal.numbers.precision import BASE_BITS
from extremal.numbers.rational_function import Pole, Transform, lowest_terms
from extremal.numbers.real import ONE, ZERO, Exact
from extremal.signals.exponential_polynomial import ExponentialPolynomial, Modes
from extremal.signals.partial_fractions import RationalModes
from extremal.signals.state_modes import Spectrum, StateModes, SumOfModes
from extremal.systems import blocks
from extremal.systems.matrices import Matrix
from extremal.systems.modal_form import ModalForm

LARGE_ORDER = 24  # up to here, one exact polynomial is the quickest way


class Block:
    """States that are coupled to each other and to no others. All channels share it."""

    def __init__(self, a: Matrix, states: Sequence[int]) -> None:
        self.states, self.matrix = states, a.submatrix(states)
        components = blocks.strong_components(self.matrix.rows, self.matrix.transposed().rows)
        self._diagonal = [self.matrix.submatrix(component) for component in components]

    @cached_property
    def _characteristics(self) -> list[Polynomial]:
        return [blocks.characteristic(matrix) for matrix in self._diagonal]

    @cached_property
    def characteristic(self) -> Polynomial:
        return _sum([_Unreduced(Polynomial(), p) for p in self._characteristics]).denominator

    @cached_property
    def factors(self) -> Counter[tuple[Exact, ...]]:
        """Each irreducible factor of a rational block, by its coefficients, and how often."""
        found: Counter[tuple[Exact, ...]] = Counter()
        for polynomial in self._characteristics:
            factors = polynomial.irreducible_factors()
            found.update({tuple(f.coefficients): count for f, count in factors})
        return found

    @cached_property
    def _krylov(self) -> tuple[blocks.Krylov, blocks.Krylov] | None:
        if len(self.states) <= 4 or not self.matrix.is_rational:
            return None
        a = blocks.rational_matrix(self.matrix)
        return blocks.Krylov(a.transpose()), blocks.Krylov(a)

    def markov_parameters(self, b: Sequence[Exact], c: Sequence[Exact]) -> list[Exact]:
        if self._krylov is None or not Matrix.of([b, c]).is_rational:
            return blocks.markov_parameters(self.matrix, b, c)
        # As (c A^i)(A^j b), whose numbers are half as long as those of A^(i + j) b.
        rows, columns = self._krylov[0].of(c), self._krylov[1].of(b)
        pairs = ((rows[k // 2], columns[k - k // 2]) for k in range(len(b)))
        return [fmpq((x.transpose() * y)[0, 0], p * q) for (x, p), (y, q) in pairs]

    @cached_property
    def spectrum(self) -> Spectrum | None:
        """The eigenvalues from floats, if a polynomial would be large and they can be proved."""
        if max(matrix.width for matrix in self._diagonal) > LARGE_ORDER:
            with suppress(UndecidedError):
                return Spectrum(blocks.rational_matrix(self.matrix))
        return None


class _Unreduced(NamedTuple):
    numerator: Polynomial
    denominator: Polynomial


def _sum(parts: Sequence[_Unreduced]) -> _Unreduced:
    """Over the product of the denominators, so that a pole of two blocks counts twice."""
    if len(parts) == 1:
        return parts[0]
    (a, b), (c, d) = _sum(parts[: len(parts) // 2]), _sum(parts[len(parts) // 2 :])
    return _Unreduced(a * d + c * b, b * d)


class Realization:
    """c (sI - A)^-1 b + d."""

    def __init__(
        self, a: Matrix, parts: Sequence[Block], b: Sequence[Exact], c: Sequence[Exact], d: Exact
    ) -> None:
        self.a, self.b, self.c, self.d = a, b, c, d
        self._blocks = parts
        self._fractions: dict[Block, _Unreduced] = {}

    @property
    def order(self) -> int:
        return self.a.width

    @cached_property
    def is_large(self) -> bool:
        """Whether to work from the modes. Factors are then compared, so they must be rational."""
        if self.order <= LARGE_ORDER:
            return False
        return self.a.is_rational and Matrix.of([[*self.b, *self.c, self.d]]).is_rational

    @cached_property
    def height_bits(self) -> int:
        """About that of the coefficients of the transfer function."""
        vectors = Matrix.of([[*self.b, *self.c, self.d]])
        return self.order * blocks.height_bits(self.a) + 2 * blocks.height_bits(vectors)

    def describe(self) -> dict[str, Any]:
        """The matrices, with A row after row."""
        a = [entry for row in self.a.dense() for entry in row]
        lists = {"ss_a": a, "ss_b": self.b, "ss_c": self.c}
        keys = {key: [exact_text(x) if x else "0" for x in xs] for key, xs in lists.items()}
        return {**keys, "ss_d": exact_text(self.d)}

    def _vectors(self, block: Block) -> tuple[list[Exact], list[Exact]]:
        return [self.b[i] for i in block.states], [self.c[i] for i in block.states]

    def _fraction(self, block: Block) -> _Unreduced:
        if block not in self._fractions:
            # c (sI - A)^-1 b is the sum of c A^k b / s^(k+1), and times det(sI - A) a polynomial.
            series = Polynomial(block.markov_parameters(*self._vectors(block))[::-1])
            numerator = (block.characteristic * series).times_power(-len(block.states))
            self._fractions[block] = _Unreduced(numerator, block.characteristic)
        return self._fractions[block]

    @cached_property
    def fraction(self) -> _Unreduced:
        """The transfer function over det(sI - A)."""
        direct = _Unreduced(Polynomial([self.d]), Polynomial([1]))
        return _sum([direct, *map(self._fraction, self._blocks)])

    def transform(self) -> Transform:
        return _reduced(self.fraction, self._blocks)

    def modal_form(self, integrated: bool) -> ModalForm:
        """The response to a unit step if `integrated`, and else c exp(At) b."""
        found = {block: self._from_eigenvalues(block, integrated) for block in self._blocks}
        form = self._assembled({b: modes for b, modes in found.items() if modes}, integrated)
        # Balls can't show that two blocks share a pole, but their factors do.
        form = form or self._assembled({}, integrated)
        assert form is not None
        return form

    def _from_eigenvalues(self, block: Block, integrated: bool) -> Modes | None:
        b, c = self._vectors(block)
        if block.spectrum is None:
            return None
        if not (any(b) and any(c)):
            return SumOfModes([])

        def transform() -> Transform:
            numerator, denominator = self._fraction(block)
            return Transform(numerator, denominator * S**integrated, ())

        with suppress(UndecidedError):
            column, row = (blocks.rational_matrix(Matrix.of([vector])) for vector in (b, c))
            return StateModes(block.spectrum, (column.transpose(), row), integrated, transform)
        return None

    def _assembled(self, in_balls: dict[Block, Modes], integrated: bool) -> ModalForm | None:
        parts, cancelled = list(in_balls.values()), list[Pole]()
        poles = [pole for part in parts for pole in part.poles]
        for block, part in in_balls.items():
            cancelled += block.spectrum.poles if block.spectrum and not part.poles else ()
        for group in _sharing_factors([block for block in self._blocks if block not in in_balls]):
            reduced = _reduced(_sum([self._fraction(block) for block in group]), group)
            poles += reduced.poles
            cancelled += reduced.cancelled
            parts.append(RationalModes(reduced.over_s() if integrated else reduced))
        if in_balls:
            balls = [[pole.root.ball(BASE_BITS) for pole in part.poles] for part in parts]
            if any(z.overlaps(w) for pair in combinations(balls, 2) for z, w in product(*pair)):
                return None
        modes = SumOfModes(parts, self.d if integrated else ZERO)
        return ModalForm(ExponentialPolynomial.of_modes(modes), poles, cancelled)


def _reduced(fraction: _Unreduced, group: Sequence[Block]) -> Transform:
    factors: Counter[tuple[Exact, ...]] = Counter()
    for block in group:
        factors.update(block.factors)
    listed = [(Polynomial(coefficients), count) for coefficients, count in factors.items()]
    return lowest_terms(*fraction, factors=listed)


def _sharing_factors(parts: Sequence[Block]) -> list[list[Block]]:
    """The blocks in groups, so that no two groups share an eigenvalue."""
    first: dict[tuple[Exact, ...], int] = {}
    links = [{first.setdefault(f, k): ONE for f in block.factors} for k, block in enumerate(parts)]
    groups = blocks.connected_components(Matrix(links, len(parts)))
    return [[parts[k] for k in group] for group in groups]
