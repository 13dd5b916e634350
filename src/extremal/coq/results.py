"""What `prove` and `prove_step` return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

from extremal.results.base import Extreme, Result
from extremal.results.enclosure import Enclosure
from extremal.results.serializer import NOT_STORED, STORED_IF_SET, Keys, Serializable

_METRICS = Keys(("RiseTime", "SettlingTime", "Overshoot"))


def _interval(enclosure: Enclosure) -> str:
    return "[{lo}, {hi}]".format(**enclosure.to_json())


@dataclass(frozen=True, slots=True)
class ProvedPoint(Serializable):
    """`kind` is "maximum", "minimum" or "multiple". A multiple point is only confined to `time`."""

    kind: str
    time: Enclosure


@dataclass(frozen=True, kw_only=True, repr=False)
class Proof(Result):
    """A Coq file, and what it states. It is a proof once coqc has accepted it.

    `source` states that the equation has a solution, and that every solution x has
    |x(t)| <= `bound` for all t >= 0 and |x(`when`)| >= `reached`. Those three are exact numbers.
    With `until`, it also states that x has no stationary points but `stationary` up to then.
    `peak` is the engine's own answer.
    """

    source: str = field(hash=False, metadata=NOT_STORED)
    bound: str
    reached: str
    when: str
    peak: Extreme
    stationary: tuple[ProvedPoint, ...] | None = field(default=None, metadata=STORED_IF_SET)

    @property
    def theorems(self) -> tuple[str, ...]:
        """The names of the theorems in `source`."""
        return ("solution_exists", "peak", *["stationary_points"] * (self.stationary is not None))

    def __str__(self) -> str:
        lines = [
            "The equation has a solution from the initial values given. For every solution x,",
            f"|x(t)| <= {self.bound} for all t >= 0, and |x({self.when})| >= {self.reached}.",
        ]
        if self.stationary is not None:
            ending = "but these:" if self.stationary else "at all."
            lines.append(f"Up to t = {self.problem['until']}, x has no stationary point {ending}")
            lines += [f"  {point.kind:8}  {_interval(point.time)}" for point in self.stationary]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Proof that {self.reached} <= sup |x| <= {self.bound}>"


@dataclass(frozen=True, kw_only=True, repr=False)
class StepProof(Result):
    """A Coq file, and the `metrics` of a step response that it states.

    It is a proof once coqc has accepted it. `RiseTime` is None, and nothing is stated of it, if
    the response never reaches the upper limit.
    """

    source: str = field(hash=False, metadata=NOT_STORED)
    metrics: Annotated[Mapping[str, Enclosure | None], _METRICS] = field(hash=False)

    @property
    def theorems(self) -> tuple[str, ...]:
        """The names of the theorems in `source`."""
        return ("solution_exists", "step")

    def __str__(self) -> str:
        lines = ["The equation of the step response has a solution. For every solution,"]
        lines += [
            f"  {name:12}  is in {_interval(x)}"
            for name, x in self.metrics.items()
            if x is not None
        ]
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<StepProof of {', '.join(k for k, x in self.metrics.items() if x is not None)}>"
