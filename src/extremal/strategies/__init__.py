"""Hypothesis strategies for linear systems. They shrink towards 1/(s + 1), or 1/(z - 0.5).

An option that is True holds for every example, False for none, and None for some.
With `binary64=True`, the default, coefficients are floats that hold the drawn system exactly,
so that a repeated root stays repeated in a double-precision function. Otherwise they are Fractions.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypedDict, Unpack

try:
    from hypothesis import strategies as st
except ImportError as error:
    raise ImportError(
        'extremal.strategies needs Hypothesis: pip install ".[testing]" in a clone of extremal'
    ) from error

from extremal.errors import InputError
from extremal.strategies.roots import (
    CLOSE_BITS,
    Root,
    draw_roots,
    is_chosen,
    small_divisors,
    small_step,
)
from extremal.tasks.description import Sampling
from extremal.tasks.table import task_named

__all__ = [
    "DelayedSystem",
    "DiscreteSystem",
    "Root",
    "System",
    "Transient",
    "delayed_systems",
    "denominators",
    "discrete_systems",
    "initial_values",
    "problems",
    "root_patterns",
    "systems",
    "transients",
]

_MAX_ORDER = {True: 10, False: 30}  # few systems of higher order are exact in binary64

Coefficients = list[float] | list[Fraction]


class System(NamedTuple):
    """A proper transfer function, highest power first."""

    num: Coefficients
    den: Coefficients


class DiscreteSystem(NamedTuple):
    """A proper transfer function in z, highest power first, and its sample time."""

    num: Coefficients
    den: Coefficients
    dt: float | Fraction


class DelayedSystem(NamedTuple):
    """exp(-delay s) num/den, highest power first."""

    num: Coefficients
    den: Coefficients
    delay: float | Fraction


class Transient(NamedTuple):
    """A characteristic polynomial, highest power first, and x(0), x'(0), ..."""

    den: Coefficients
    initial: Coefficients


class PatternOptions(TypedDict, total=False):
    min_order: int
    max_order: int
    stable: bool | None
    repeated: bool | None
    clustered: bool | None
    stiff: bool | None


class RootOptions(PatternOptions, total=False):
    discrete: bool


class SystemOptions(PatternOptions, total=False):
    strictly_proper: bool | None
    nearly_cancelling: bool | None


class ProblemOptions(SystemOptions, total=False):
    binary64: bool


def root_patterns(
    *,
    min_order: int = 1,
    max_order: int = 6,
    stable: bool | None = True,
    repeated: bool | None = None,
    clustered: bool | None = None,
    stiff: bool | None = None,
    binary64: bool = True,
    discrete: bool = False,
) -> st.SearchStrategy[tuple[Root, ...]]:
    """The distinct roots of a real polynomial.

    `stable`: every real part is negative. `repeated`: a multiplicity is above 1. `clustered`: two
    roots differ by under 1% of their size. `stiff`: two non-zero roots differ in size by a factor
    of 1000 or more. With `discrete` they are poles in z, and often negative, 0 or of one modulus:
    `stable` is then inside the unit circle, and `stiff` adds a root within 0.001 of 1.

    >>> from hypothesis import given
    >>> @given(root_patterns(repeated=True))
    ... def test(roots):
    ...     assert any(root.multiplicity > 1 for root in roots)
    >>> test()
    """
    wanted = {"repeated": repeated, "clustered": clustered, "stiff": stiff}
    least = 1 + sum(map(bool, wanted.values()))
    if not 1 <= min_order <= max_order <= _MAX_ORDER[bool(binary64)]:
        raise InputError(
            f"needs 1 <= min_order <= max_order <= {_MAX_ORDER[True]}, "
            f"or {_MAX_ORDER[False]} with binary64=False",
            "max_order",
        )
    if max_order < least:
        raise InputError(f"these options need an order of at least {least}", "max_order")
    patterns = draw_roots(max(least, min_order), max_order, stable, wanted, binary64, discrete)
    return patterns.filter(lambda roots: _fits(_expanded(roots))) if binary64 else patterns


def denominators(
    *, binary64: bool = True, **options: Unpack[RootOptions]
) -> st.SearchStrategy[Coefficients]:
    """Monic polynomials, highest power first. The options are those of `root_patterns`.

    >>> from hypothesis import given
    >>> @given(denominators(stable=True))
    ... def test(den):
    ...     assert min(den) > 0
    >>> test()
    """
    patterns = root_patterns(binary64=binary64, **options)
    return patterns.map(lambda roots: _as_given(_expanded(roots), binary64))


