"""Steps of the search in other processes. Each process states the problem again for itself."""

from __future__ import annotations

import io
import json
import pickle
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from flint import arb, fmpq_mpoly, fmpq_mpoly_ctx

from extremal.numbers.precision import working_precision
from extremal.optimization.problem import OptimizationProblem, bits_of_search
from extremal.optimization.search.bounding import Bounding, BoundingOutcome, BoundingStep
from extremal.optimization.specification import read_specification
from extremal.parallel import ProcessPool, in_order

_LEAST_SHARED = 8  # a smaller batch is not worth the start of a process


def _dyadic(mantissa: int, exponent: int) -> arb:
    return arb((mantissa, exponent))


def _polynomial(count: int, terms: Any) -> fmpq_mpoly:
    return fmpq_mpoly_ctx.get(("x", count), "lex").from_dict(terms)


def _reduce_ball(x: arb) -> tuple[Any, ...]:
    """Steps and outcomes hold only exact numbers and infinities, which are sent as they are."""
    if not x.is_exact():
        raise pickle.PicklingError("a ball that is not exact")
    return (_dyadic, tuple(map(int, x.man_exp()))) if x.is_finite() else (arb, (float(x),))


def _packed(item: BoundingStep | BoundingOutcome) -> bytes:
    pickler = pickle.Pickler(stream := io.BytesIO())
    pickler.dispatch_table = {
        arb: _reduce_ball,
        fmpq_mpoly: lambda p: (_polynomial, (p.context().nvars(), p.to_dict())),
    }
    pickler.dump(item)
    return stream.getvalue()


@lru_cache(maxsize=1)
def _bounding(described: str, digits: int, effort: float, with_stability: bool) -> Bounding:
    specification = read_specification(json.loads(described), "binary")
    found = OptimizationProblem(specification, digits, effort).bounding(with_stability)
    assert found is not None
    return found[0]


def _take_step(
    described: str, digits: int, effort: float, with_stability: bool, step: bytes
) -> bytes:
    with working_precision(bits_of_search(digits)):
        return _packed(_bounding(described, digits, effort, with_stability)(pickle.loads(step)))


class StepPool:
    """Up to `jobs` processes, started when the first large batch comes."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool: ProcessPool | None = None

    def run(
        self,
        problem: OptimizationProblem,
        with_stability: bool,
        bounding: Bounding,
        steps: Sequence[BoundingStep],
    ) -> Iterator[BoundingOutcome]:
        if self._jobs == 1 or len(steps) < _LEAST_SHARED:
            return map(bounding, steps)
        self._pool = self._pool or ProcessPool(self._jobs)
        described = json.dumps(problem.specification.described)
        remote = partial(_take_step, described, problem.digits, problem.effort, with_stability)
        size = max(1, len(steps) // (4 * self._jobs))
        return map(pickle.loads, in_order(remote, map(_packed, steps), self._pool, size, remote))

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()
