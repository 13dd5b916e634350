"""The roots at which tau really is stationary, which the papers leave open."""

from collections.abc import Sequence
from functools import partial
from typing import Generic, NamedTuple

from flint import arb

from extremal.errors import InputError, UndecidedError
from extremal.notation.reading import read_count
from extremal.numbers.complex import Complex
from extremal.numbers.real import ball, deferred
from extremal.theory.formula import Num, RealScalar, Scalar, Scalars, formula
from extremal.theory.patterns import Pattern, patterns_of_order
from extremal.theory.scalars import positive
from extremal.theory.stationary_solver import Solution

# Only starting points for Newton's method, at tau = 1. The proof is made on each use.
_GUESSES: dict[str, list[tuple[float, ...]]] = {
    "r,p": [(-1.11, -5.03, 8.88), (-1.05, -5.95, 15.33), (-1.03, -6.58, 21.69)],
    "r2,p": [(-2.13, -3.86, 10.50), (-2.06, -4.24, 16.98), (-2.03, -4.52, 23.35)],
    "r3,p": [(-3.13, -3.10, 11.78), (-3.05, -3.04, 18.35), (-3.03, -3.02, 24.77)],
    "r,p2": [(-1.22, -6.68, 10.26), (-1.10, -7.82, 16.76), (-1.06, -8.64, 23.15)],
    "r,p,p": [
        (-1.15, -5.44, 8.99, -5.36, 18.25),
        (-1.13, -5.24, 8.93, -5.16, 24.73),
        (-1.07, -6.55, 15.46, -6.51, 24.60),
    ],
}


class StationaryRoots(NamedTuple, Generic[Num]):
    """No other solution of the pattern has each s, alpha and omega within `unique_within` of these.

    It is None for an n-fold root, which is the only solution of its pattern.
    """

    roots: Sequence[Num]
    unique_within: Num | None


class RootPattern(NamedTuple):
    """`existence` is "proved", "impossible" or "none found"; `branches` counts those on offer."""

    pattern: str
    order: int
    existence: str
    branches: int
    note: str


def _described(pattern: Pattern) -> RootPattern:
    # docs/design.md gives both proofs of impossibility.
    if str(pattern) in _GUESSES:
        found = "proved", len(_GUESSES[str(pattern)]), "by interval Newton; there may be more"
    elif len(pattern.reals) == 1 and not pattern.pairs:
        found = "proved", 1, f"the root is -{pattern.order}/tau"
    elif len(pattern.reals) > 1:
        found = "impossible", 0, "two real roots differ"
    elif not pattern.reals and len(pattern.pairs) == 1:
        found = "impossible", 0, "one pair stands alone"
    else:
        found = "none found", 0, "no solution is known, and none is ruled out"
    return RootPattern(str(pattern), pattern.order, *found)


def root_patterns() -> tuple[RootPattern, ...]:
    """Every multiplicity pattern of order 2 to 5, and whether it can make a tau > 0 stationary.

    It is assumed that the roots are stable and that no mode vanishes.

    >>> [p.pattern for p in root_patterns() if p.existence == "proved"]
    ['r2', 'r3', 'r,p', 'r4', 'r2,p', 'r5', 'r3,p', 'r,p2', 'r,p,p']
    """
    return tuple(_described(pattern) for n in range(2, 6) for pattern in patterns_of_order(n))


@formula
def stationary_roots(
    pattern: str,
    tau: RealScalar = 1,
    branch: int = 1,
    near: Scalars = None,  # type: ignore[assignment]
) -> StationaryRoots[Scalar]:
    """Roots of that pattern at which an extremum at `tau` is stationary, proved to exist.

    In `pattern`, r is a real root and p a pair, each with its multiplicity. `branch` picks among
    the solutions of `root_patterns`, lowest frequencies first. For any other solution give a guess
    as `near`: each distinct real root, then one root of each pair, the more repeated first.

    >>> stationary_roots("r,p", digits=10).roots[:2]
    (Enclosure(-1.106965566), ComplexEnclosure(-5.034744151 + 8.880230931j))
    >>> stationary_roots("p")
    Traceback (most recent call last):
    extremal.errors.InputError: pattern: stable roots never make tau stationary if one pair stands \
alone
    """
    shape = Pattern.read(pattern)
    known = _described(shape)
    positive(tau, "it must be positive", "tau")
    if known.existence == "impossible":
        raise InputError(f"stable roots never make tau stationary if {known.note}", "pattern")
    if near is None and not known.branches:
        raise UndecidedError(f"for the pattern {shape}, {known.note}; `near` tries a guess")
    branch = read_count(branch, "branch", 1, known.branches if near is None else 1)
    if not shape.pairs:
        return StationaryRoots(shape.roots([-shape.order / tau]), None)
    if near is None:
        guess = [arb(x) for x in _GUESSES[str(shape)][branch - 1]]
    else:
        guess = _guess(shape, [Complex.of(z) * tau for z in near])
    solution = Solution(shape, guess)
    coordinates = [deferred(partial(solution.coordinate, k)) / tau for k in range(len(guess))]
    return StationaryRoots(shape.roots(coordinates), solution.radius / tau)


def _guess(shape: Pattern, near: Sequence[Complex]) -> list[arb]:
    reals = [ball(z.real, 64) for z in near if z.ball(64).imag.contains(0)]
    pairs = [z.ball(64) for z in near if not z.ball(64).imag.contains(0)]
    if (len(reals), len(pairs)) != (len(shape.reals), len(shape.pairs)):
        needed = f"{len(shape.reals)} real and {len(shape.pairs)} complex"
        raise InputError(f"the pattern {shape} needs {needed}, one for each r and p", "near")
    return reals + [part for z in pairs for part in (z.real, abs(z.imag))]
