"""The system that a record's problem describes, with its timebase and dead time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from extremal.checker.arithmetic import polynomials as poly
from extremal.checker.arithmetic.field import Number
from extremal.checker.arithmetic.lazy import sign
from extremal.checker.arithmetic.polynomials import ONE, ZERO, Polynomial
from extremal.checker.arithmetic.roots import IsolatedRoot, roots_of
from extremal.checker.claims import typed
from extremal.checker.claims.entry import StoredValue
from extremal.checker.delayed.loop import Loop
from extremal.checker.delayed.response import LoopStepResponse
from extremal.checker.sampled import sequence
from extremal.checker.sampled.response import SampledStepResponse
from extremal.checker.signals import tail
from extremal.checker.signals.rational_function import LaplaceTransform
from extremal.checker.signals.response import (
    ContinuousStepResponse,
    ShiftedStepResponse,
    StepSignal,
)
from extremal.checker.signals.state_space import DecoupledSystem
from extremal.checker.workspace import InconclusiveError

_MATRICES = {"ss_a", "ss_b", "ss_c", "ss_d"}
KEYS = {"num", "den", "dt", "zoh", "delay", "controller", "loop_num", "loop_delay", "system"}
KEYS |= _MATRICES


@dataclass(frozen=True)
class StatedSystem:
    """`function` in s, or in z if there is a `dt`; or a `loop` with dead time inside it.

    Either is followed by `delay`.
    """

    function: LaplaceTransform
    dt: Number | None = None
    delay: Number = ZERO
    loop: Loop | None = None

    @property
    def is_proper(self) -> bool:
        return self.function.excess <= 0

    def _stability_of(self, poles: list[tuple[IsolatedRoot, int]]) -> str:
        return tail.stability(poles) if self.dt is None else sequence.stability(poles)

    @cached_property
    def stability(self) -> str:
        if self.loop:
            return self.loop.stability
        return self._stability_of(self.function.poles) if self.is_proper else "unstable"

    @cached_property
    def cancelled(self) -> list[tuple[IsolatedRoot, int]]:
        return roots_of(self.loop.common) if self.loop else self.function.cancelled

    def hides_instability(self) -> bool:
        return self._stability_of(self.cancelled) != "stable"

    def step_response(self) -> StepSignal:
        if self.dt is not None:
            return SampledStepResponse(self.function, self.dt)
        y = LoopStepResponse(self.loop) if self.loop else ContinuousStepResponse(self.function)
        return ShiftedStepResponse(y, self.delay) if self.delay else y


def positive(entry: StoredValue) -> Number:
    if sign(number := entry.real()) <= 0:
        raise entry.malformed("must be positive")
    return number


def read(problem: StoredValue) -> StatedSystem:
    if "system" in problem and not any(key in problem for key in KEYS - {"system"}):
        return _sampled(typed.read(problem["system"]))
    if {key for key in KEYS if key in problem} == _MATRICES:
        return StatedSystem(_state_space(problem))
    num, den = problem["num"].polynomial(), problem["den"].polynomial()
    if sign(delay := problem.get("delay", "0").real()) < 0:
        raise problem["delay"].malformed("must not be negative")
    keys = {key for key in KEYS - {"num", "den"} if key in problem}
    if keys <= {"delay"}:
        return StatedSystem(LaplaceTransform(num, den), delay=delay)
    if keys == {"dt"}:
        return StatedSystem(LaplaceTransform(num, den, [ONE]), positive(problem["dt"]))
    if "zoh" in keys and keys <= {"zoh", "delay", "controller"}:
        block = typed.held(num, den, delay, positive(problem["zoh"]))
        if "controller" in keys:
            block = (typed.read(problem["controller"]) * block).feedback(typed.UNIT)
        return _sampled(block)
    if keys == {"delay", "controller"} and problem["controller"].value == "1":
        return with_loop(num, den, delay, num, positive(problem["delay"]))
    if keys - {"delay"} == {"loop_num", "loop_delay"}:
        return with_loop(
            num, den, delay, problem["loop_num"].polynomial(), positive(problem["loop_delay"])
        )
    raise InconclusiveError(f"the checker doesn't know a system with {', '.join(sorted(keys))}")


def _state_space(problem: StoredValue) -> DecoupledSystem:
    b, c, listed = problem["ss_b"].reals(), problem["ss_c"].reals(), problem["ss_a"].items()
    if len(c) != len(b) or len(listed) != len(b) ** 2:
        raise problem.malformed("has matrices whose sizes don't fit")
    a = {divmod(k, len(b)): item.real() for k, item in enumerate(listed) if item.value != "0"}
    return DecoupledSystem(a, b, c, problem["ss_d"].real())


def with_loop(
    num: Polynomial, den: Polynomial, delay: Number, loop_num: Polynomial, loop_delay: Number
) -> StatedSystem:
    function = LaplaceTransform(num, den)
    if not function.num or not poly.trimmed(loop_num):
        return StatedSystem(function, delay=delay)
    return StatedSystem(function, None, delay, Loop(num, loop_num, den, loop_delay))


def _sampled(block: typed.DiscreteFraction) -> StatedSystem:
    return StatedSystem(
        LaplaceTransform(block.num, block.den, [ONE, *block.hints]), block.dt or ONE
    )
