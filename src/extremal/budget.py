"""What a problem may cost. Work is counted, not timed, so answers are reproducible."""

from __future__ import annotations

import math
from contextvars import ContextVar, Token

from extremal.errors import UndecidedError

_MOST_BITS_UNBUDGETED = 1 << 22

_IN_FORCE: ContextVar[Budget | None] = ContextVar("budget", default=None)


class Budget:
    """`work` counts down, and `bits` is the precision at which a tie or a tangency is given up.

    A unit of work is about a microsecond. Inside `with budget:` it also pays for exact algebra,
    and for precision that the refinement of a number turns out to need. `input_bits` is the size
    of the problem's longest number, times what its order can make of that.
    """

    input_bits, order = 0, 1
    _whole: Budget | None = None  # of which this is a share
    _tokens: tuple[Token[Budget | None], ...] = ()

    def __init__(self, bits: int, work: float) -> None:
        self.bits = bits
        self.work = self._allowance = work

    def renewed(self) -> Budget:
        """The budget of one question: a share of this one, so that others can still be asked."""
        part = Budget(self.bits, self._allowance)
        part._whole = whole = self._whole or self
        if whole.work < 2 * part.work:
            part.work = max(whole.work / 2, part.work / 50)
        return part

    def spend(self, operations: float, bits: int = 0) -> None:
        cost = operations if bits < 256 else _at_precision(operations, bits)
        if cost > self.work:
            self.grant(-max(self.work, 0))  # what can't be paid for is not done
            raise UndecidedError("the work budget ran out")
        self.work -= cost
        if self._whole is not None:
            self._whole.work -= cost

    def grant(self, work: float) -> None:
        """Add work, such as that of each point that the user asked to have listed."""
        self.work += work
        if self._whole is not None:
            self._whole.work += work

    def __enter__(self) -> Budget:
        self._tokens += (_IN_FORCE.set(self),)
        return self

    def __exit__(self, *_: object) -> None:
        _IN_FORCE.reset(self._tokens[-1])
        self._tokens = self._tokens[:-1]


def _at_precision(operations: float, bits: int) -> float:
    return operations * (1 + math.pow(bits / 768, 1.6))


def may_escalate(operations: float, bits: int = 0) -> bool:
    """Whether the budget in force can pay for that work. If so, it has paid."""
    budget, cost = _IN_FORCE.get(), _at_precision(operations, bits)
    if budget is None:
        return bits <= _MOST_BITS_UNBUDGETED
    # A little is always allowed: what is plain stays decided after a long search.
    if cost > max(budget.work / 2, 0) and not (
        cost < 2000 and budget.work > -budget._allowance / 4
    ):
        return False
    budget.grant(-cost)
    return True
