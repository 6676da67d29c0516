"""The two ways in which a command fails. Each is shown as one line, with no traceback."""


class InputError(ValueError):
    """A file, setting or argument is wrong: exit status 2."""


class FileError(InputError):
    """Bad input whose message names its file, and the line if that is known."""

    def __init__(self, name: object, cause: object, line: int | None = None) -> None:
        super().__init__(f"{name}, line {line}: {cause}" if line else f"{name}: {cause}")


class RunError(RuntimeError):
    """Something failed while running: exit status 1."""
