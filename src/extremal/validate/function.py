"""A Python function that is called in this process, as a test does."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from extremal.validate.calling import call
from extremal.validate.cases import PosedCase
from extremal.validate.implementation import Implementation, Reply, read_reply
from extremal.validate.showing import short
from extremal.validate.verdicts import AnswerVerdict, Outcome


class Function(Implementation):
    def __init__(
        self, function: Callable[..., object], exact: bool = False, wanted: Sequence[str] = ()
    ) -> None:
        self.name = getattr(function, "__name__", type(function).__name__)
        self.input = "exact" if exact else "binary64"
        self.first_error: Exception | None = None
        self._function, self._wanted = function, wanted

    def ask(self, posed: PosedCase) -> Reply:
        request = posed.request
        try:
            reply = call(self._function, request, self.input == "exact", self._wanted)
        except Exception as error:
            self.first_error = self.first_error or error
            return AnswerVerdict(Outcome.CRASH, note=short(f"{type(error).__name__}: {error}"))
        return read_reply(posed.case.task, reply)
