"""What the cells of a trace file mean, for the reader and the writer alike."""

import re
import reprlib
import unicodedata

from radio_adapters.support.errors import InputError
from radio_adapters.support.units import parse_duration, parse_hertz, parse_probability

COLUMNS = ("time_s", "channel", "rate_mbps", "success")
MODE_COLUMN = "mode"  # optional
MAX_LABEL_CHARS = 200  # labels go into tables, plots and metrics

# A spreadsheet runs a cell that starts with = + - or @, unless an apostrophe comes first.
_NEEDS_APOSTROPHE = ("=", "+", "-", "@", "'")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ufeff]")


def parse_time(cell: str) -> float:
    """Times count from the earliest, so they may be negative."""
    if re.match(r"[-−][\d.]", cell):
        return -parse_duration(cell[1:])
    return parse_duration(cell)


def parse_success(cell: str) -> float:
    try:
        if 0 <= (success := float(cell)) <= 1:  # nearly every cell, and ten times as quick
            return success
    except ValueError:
        pass
    return parse_probability(cell)


def parse_label(cell: str) -> str:
    # Neither a no-break space nor an accent stored apart, as on macOS, makes a second channel.
    label = unicodedata.normalize("NFC", cell.strip().replace("\xa0", " "))
    if label.startswith("'") and label[1:].startswith(_NEEDS_APOSTROPHE):
        label = label[1:]
    if not 0 < len(label) <= MAX_LABEL_CHARS or _CONTROL.search(label):
        raise InputError(
            f"{reprlib.repr(label)} is not a label: "
            f"use 1 to {MAX_LABEL_CHARS} printable characters on one line"
        )
    return label


def format_label(label: str) -> str:
    cell = f"'{label}" if label.startswith(_NEEDS_APOSTROPHE) else label
    if parse_label(cell) != unicodedata.normalize("NFC", label):
        raise InputError(f"the label {label!r} starts or ends with a space: remove it")
    return cell


def channel_order(label: str) -> tuple[object, ...]:
    """Numbers and frequencies by value, then names in natural order: ch2 before ch10."""
    try:
        return 0, parse_hertz(label.replace(",", ".")), label
    except InputError:
        parts = re.split(r"(\d+)", label.casefold())
        return 1, [int(part) if part.isdecimal() else part for part in parts], label
