"""What is being judged: something that replies to each case."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from extremal.formats.tables import is_no_value
from extremal.validate.cases import PosedCase, Start
from extremal.validate.names import UNSUPPORTED, by_quantity
from extremal.validate.showing import short
from extremal.validate.verdicts import AnswerVerdict, Outcome

# Answers by quantity, or the verdict on a case that got none.
Reply = Mapping[str, Any] | AnswerVerdict
# What an implementation works on: the nearest doubles, the exact input, or one or the other.
Input = Literal["binary64", "exact", "either"]
_NO = re.compile(r"0(\.0*)?|f|\.?false\.?|no|ok|-|\[\]|")


class Implementation:
    name: str
    version: str | None = None
    input: Input = "binary64"
    start: Start | None = "initial"
    tasks: Sequence[str] | None = None  # the only ones that it can be asked, if that is known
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
    if _says_something(reply.get("error")):
        return AnswerVerdict(Outcome.CRASH, note=short(reply["error"]))
    if _says_something(reason := reply.get(UNSUPPORTED)):
        return AnswerVerdict(
            Outcome.UNSUPPORTED, note=short(reason) if isinstance(reason, str) else ""
        )
    return by_quantity(task, reply)


def _says_something(flag: object) -> bool:
    """Programs write 0, False, NaN or None where there is no error."""
    word = str(flag).strip().lower()
    return bool(flag) and not is_no_value(word) and not _NO.fullmatch(word)
