"""The certified answers to one problem: stored, or computed when they are first needed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from extremal.analysis.findings import Findings
from extremal.analysis.sampled.transient import sample_at
from extremal.analysis.step_channel import step_model
from extremal.notation.reading import read_real
from extremal.numbers.precision import BASE_BITS, working_precision
from extremal.numbers.real import Exact
from extremal.readers.system import read_described, read_open_loop
from extremal.readers.transient import read_described_transient
from extremal.reference import solve
from extremal.results.enclosing import enclose
from extremal.signals.sampled.sequence import LinearSequence
from extremal.systems.transfer import TransferFunction
from extremal.tasks.inputs import TIMEBASE
from extremal.validate.names import by_quantity
from extremal.workload import budget_for

_DIGITS = 30


class Reference:
    def __init__(
        self,
        problem: Mapping[str, Any],
        stored: Mapping[str, Any] | None = None,
        effort: float = 1,
    ) -> None:
        self.problem = problem
        self.task: str = problem["task"]
        self.digits: int = problem.get("digits") or _DIGITS
        self._stored = stored
        self._effort = effort

    @cached_property
    def record(self) -> Mapping[str, Any]:
        return self._stored or solve(self.problem, self.digits, self._effort)

    @cached_property
    def quantities(self) -> dict[str, Any]:
        return by_quantity(self.task, self.record)

    @property
    def is_certified(self) -> bool:
        return bool(self.record["status"] == "certified")

    def changed(self, **changes: Any) -> Reference:
        """The reference of a problem that differs from this one."""
        return Reference({**self.problem, **changes}, effort=self._effort)

    @cached_property
    def sample_time(self) -> Exact | None:
        text = self.problem.get("dt") or self.problem.get("zoh")
        return None if text is None else read_real(text)

    @cached_property
    def _value_at(self) -> Callable[[Exact], Exact]:
        if self.task == "step":
            system = read_described(self.problem)
            budget = budget_for(system.numerator, system.denominator, self.digits, self._effort)
            return step_model(system, Findings(self.digits, budget, system.dt)).at
        transient = read_described_transient(self.problem)
        if (dt := transient.dt) is None:
            return transient.modal_form().signal.at
        sequence = LinearSequence.of_z_transform(transient.transform())
        return lambda t: sequence.at(sample_at(t, dt))

    @cached_property
    def open_loop(self) -> TransferFunction:
        """The system of a frequency problem."""
        keywords = {key: self.problem.get(key) for key in ("controller", *TIMEBASE)}
        return read_open_loop((self.problem["num"], self.problem["den"]), "binary", **keywords)

    def response(
        self, times: Iterable[Fraction], digits: int | None = None
    ) -> list[dict[str, str]]:
        """Enclosures of x(t), or of the step response. In discrete time, at the nearest samples.

        UndecidedError for a time that is out of reach.
        """
        with working_precision(BASE_BITS):
            values = (self._value_at(self._instant(t)) for t in times)
            return [enclose(value, digits or self.digits).to_json() for value in values]

    def in_samples(self, t: Fraction) -> Fraction | None:
        """t/dt, or None in continuous time."""
        dt = self.sample_time
        return None if dt is None else t / enclose(dt, self.digits + _DIGITS).to_fraction()

    def _instant(self, t: Fraction) -> Exact:
        count, dt = self.in_samples(t), self.sample_time
        return fmpq(*t.as_integer_ratio()) if count is None or dt is None else dt * round(count)
