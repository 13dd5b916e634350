"""The errors that the package raises on purpose."""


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


class blaming:
    """Name `argument` in any InputError from the block that names none yet."""

    __slots__ = ("_argument",)

    def __init__(self, argument: str) -> None:
        self._argument = argument

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: object, trace: object) -> None:
        if kind and isinstance(error, InputError) and error.argument is None:
            raise InputError(error.cause, self._argument) from None


def quoted(value: object, width: int = 40) -> str:
    """A user's value, short and on one line, for a message."""
    text = value if isinstance(value, str) else repr(value)
    return repr(text if len(text) <= width else text[: width - 3] + "...")
