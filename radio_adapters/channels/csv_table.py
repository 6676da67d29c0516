"""Rows and numbers from a CSV file, as spreadsheets and people save them."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import TypeVar

from radio_adapters.support.errors import InputError
from radio_adapters.support.text_file import read_text

MAX_BYTES = 512 * 2**20  # ten times a trace of 2.4 million rows
MAX_LINES = 20_000_000
MAX_LINE_CHARS = 100_000  # room for thousands of extra columns
MAX_HEADER_LINE = 100  # room for a title and an instrument's preamble
DELIMITERS = ",;\t|"

T = TypeVar("T")

_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}(?!\d|[eE])")
_SURELY_THOUSANDS = re.compile(
    r"[-+]?[1-9]\d{0,2}(?:([.,])\d{3}(?=[.,])|([ '\u2019\xa0\u202f])\d{3})"
    r"(?:(?:\1|\2)\d{3})*(?:(?!\1)[.,]\d+)?"
)


class Table:
    """The named columns of a CSV file. The header is the first line that has them all.

    Rows end with the cells of whichever `optional` columns the file has.
    """

    def __init__(self, path: Path, columns: Sequence[str], optional: Sequence[str] = ()) -> None:
        self._path = path
        self._text = read_text(path, MAX_BYTES)
        if self._text.count("\n") > MAX_LINES:
            raise InputError(f"{path}: longer than the limit of {MAX_LINES:,} lines")
        self._header_line, self._delimiter, self._names = self._find_header(columns)
        columns = [*columns, *(column for column in optional if _name(column) in self._names)]
        for column in columns:
            if self._names.count(_name(column)) > 1:
                raise self.error(self._header_line, f"two columns are named {column}: keep one")
        self._places = [self._names.index(_name(column)) for column in columns]
        self._decimal_marks: set[str] = set()
        self._doubts: dict[str, tuple[int, str]] = {}  # by mark, the first cell such as 1,500

    def error(self, line: int, cause: object) -> InputError:
        return InputError(f"{self._path}, line {line}: {cause}")

    def rows(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row's line number, and its cells in the order in which the columns were named."""
        lines = islice(self._lines(), self._header_line - 1, None)
        header_text = next(lines)
        reader = csv.reader(lines, delimiter=self._delimiter, skipinitialspace=True, strict=True)
        pick, width = itemgetter(*self._places), len(self._names)
        header, line = pick(_split(header_text, self._delimiter)), self._header_line + 1
        try:
            for row in reader:
                if len(row) != width:
                    row = self._fit(row, line)
                cells = pick(row)
                # Files that were joined end to end repeat their header.
                if cells != header and "".join(cells).strip():
                    yield line, cells
                line = self._header_line + reader.line_num + 1
        except csv.Error as error:
            raise self.error(line, f"a quotation mark is open or misplaced: {error}") from None
        self._refuse_doubtful_numbers()

    def text(self, column: str, parse: Callable[[str], T], cell: str, line: int) -> T:
        """Parses a cell. An error gains the file, the line and the column."""
        try:
            return parse(cell)
        except InputError as error:
            cause = f": {error}" if cell.strip() else " is missing: fill in the cell"
            raise self.error(line, column + cause) from None

    def number(self, column: str, parse: Callable[[str], T], cell: str, line: int) -> T:
        """As `text`, but `parse` sees a decimal point and no thousands separator."""
        cell = cell.strip()
        if grouped := _SURELY_THOUSANDS.fullmatch(cell):
            cell = cell.replace(grouped[1] or grouped[2], "")
        if mark := "," if "," in cell else "." if "." in cell else "":
            if _MAYBE_THOUSANDS.match(cell):
                self._doubts.setdefault(mark, (line, cell))
            else:
                self._decimal_marks.add(mark)
        return self.text(column, parse, cell.replace(",", "."), line)

    def _refuse_doubtful_numbers(self) -> None:
        """1,500 is a decimal only if the file's other numbers, or else its delimiter, say so."""
        marks = self._decimal_marks or {"," if self._delimiter == ";" else "."}
        for mark, (line, cell) in self._doubts.items():
            if marks != {mark}:
                raise self.error(
                    line,
                    f"{cell!r} may be a decimal or thousands: "
                    "use one decimal mark throughout, and no thousands separator",
                )

    def _fit(self, row: list[str], line: int) -> list[str]:
        width = len(self._names)
        if row and row[0].startswith("#"):
            return [""] * width
        if "".join(row[width:]).strip():
            raise self.error(
                line,
                f"{len(row)} cells under {width} headings: "
                f"quote any cell that holds {self._delimiter!r}, or name the extra column",
            )
        return row[:width] + [""] * (width - len(row))

    def _find_header(self, columns: Sequence[str]) -> tuple[int, str, list[str]]:
        nearest_line, missing = 1, list(columns)
        for line, text in enumerate(islice(self._lines(), MAX_HEADER_LINE), start=1):
            for delimiter in DELIMITERS:
                names = [_name(cell) for cell in _split(text, delimiter)]
                absent = [column for column in columns if _name(column) not in names]
                if not absent:
                    return line, delimiter, names
                if len(absent) < len(missing):
                    nearest_line, missing = line, absent
        cause = "no header" if len(missing) == len(columns) else f"no {' or '.join(missing)} column"
        raise self.error(nearest_line, f"{cause}: the header must have {','.join(columns)}")

    def _lines(self) -> Iterator[str]:
        """Cuts the text a piece at a time: all its lines at once take several times its size."""
        text, start = self._text, 0
        while len(text) - start > MAX_LINE_CHARS:
            end = text.rfind("\n", start, start + MAX_LINE_CHARS + 1) + 1
            if not end:
                line = text.count("\n", 0, start) + 1
                raise self.error(line, f"longer than the limit of {MAX_LINE_CHARS:,} characters")
            yield from io.StringIO(text[start:end])
            start = end
        yield from io.StringIO(text[start:])


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _name(heading: str) -> str:
    """`Time (s)` is `time_s`. `success (%)` is not `success`, whose numbers it would misread."""
    return re.sub(r"[^\w%]|_", "", heading.casefold())