def initial_values(order: int, *, binary64: bool = True) -> st.SearchStrategy[Coefficients]:
    """x(0), x'(0), ... for an equation of that order, not all zero."""
    if order < 1:
        raise InputError("must be at least 1", "order")
    lists = st.lists(_numbers(binary64), min_size=order, max_size=order)
    return lists.map(lambda x: _as_given(x if any(x) else [Fraction(1), *x[1:]], binary64))


def systems(
    *,
    strictly_proper: bool | None = None,
    nearly_cancelling: bool | None = None,
    binary64: bool = True,
    **options: Unpack[RootOptions],
) -> st.SearchStrategy[System]:
    """Transfer functions `(num, den)`. The other options are those of `root_patterns`.

    `nearly_cancelling`: a zero is put within 1% of a pole, but not on it. When it is False no zero
    is put there on purpose, though one may fall there.

    >>> from hypothesis import given
    >>> @given(systems(strictly_proper=True))
    ... def test(system):
    ...     assert len(system.num) < len(system.den)
    >>> test()
    """
    patterns = root_patterns(binary64=binary64, **options)
    if nearly_cancelling:
        if strictly_proper and options.get("max_order", 2) < 2:
            raise InputError("these options need an order of at least 2", "max_order")
        patterns = patterns.filter(lambda roots: _cancellable(roots, bool(strictly_proper)))
    return _systems(patterns, strictly_proper, nearly_cancelling, binary64)


def discrete_systems(
    *, binary64: bool = True, **options: Unpack[SystemOptions]
) -> st.SearchStrategy[DiscreteSystem]:
    """Transfer functions in z, as `(num, den, dt)`. The options are those of `systems`.

    >>> from hypothesis import given
    >>> @given(discrete_systems(max_order=1))
    ... def test(system):
    ...     assert abs(system.den[1]) < 1 and system.dt > 0
    >>> test()
    """
    drawn = systems(binary64=binary64, discrete=True, **options)
    return st.builds(lambda g, dt: DiscreteSystem(g.num, g.den, dt), drawn, _times_of(binary64))


def delayed_systems(
    *, binary64: bool = True, **options: Unpack[SystemOptions]
) -> st.SearchStrategy[DelayedSystem]:
    """Transfer functions with dead time, as `(num, den, delay)`. The options are as for `systems`.

    `problems("step-delay")` also draws loops around them.

    >>> from hypothesis import given
    >>> @given(delayed_systems(strictly_proper=True))
    ... def test(system):
    ...     assert len(system.num) < len(system.den) and system.delay > 0
    >>> test()
    """
    drawn = systems(binary64=binary64, discrete=False, **options)
    return st.builds(lambda g, t: DelayedSystem(g.num, g.den, t), drawn, _times_of(binary64))


def transients(
    *, binary64: bool = True, **options: Unpack[RootOptions]
) -> st.SearchStrategy[Transient]:
    """Initial-value problems `(den, initial)`. The options are those of `root_patterns`.

    >>> from hypothesis import given
    >>> @given(transients(min_order=3, max_order=3))
    ... def test(transient):
    ...     assert len(transient.initial) == 3
    >>> test()
    """

    def started(den: Coefficients) -> st.SearchStrategy[Transient]:
        starts = initial_values(len(den) - 1, binary64=binary64)
        return starts.map(lambda initial: Transient(den, initial))

    return denominators(binary64=binary64, **options).flatmap(started)


def problems(task: str, **options: Unpack[ProblemOptions]) -> st.SearchStrategy[dict[str, Any]]:
    """Problems of any task of the corpus, as `extremal.testing` takes them.

    >>> from hypothesis import given
    >>> @given(problems("step", stiff=True))
    ... def test(problem):
    ...     assert list(problem) == ["task", "num", "den"]
    >>> test()
    """
    return _problems(task, dict(options))


