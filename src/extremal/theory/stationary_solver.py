"""Interval Newton proofs that a root pattern makes tau = 1 stationary.

The equations are h_k'(1) = 0, one for each distinct root: the divided difference of s e^s at all
the roots and s_k once more. The unknowns are each real root, then each pair's alpha and omega.
"""

from collections.abc import Sequence
from math import factorial

from flint import acb, arb, arb_mat, fmpq

from extremal.errors import UndecidedError
from extremal.numbers.precision import BASE_BITS, round_to_limbs, working_precision
from extremal.theory.patterns import Pattern

_GUESS_STEPS = 60
_PROOF_BITS = 2 * BASE_BITS
_RADIUS_EXPONENTS = (3, 5, 7, 10, 15, 25)


def _divided_difference(
    nodes: Sequence[acb], exponentials: Sequence[acb], counts: Sequence[int]
) -> acb:
    """The sum of the residues of s e^s / prod (s - node)^count. `exponentials` are the e^node."""
    result = acb(0)
    for k, (node, exponential) in enumerate(zip(nodes, exponentials, strict=True)):
        series = [(node + i) / factorial(i) for i in range(counts[k])]
        for j, other in enumerate(nodes):
            for _ in range(counts[j] if j != k else 0):
                previous = acb(0)
                for i, coefficient in enumerate(series):
                    previous = series[i] = (coefficient - previous) / (node - other)
        result += series[-1] * exponential
    return result


class _Equations:
    """The equations over a box. Their values are NaN if two distinct roots may meet in it."""

    def __init__(self, pattern: Pattern, box: Sequence[arb]) -> None:
        self._first = first = len(pattern.reals)
        self._counts = [*pattern.reals, *(count for count in pattern.pairs for _ in range(2))]
        self._nodes = [acb(s) for s in box[:first]]
        for alpha, omega in zip(box[first::2], box[first + 1 :: 2], strict=True):
            self._nodes += [acb(alpha, omega), acb(alpha, -omega)]
        self._exponentials = [node.exp() for node in self._nodes]
        self._representatives = [
            *range(first),
            *range(first, len(box), 2),
        ]  # no lower root of a pair

    def _with_more(self, *extra: int) -> acb:
        counts = [count + extra.count(k) for k, count in enumerate(self._counts)]
        return _divided_difference(self._nodes, self._exponentials, counts)

    def _parts(self, k: int, row: Sequence[acb]) -> list[list[arb]]:
        return [[z.real for z in row]] + [[z.imag for z in row]] * (k >= self._first)

    def values(self) -> arb_mat:
        return arb_mat(
            [row for k in self._representatives for row in self._parts(k, [self._with_more(k)])]
        )

    def jacobian(self) -> arb_mat:
        rows = []
        for k in self._representatives:
            by_node = [self._with_more(k, j) * (m + (j == k)) for j, m in enumerate(self._counts)]
            row = by_node[: self._first]
            for j in self._representatives[self._first :]:
                row += [by_node[j] + by_node[j + 1], (by_node[j] - by_node[j + 1]) * acb(0, 1)]
            rows += self._parts(k, row)
        return arb_mat(rows)


def _newton_image(pattern: Pattern, box: Sequence[arb]) -> list[arb] | None:
    """A box that holds every solution in `box`; None unless the Jacobian is regular all over it.

    If it lies inside `box`, there is exactly one solution there.
    """
    middle = [x.mid() for x in box]
    jacobian, values = _Equations(pattern, box).jacobian(), _Equations(pattern, middle).values()
    if not all(x.is_finite() for x in jacobian.entries() + values.entries()):
        return None
    try:
        steps = jacobian.solve(values, algorithm="precond").entries()
    except ZeroDivisionError:
        return None
    return [x - step for x, step in zip(middle, steps, strict=True)]


def _polished_guess(pattern: Pattern, point: list[arb]) -> list[arb]:
    for _ in range(_GUESS_STEPS):
        if (image := _newton_image(pattern, point)) is None:
            break
        steps = [new - old for new, old in zip(image, point, strict=True)]
        size = max(float(step.abs_upper()) for step in steps)
        point = [(x + step / max(1, size)).mid() for x, step in zip(point, steps, strict=True)]
        if size < 1e-40:
            break
    return point


class Solution:
    """The one solution near a guess. No other is within `radius` of it in every coordinate."""

    def __init__(self, pattern: Pattern, guess: Sequence[arb]) -> None:
        self._pattern = pattern
        with working_precision(_PROOF_BITS):
            centre = _polished_guess(pattern, [x.mid() for x in guess])
            for exponent in _RADIUS_EXPONENTS:
                self.radius = fmpq(1, 10**exponent)
                reach = arb(0, arb(self.radius).upper())
                image = _newton_image(pattern, [x + 3 * reach for x in centre])
                if image is not None and all(
                    abs(new - old) < self.radius for new, old in zip(image, centre, strict=True)
                ):
                    self._box = image
                    return
        raise UndecidedError(f"no solution for the pattern {pattern} was proved near that guess")

    def coordinate(self, index: int, bits: int) -> arb:
        spare = 64
        while (reached := self._accuracy(self._box)) < bits:
            with working_precision(
                round_to_limbs(min(2 * max(reached, BASE_BITS), bits + 64)) + spare
            ):
                image = _newton_image(self._pattern, self._box)
            if image is not None and self._accuracy(image) > reached:
                self._box = image
            elif (spare := 2 * spare) > 1 << 14:
                raise UndecidedError("a stationary root could not be refined")
        return self._box[index]

    @staticmethod
    def _accuracy(box: Sequence[arb]) -> int:
        return min(x.rel_accuracy_bits() for x in box)
