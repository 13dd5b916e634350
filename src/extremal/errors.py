"""The errors that the package raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input is malformed, contradictory or past a stated limit.

    `cause` says what is wrong, and `argument` names the argument at fault when there is one.
    """

    def __init__(self, cause: str, argument: str | None = None) -> None:
        super().__init__(cause, argument)
        self.cause = cause
        self.argument = argument

    def __str__(self) -> str:
        return f"{self.argument}: {self.cause}" if self.argument else self.cause


class UndecidedError(ArithmeticError):
    """A question could not be settled within the budget. The message says which."""


@contextmanager
def blaming(argument: str) -> Iterator[None]:
    """Name `argument` in any InputError from the block that names none yet."""
    try:
        yield
    except InputError as error:
        if error.argument is None:
            raise InputError(error.cause, argument) from None
        raise


def quoted(value: object, width: int = 40) -> str:
    """A user's value, short and on one line, for a message."""
    text = value if isinstance(value, str) else repr(value)
    return repr(text if len(text) <= width else text[: width - 3] + "...")
