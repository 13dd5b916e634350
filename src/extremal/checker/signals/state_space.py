"""c (sI - A)^-1 b + d, as a sum over the groups of states that A couples."""

from collections.abc import Iterator
from functools import cached_property, reduce

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number, common_factor
from extremal.checker.arithmetic.lazy import Lazy
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.arithmetic.roots import ORIGIN, IsolatedRoot
from extremal.checker.signals.exponential_polynomial import ExponentialSum, ModalTerm
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.workspace import spend

Entries = dict[tuple[int, int], Number]  # those of a matrix that are not zero
_Fraction = tuple[Polynomial, Polynomial]


def _groups(a: Entries, order: int) -> Iterator[list[int]]:
    neighbours: list[set[int]] = [set() for _ in range(order)]
    for i, k in a:
        neighbours[i].add(k)
        neighbours[k].add(i)
    unseen = set(range(order))
    while unseen:
        group = [unseen.pop()]
        for state in group:
            group += (found := neighbours[state] & unseen)
            unseen -= found
        yield group


def _fraction(a: Entries, b: list[Number], c: list[Number], states: list[int]) -> _Fraction:
    """By Faddeev and LeVerrier: each term of the adjugate is A times the last, plus a constant."""
    rows = {i: [(k, a[i, k]) for k in states if (i, k) in a] for i in states}
    term: Entries = {(i, k): ONE if i == k else ZERO for i in states for k in states}
    num: Polynomial = []
    den: Polynomial = [ONE]
    for count in range(1, len(states) + 1):
        spend(len(states) * sum(map(len, rows.values())) * (1 + count // 4))
        num.append(sum((c[i] * x * b[k] for (i, k), x in term.items()), ZERO))
        term = {(i, k): sum((x * term[j, k] for j, x in rows[i]), ZERO) for i, k in term}
        den.append(-sum((term[i, i] for i in states), ZERO) / count)
        term |= {(i, i): term[i, i] + den[-1] for i in states}
    return num[::-1], den[::-1]


def _added(f: _Fraction, g: _Fraction) -> _Fraction:
    return poly.add(poly.multiply(f[0], g[1]), poly.multiply(g[0], f[1])), poly.multiply(f[1], g[1])


class DecoupledSystem(LaplaceTransform):
    """No two of its `parts` share a root, so nothing cancels between them.

    The whole numerator and denominator are long, and are made only if they are asked for.
    """

    def __init__(self, a: Entries, b: list[Number], c: list[Number], d: Number) -> None:
        fractions: list[_Fraction] = []
        for states in _groups(a, len(b)):
            own = _fraction(a, b, c, states)
            sharing = [f for f in fractions if len(common_factor(f[1], own[1])) > 1]
            fractions = [f for f in fractions if not any(f is g for g in sharing)]
            fractions.append(reduce(_added, sharing, own))
        self.parts = [LaplaceTransform(*f) for f in [([d], [ONE]), *fractions]]
        self.hints, self._residues = (), {}

    def __getattr__(self, name: str) -> Polynomial:
        if name not in ("num", "den", "common"):
            raise AttributeError(name)
        num, self.den = reduce(_added, ((part.num, part.den) for part in self.parts))
        self.num, self.common = (
            poly.trimmed(num),
            reduce(poly.multiply, (x.common for x in self.parts)),
        )
        found: Polynomial = getattr(self, name)
        return found

    @property
    def excess(self) -> int:
        return max(part.excess for part in self.parts)

    @cached_property
    def poles(self) -> list[tuple[IsolatedRoot, int]]:
        return [pole for part in self.parts for pole in part.poles]

    @cached_property
    def cancelled(self) -> list[tuple[IsolatedRoot, int]]:
        return [root for part in self.parts for root in part.cancelled]

    def inverse(self) -> ExponentialSum:
        return _sum([part.inverse() for part in self.parts])

    def step_response(self) -> ExponentialSum:
        return _sum([part.step_response() for part in self.parts])


def _sum(signals: list[ExponentialSum]) -> ExponentialSum:
    """Only the root 0 may be in more than one of them."""
    modes = [mode for f in signals for mode in f.modes]
    at_zero = ([c.exact() for c in mode.coefficients] for mode in modes if mode.root is ORIGIN)
    joined = ModalTerm(ORIGIN, tuple(map(Lazy.of, poly.trimmed(reduce(poly.add, at_zero, [])))))
    return ExponentialSum(
        [joined, *(mode for mode in modes if mode.root is not ORIGIN)],
        lambda k: sum((f.start(k) for f in signals), Lazy()),
    )
