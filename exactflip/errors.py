"""Everything exactflip raises or warns about."""


class ExactflipError(Exception):
    """The root of the tree. `exit_status` is what the command line returns for it."""

    exit_status = 2


class InputError(ExactflipError, ValueError):
    """The input is malformed, or asks for something that is not defined."""


class ParseError(InputError):
    """An error at a known place in a text."""

    def __init__(self, reason: str, line: int, column: int) -> None:
        super().__init__(reason, line, column)
        self.reason, self.line, self.column = reason, line, column

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}: {self.reason}"


class LimitError(InputError):
    """The input is past one of the limits in `exactflip.limits`."""


class MissingExtraError(ExactflipError, ImportError):
    """An optional library is needed and not installed."""


class NoSolutionError(ExactflipError):
    """It is proved that the requested solution does not exist."""

    exit_status = 1


class UndecidedError(ExactflipError):
    """The question is well posed, but exactflip could not settle it."""

    exit_status = 3


class CheckError(UndecidedError):
    """A result failed its own check and was withheld. This is a bug in exactflip."""


class CostWarning(UserWarning):
    """Exact arithmetic was demanded past the budget, and may take long."""
