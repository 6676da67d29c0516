"""How both processes log, and how they report a failure."""

import logging
import sys

from radio_adapters.errors import InputError


def start_logging(process: str) -> None:
    logging.basicConfig(
        level=logging.INFO,
        format=f"%(asctime)s {process} %(levelname)s %(message)s",
        datefmt="%H:%M:%S",
    )


def report_failure(error: Exception) -> int:
    """Print the cause as one line, and return the exit status."""
    cause = str(error)
    if isinstance(error, OSError) and error.strerror:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    print(f"linkpilot: {printable(cause)}", file=sys.stderr)
    return 2 if isinstance(error, InputError) else 1


def printable(text: str) -> str:
    """Text from a file must not move a terminal's cursor, or start a line of its own."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
