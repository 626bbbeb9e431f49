"""The package's exceptions and warnings."""


class Error(Exception):
    """Any of modec's exceptions."""

    __module__ = "modec"


class InputError(Error, ValueError):
    """Bad input, or a file that could not be read or written. Its text is what the command line prints.

    A table in memory goes by its argument's name, as `<trips>`. Its rows are numbered as the lines of a CSV file would
    be, so the first is 2.
    """

    __module__ = "modec"


class NoPathError(Error):
    """A single trip cannot be made. In a batch, such a trip is a row of `Run.trips` instead.

    Attributes:
        status: The cause in a word, as in that table.
        reason: The cause in the traveller's terms.
    """

    __module__ = "modec"

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(status, reason)
        self.status = status
        self.reason = reason

    def __str__(self) -> str:
        return f"no path: {self.reason}"


class InputWarning(UserWarning):
    """Something was skipped, not honoured or doubtful. Its text is what the command line prints."""

    __module__ = "modec"


class InputNote(InputWarning):
    """Something is as it should be, but was not read word for word, such as a column under another name."""

    __module__ = "modec"
