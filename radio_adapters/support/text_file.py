"""Opens input files as text, however they were packed and encoded."""

import codecs
import gzip
import logging
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from radio_adapters.support.errors import FileError, InputError

log = logging.getLogger(__name__)

GZIP_MAGIC = b"\x1f\x8b"
ZIP_MAGIC = b"PK\x03\x04"  # workbooks are ZIP archives
CHUNK_BYTES = 2**20  # small beside the limits, large enough to read at full speed
SNIFF_BYTES = 4096  # enough lines to tell UTF-16 by its zero bytes
ENCODING_BY_BOM = {  # UTF-32 first, since its little-endian mark begins with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
WINDOWS_1252_BY_ESCAPE = {  # "surrogateescape" turns an undecodable byte into U+DC00 plus the byte
    0xDC00 + byte: bytes([byte]).decode("cp1252", "backslashreplace") for byte in range(128, 256)
}


def read_text(path: Path, max_bytes: int) -> str:
    """The file's text, with plain line feeds. `max_bytes` holds after gzip is inflated."""
    text = _decode(_read_bytes(path, max_bytes), path)
    if "\0" in text:
        raise _binary(path)
    # Files that were joined keep a byte-order mark each, and DOS tools end theirs with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def open_inflated(path: Path) -> Iterator[BinaryIO]:
    """The file's bytes, inflated if it is gzip, whatever its name."""
    if "\0" in str(path):
        raise InputError(f"{str(path)!r} is not a file name")
    try:
        with path.open("rb") as file:
            packed = file.peek().startswith(GZIP_MAGIC)
            yield cast(BinaryIO, gzip.GzipFile(fileobj=file)) if packed else file
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise FileError(path, f"the gzip data is damaged or cut short: {error}") from None
    except OSError as error:
        raise FileError(path, f"cannot read it: {error.strerror}") from None


def _read_bytes(path: Path, max_bytes: int) -> bytearray:
    data = bytearray()
    with open_inflated(path) as file:
        while len(data) <= max_bytes and (chunk := file.read(CHUNK_BYTES)):
            data += chunk
    if len(data) > max_bytes:
        when = " once inflated" if isinstance(file, gzip.GzipFile) else ""
        raise InputError(f"{path}: larger than the limit of {max_bytes:,} bytes{when}")
    if data.startswith(ZIP_MAGIC):
        raise InputError(f"{path}: this is a workbook or a ZIP archive: save it as UTF-8 text")
    return data


def _decode(data: bytearray, path: Path) -> str:
    encoding = evident_encoding(data[:SNIFF_BYTES])
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(
                f"{path}, line {line}: binary or damaged {encoding.upper()}: save it as UTF-8 text"
            ) from None
    if b"\0" in data:
        raise _binary(path)
    # Code pages agree on digits and punctuation, so a wrong guess can only misspell a name.
    # Whatever is valid UTF-8 is read as that, since a file may mix two encodings.
    log.warning("%s is not all UTF-8: reading the rest as Windows-1252", path)
    return data.decode("utf-8", "surrogateescape").translate(WINDOWS_1252_BY_ESCAPE)


def _binary(path: Path) -> InputError:
    return InputError(f"{path}: this is a binary file: save it as UTF-8 text")


def evident_encoding(head: bytes | bytearray) -> str | None:
    """The encoding that a file's first bytes show, if any."""
    for bom, encoding in ENCODING_BY_BOM.items():
        if head.startswith(bom):
            return encoding
    # Our files are mostly ASCII, which UTF-16 pads with a zero in every other byte.
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None