def _problems(task: str, options: dict[str, Any]) -> st.SearchStrategy[dict[str, Any]]:
    described = task_named(task)
    sampling = described.sampling
    for name, value in sampling.options.items():
        if options.get(name) not in (None, value):
            raise InputError(f"must be {value} for the task {task}", name)
    options |= sampling.options
    if sampling.min_order > 1:
        options["min_order"] = max(sampling.min_order, options.get("min_order", 1))
    if sampling.form == "roots":
        drawn = _by_roots(sampling, options)
    else:
        tuples = systems(**options) if sampling.form == "system" else transients(**options)
        drawn = tuples.map(lambda parts: parts._asdict())
    choices = {key: st.sampled_from(values) for key, values in sampling.choices.items()}
    return st.builds(
        lambda parts, **chosen: {"task": described.problem_task, **parts, **chosen},
        drawn,
        **choices,
    )


def _by_roots(sampling: Sampling, options: dict[str, Any]) -> st.SearchStrategy[dict[str, Any]]:
    binary64, unknown = options.get("binary64", True), ["?"] * sampling.unknowns

    def posed(pattern: Sequence[Root]) -> st.SearchStrategy[dict[str, Any]]:
        roots = [z for root in pattern for z in _listed(root, binary64)]
        count = len(roots) if sampling.initial_count is None else sampling.initial_count
        if not count:
            return st.just({"roots": roots})
        starts = initial_values(count - len(unknown), binary64=binary64)
        return starts.map(lambda initial: {"roots": roots, "initial": [*initial, *unknown]})

    return root_patterns(**options).flatmap(posed)


def _listed(root: Root, binary64: bool) -> list[Any]:
    """The root, with its conjugate, as often as it occurs."""
    re, im, multiplicity = root
    if not im:
        return [float(re) if binary64 else re] * multiplicity
    return [complex(re, y) if binary64 else f"{re}+({y})*j" for y in (im, -im)] * multiplicity


def _numbers(binary64: bool) -> st.SearchStrategy[Fraction]:
    return st.builds(Fraction, st.integers(-9, 9), small_divisors(binary64))


def _times_of(binary64: bool) -> st.SearchStrategy[Any]:
    divisors = st.sampled_from([1, 2, 8, 64] if binary64 else [1, 2, 10, 100])
    times = st.builds(Fraction, st.integers(1, 5), divisors)
    return times.map(float) if binary64 else times


def _cancellable(roots: Sequence[Root], strictly_proper: bool) -> list[Root]:
    """The poles beside which a numerator has room for a zero."""
    room = sum(root.order for root in roots) - strictly_proper
    simple = [root._replace(multiplicity=1) for root in roots if root.re or root.im]
    return [root for root in simple if root.order <= room]


@st.composite
def _systems(
    draw: st.DrawFn,
    patterns: st.SearchStrategy[tuple[Root, ...]],
    strictly_proper: bool | None,
    nearly_cancelling: bool | None,
    binary64: bool,
) -> System:
    roots = draw(patterns)
    den = _expanded(roots)
    order, num = len(den) - 1, [Fraction(1)]
    poles = _cancellable(roots, bool(strictly_proper))
    if poles and is_chosen(draw, nearly_cancelling):
        pole = draw(st.sampled_from(poles))
        factor = 1 - small_step(draw, CLOSE_BITS, order, binary64)
        num = _expanded([Root(pole.re * factor, pole.im * factor, 1)])
    room = order - (len(num) - 1) - bool(strictly_proper)
    degree = room if strictly_proper is False else draw(st.integers(0, room))
    leading = draw(_numbers(binary64)) or Fraction(1)
    product = _times(num, [leading, *(draw(_numbers(binary64)) for _ in range(degree))])
    if binary64:
        draw(st.just(product).filter(_fits))
    return System(_as_given(product, binary64), _as_given(den, binary64))


def _times(a: Sequence[Fraction], b: Sequence[Fraction]) -> list[Fraction]:
    product = [Fraction(0)] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            product[i + j] += x * y
    return product


def _expanded(roots: Sequence[Root]) -> list[Fraction]:
    product = [one := Fraction(1)]
    for re, im, multiplicity in roots:
        for _ in range(multiplicity):
            product = _times(product, [one, -2 * re, re * re + im * im] if im else [one, -re])
    return product


def _fits(values: Sequence[Fraction]) -> bool:
    return all(float(x) == x for x in values)


def _as_given(values: Sequence[Fraction], binary64: bool) -> Coefficients:
    return [float(x) for x in values] if binary64 else list(values)
