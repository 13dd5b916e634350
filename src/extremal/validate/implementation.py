"""What is being judged: something that replies to each case."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from extremal.validate.cases import PosedCase, Start
from extremal.validate.names import UNSUPPORTED, by_quantity
from extremal.validate.showing import short
from extremal.validate.verdicts import AnswerVerdict, Outcome

# Answers by quantity, or the verdict on a case that got none.
Reply = Mapping[str, Any] | AnswerVerdict
# What an implementation works on: the nearest doubles, the exact input, or one or the other.
Input = Literal["binary64", "exact", "either"]


class Implementation:
    name: str
    version: str | None = None
    input: Input = "binary64"
    start: Start | None = "initial"
    tasks: Sequence[str] | None = None  # the only ones that it can be asked, if that is known
    asked_for: Sequence[str] | None = None  # the only ones that the user says it understands
    needs_request = True
    promised: Sequence[str] = ()  # quantities that are missing wherever they aren't answered
    warnings: Sequence[str] = ()

    def ask(self, posed: PosedCase) -> Reply:
        raise NotImplementedError

    def finish(self) -> AnswerVerdict | None:
        """After the last case: the verdict on anything that it still says of that case."""
        return None

    def close(self) -> None:
        """Release what it holds."""

    def snippet(self, posed: PosedCase) -> str | None:
        """The call in the tool's own language, for a bug report."""
        return None


def read_reply(task: str, reply: Mapping[str, Any]) -> Reply:
    """An object of the protocol."""
    if reply.get("error"):
        return AnswerVerdict(Outcome.CRASH, note=short(reply["error"]))
    if reason := reply.get(UNSUPPORTED):
        return AnswerVerdict(
            Outcome.UNSUPPORTED, note=short(reason) if isinstance(reason, str) else ""
        )
    return by_quantity(task, reply)
