"""Writing files and standard output, so that a failure is explained and leaves no half line."""

import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from radio_adapters.support.errors import InputError, RunError


def check_output(path: Path, force: bool) -> None:
    """Call this first, so that a long run does not end in a file that cannot be written."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"{path}: give a file's name, in a folder that exists")
    if path.exists() and not force:
        raise InputError(f"{path} exists: add --force to replace it")


@contextmanager
def writing(name: Path | str) -> Iterator[None]:
    """Turn a failed write into a RunError that names the file, as the system's error does not."""
    try:
        yield
    except OSError as error:
        raise RunError(f"{name}: cannot write it: {error.strerror or error}") from None


def append_whole(path: Path, data: bytes, afresh: bool = False) -> None:
    """Add all of `data`, or raise OSError having added none."""
    with path.open("wb" if afresh else "ab", buffering=0) as file:
        written = 0
        try:
            while written < len(data):
                written += file.write(data[written:])
        except OSError:
            if written:
                file.truncate(file.tell() - written)
            raise


def guard_standard_output() -> None:
    """Make a full disk a RunError, at the line that meets it.

    A reader that has had enough, as `head` does, ends the command without a word. SIGPIPE itself
    would do that too, but would skip the clean-up that stops a radio.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout = io.TextIOWrapper(
            io.BufferedWriter(_StandardOutput(sys.stdout.fileno(), "w", closefd=False)),
            sys.stdout.encoding,
            errors="replace",  # for a label that this locale cannot spell
            line_buffering=True,
        )


class _StandardOutput(io.FileIO):
    def write(self, data: Any) -> int:
        with writing("standard output"):
            try:
                return super().write(data)
            except OSError as error:
                # Python flushes what is left as it exits, and would complain a second time.
                os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
                if isinstance(error, BrokenPipeError):
                    sys.exit(128 + signal.SIGPIPE)
                raise
