"""Guesses at how Coq's interval tactic can prove a bound quickly. A bad one can only fail."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from flint import arb, fmpq

from extremal.coq import notation
from extremal.coq.closed_form import Term
from extremal.errors import InputError
from extremal.numbers.decimals import rounded

MAX_SWINGS = 500
_FEW_SWINGS = 10
_CELLS, _SHORTEST_RUN = 500, 10


@dataclass(frozen=True)
class Piece:
    """A range of times, and whether it needs Taylor models or only plain intervals.

    `spent` are waves that are negligible by then. Taylor models would still follow their swings.
    """

    start: str
    end: str
    taylor: bool
    spent: Sequence[str] = ()


@dataclass(frozen=True)
class Plan:
    """The pieces cover [0, horizon]. From there on the envelopes of the terms are enough."""

    horizon: str
    pieces: Sequence[Piece]
    bits: int
    depth: int
    degree: int
    negligible: str = "0"


def short_decimal(x: fmpq | arb, digits: int, upward: bool) -> fmpq:
    mantissa, exponent = rounded(x, digits, upward)
    return mantissa * fmpq(10) ** exponent


def plan_for(terms: Sequence[Term], level: fmpq, digits: int) -> Plan:
    """`level` is just below the peak. InputError if the proof would be too long to check."""
    if not terms:
        return Plan("1", [Piece("0", "1", False)], 64, 1, 1)
    speed = _largest([abs(x.ball()) for t in terms for x in (t.rate, t.frequency) if x is not None])
    horizon = _horizon(terms, level, speed)
    fast = [t for t in terms if t.frequency and t.frequency.ball() * horizon > 6 * _FEW_SWINGS]
    runs = _runs(terms, level, horizon) if fast else [(fmpq(0), horizon, True)]
    if _swings(terms, runs, level, speed) > MAX_SWINGS:
        raise InputError(
            "not covered: the damping is so light that the proof would have to follow more than "
            f"the limit of {MAX_SWINGS} swings"
        )
    humps = [t.envelope(t.power / -t.rate.ball()) for t in terms]
    cancelled, scales = _bits(_largest(humps) / level), _bits(speed * horizon)
    negligible = short_decimal(level / 10 ** (digits + 4), 1, False)
    ends = {notation.term(t): _horizon([t], negligible / 4, speed) for t in fast}
    return Plan(
        horizon=notation.decimal(horizon),
        pieces=[piece for run in runs for piece in _pieces(*run, ends)],
        bits=40 + 4 * digits + cancelled + scales,
        depth=20 + 2 * digits + scales + cancelled // 2,
        degree=min(8 + cancelled // 3, 30),
        negligible=notation.decimal(negligible),
    )


def _pieces(start: fmpq, end: fmpq, hard: bool, ends: Mapping[str, fmpq]) -> Iterator[Piece]:
    """A run, cut where a wave is spent."""
    cuts = sorted({time for time in ends.values() if hard and start < time < end})
    for a, b in pairwise([start, *cuts, end]):
        spent = [term for term, time in ends.items() if hard and time <= a]
        yield Piece(notation.decimal(a), notation.decimal(b), hard, spent)


def _largest(values: Sequence[arb]) -> arb:
    return max(value.mid() for value in values)


def _bits(ratio: arb) -> int:
    return max(0, int(float(ratio.log() / arb.const_log2())) + 1)


def _horizon(terms: Sequence[Term], level: fmpq, speed: arb) -> fmpq:
    """A time past every hump at which the envelopes add up to less than `level`."""
    humps = _largest([1 / speed, *(term.power / -term.rate.ball() for term in terms)])
    time = short_decimal((humps * 1.01).mid(), 2, True)
    while not sum((term.envelope(arb(time)) for term in terms), arb(0)) < level:
        time = short_decimal(time * fmpq(9, 8), 2, True)
    return time


def _runs(terms: Sequence[Term], level: fmpq, horizon: fmpq) -> list[tuple[fmpq, fmpq, bool]]:
    """[0, horizon] in runs, the hard ones marked. Plain intervals needn't follow each swing."""
    width = horizon / _CELLS

    def is_hard(cell: int) -> bool:
        times = arb(width * cell).union(arb(width * (cell + 1)))
        return not abs(sum((term.value(times) for term in terms), arb(0))) < level

    marks: list[bool] = []
    for hard, cells in groupby(range(_CELLS), is_hard):
        count = len(list(cells))
        marks += [hard or count < _SHORTEST_RUN] * count
    runs, start = [], fmpq(0)
    for hard, run in groupby(marks):
        runs.append((start, start := start + width * len(list(run)), hard))
    return runs


def _swings(
    terms: Sequence[Term], runs: Sequence[tuple[fmpq, fmpq, bool]], level: fmpq, speed: arb
) -> arb:
    """The most swings of one term inside the hard runs, while it is large enough to matter."""
    counts = [arb(0)]
    for term in terms:
        if term.frequency is not None:
            lasts = _horizon([term], level / 10**6, speed)
            followed = sum(min(b, lasts) - min(a, lasts) for a, b, hard in runs if hard)
            counts.append(term.frequency.ball() * followed / (2 * arb.pi()))
    return _largest(counts)
