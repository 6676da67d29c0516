"""Cells, gathered a batch at a time into arrays of a few bytes a sample."""

import math
import re
import reprlib
import unicodedata
from array import array
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from controller.lab.importing.headings import Heading
from radio_adapters.channels.trace_file import MAX_LABELS
from radio_adapters.support.errors import InputError

Floats = NDArray[np.float64]
Codes = NDArray[np.int32]
T = TypeVar("T")

MISSING = {"", "-", "--", "\u2013", "\u2014", "?", "na", "n/a", "nan", "null", "none"}
MISSING |= {"#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#name?"}
DECIMAL_MARKS = {"point": ".", "comma": ","}

_DOUBTFUL = re.compile(r"(?i)(?<![\d.,:])[1-9]\d{0,2}([.,])\d{3}(?![\d.,e]| ?ghz)")
_GROUPED = re.compile(
    r"(?<![\d.,])[1-9]\d{0,2}(?:([.,])\d{3}(?=[.,]\d)|([ '\u2019])\d{3})"
    r"(?:(?:\1|\2)\d{3})*(?!\d)"
)


class SampleError(InputError):
    """One sample is at fault. The importer knows the file and the line of each."""

    def __init__(self, sample: int, cause: object) -> None:
        super().__init__(cause)
        self.sample = sample


def is_missing(cell: str) -> bool:
    return cell.strip().casefold() in MISSING


class Notation:
    """How a file writes numbers, which decides whether 1,500 is a decimal or thousands."""

    def __init__(self, stated: str | None, usual_mark: str, numbers: Iterable[str]) -> None:
        """Take the user's mark, else that of any unambiguous number, else `usual_mark`."""
        self._stated = stated
        sure = (_DOUBTFUL.sub("", _ungrouped(cell)) for cell in numbers)
        marks = {found[1] for cell in sure if (found := re.fullmatch(r"-?\d*([.,])\d+ ?%?", cell))}
        self._marks = {DECIMAL_MARKS[stated]} if stated else marks or {usual_mark}

    def plain(self, cell: str) -> str:
        """The cell with a decimal point, and no thousands separator."""
        cell = unicodedata.normalize("NFKC", cell).strip().replace("−", "-")
        if (ungrouped := _ungrouped(cell)) != cell:
            cell = ungrouped
        elif (doubt := _DOUBTFUL.search(cell)) and self._marks != {doubt[1]}:
            if not self._stated:
                raise InputError(
                    f"{reprlib.repr(cell)} may be a decimal or thousands: "
                    "add --decimal point or --decimal comma"
                )
            cell = cell.replace(doubt[1], "")
        return cell.replace(",", ".")

    def floats(self, cells: Sequence[str]) -> Floats | None:
        """The quick way, for a batch that is all bare numbers with the file's decimal mark."""
        text = "\n".join(cells)
        if "_" in text or any(mark in text and self._marks != {mark} for mark in ".,"):
            return None
        try:
            numbers = np.array(text.replace(",", ".").split("\n") if "," in text else cells, float)
        except ValueError:
            return None
        return numbers if len(numbers) == len(cells) and not np.isinf(numbers).any() else None


def _ungrouped(cell: str) -> str:
    return _GROUPED.sub(lambda found: found[0].replace(found[1] or found[2], ""), cell)


class Labels:
    """A column of few distinct cells."""

    def __init__(self, heading: Heading) -> None:
        self.heading = heading
        self._code_by_cell: dict[str, int] = {}
        self._codes = array("i")

    def add(self, cells: Sequence[str]) -> None:
        for cell in dict.fromkeys(cells):
            self._code_by_cell.setdefault(cell, len(self._code_by_cell))
        if len(self._code_by_cell) > MAX_LABELS:
            raise self.heading.ask_for_flag(f"has over the limit of {MAX_LABELS} values", "ignore")
        self._codes.extend(map(self._code_by_cell.__getitem__, cells))

    @property
    def codes(self) -> Codes:
        """Each sample's index into the list that `parsed` gives."""
        return np.asarray(self._codes)

    def parsed(self, parse: Callable[[str], T]) -> list[T | None]:
        values: list[T | None] = []
        for cell, code in self._code_by_cell.items():
            try:
                values.append(None if is_missing(cell) else parse(cell.strip()))
            except InputError as error:
                raise SampleError(self._codes.index(code), error) from None
        return values


class Numbers:
    """A column of numbers. What the bare ones mean is decided once all have been seen.

    A *bare* number has no unit. `parse` reads any other cell, such as `85%`, `500 ms` or `NACK`.
    """

    def __init__(self, heading: Heading, notation: Notation, parse: Callable[[str], float]) -> None:
        self.heading = heading
        self._notation, self._parse = notation, parse
        self._values, self._bare = array("d"), array("b")

    def add(self, cells: Sequence[str]) -> None:
        if (numbers := self._notation.floats(cells)) is not None:
            self._values.frombytes(numbers.tobytes())
            self._bare.frombytes(np.isfinite(numbers).tobytes())
            return
        values, bare = {}, {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell], bare[cell] = self._read(cell)
            except InputError as error:
                sample = len(self._values) + cells.index(cell)
                raise SampleError(sample, f"{reprlib.repr(self.heading.text)}: {error}") from None
        self._values.extend(map(values.__getitem__, cells))
        self._bare.extend(map(bare.__getitem__, cells))

    @property
    def values(self) -> Floats:
        """NaN where a cell is missing."""
        return np.asarray(self._values)

    @property
    def bare(self) -> NDArray[np.bool_]:
        return np.asarray(self._bare).view(np.bool_)

    def _read(self, cell: str) -> tuple[float, bool]:
        if is_missing(cell):
            return math.nan, False
        text = self._notation.plain(cell)
        number = bare_number(text)
        return (self._parse(text), False) if number is None else (number, True)


def bare_number(text: str) -> float | None:
    try:
        return float(text) if math.isfinite(float(text)) and "_" not in text else None
    except ValueError:
        return None
