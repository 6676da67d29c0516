"""The lines of a text file that may be too large to hold in memory."""

import io
import logging
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain
from pathlib import Path

import numpy as np

from radio_adapters.channels.csv_table import MAX_LINE_CHARS
from radio_adapters.support.errors import FileError
from radio_adapters.support.text_file import (
    CHUNK_BYTES,
    SNIFF_BYTES,
    WINDOWS_1252_BY_ESCAPE,
    evident_encoding,
    open_inflated,
)

log = logging.getLogger(__name__)

MAX_BYTES = 2 * 2**30  # ten million lines of our packet log, with room to spare
MAX_LINES = 20_000_000
PIECE_CHARS = 2**15


def count_lines(path: Path) -> int:
    """A quick first pass, which refuses a file that is past the limits before any is parsed."""
    size, lines = 0, 0
    too_large = FileError(path, f"larger than the limit of {MAX_BYTES:,} bytes, inflated: split it")
    if path.stat().st_size > MAX_BYTES:
        raise too_large
    with open_inflated(path) as file:
        while chunk := file.read(CHUNK_BYTES):
            size += len(chunk)
            octets = np.frombuffer(chunk, np.uint8)
            ends = np.count_nonzero(octets == ord("\n")) or chunk.count(b"\r")
            lines += ends
            if not ends and len(chunk) == CHUNK_BYTES:
                raise _long_line(path)
            if size > MAX_BYTES:
                raise too_large
            if lines > MAX_LINES:
                raise FileError(path, f"longer than the limit of {MAX_LINES:,} lines: split it")
    return lines


def read_lines(path: Path) -> Iterator[str]:
    return chain.from_iterable(read_pieces(path))


def read_pieces(path: Path) -> Iterator[list[str]]:
    """Decodes as `read_text` does, some hundreds of lines at a time."""
    with open_inflated(path) as file:
        encoding = evident_encoding(file.read(SNIFF_BYTES)) or "utf-8"
        file.seek(0)
        text = io.TextIOWrapper(file, encoding, "surrogateescape")
        try:
            while piece := text.read(PIECE_CHARS) + text.readline(MAX_LINE_CHARS):
                if "\0" in piece:
                    raise FileError(path, "this is a binary file: save it as CSV or .xlsx")
                if not piece.isascii():
                    escaped = piece.replace("\ufeff", "")
                    if (piece := escaped.translate(WINDOWS_1252_BY_ESCAPE)) != escaped:
                        _warn_once(path)
                lines = io.StringIO(piece.rstrip("\x1a")).readlines()
                if lines and len(lines[-1]) >= MAX_LINE_CHARS:
                    raise _long_line(path)
                yield lines
        except UnicodeError:
            raise FileError(path, f"binary or damaged {encoding.upper()}") from None


def _long_line(path: Path) -> FileError:
    return FileError(path, f"a line is over the limit of {MAX_LINE_CHARS:,} characters")


@lru_cache(maxsize=1)
def _warn_once(path: Path) -> None:
    log.warning("%s is not all UTF-8: reading the rest as Windows-1252", path)
