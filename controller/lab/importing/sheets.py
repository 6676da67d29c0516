"""Delimited text, JSON lines or a worksheet, as a header with rows of text below it."""

import csv
import json
import re
import stat
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

from controller.lab.importing.header_row import Score, find_header
from controller.lab.importing.text_lines import count_lines, read_lines, read_pieces
from controller.lab.importing.workbook import worksheet_rows, worksheets
from radio_adapters.channels.csv_table import DELIMITERS, MAX_HEADER_LINE
from radio_adapters.support.errors import FileError
from radio_adapters.support.text_file import ZIP_MAGIC

XLS_MAGIC = b"\xd0\xcf\x11\xe0"
CLEAR_HEADER_POINTS = 4  # for two plain headings
SPLITS = (*DELIMITERS, r"\s{2,}|\t", r"\s+")  # Columns in line may have spaces in their cells.

Row = tuple[int, Sequence[str]]  # its line, and its cells


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str  # whatever is above the header
    header: Row
    rows: Iterator[Row]
    lines: int
    decimal_mark: str = "."  # unless the numbers say otherwise
    is_json: bool = False


def open_sheet(path: Path, score: Score, worksheet: str | None) -> Sheet:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise FileError(path, "this is a folder, a pipe or a device: give a file")
        with path.open("rb") as file:
            magic = file.read(len(ZIP_MAGIC))
    except OSError as error:
        raise FileError(path, f"cannot read it: {error.strerror}") from None
    if magic == XLS_MAGIC:
        raise FileError(path, "this is an old or an encrypted workbook: save it as .xlsx or CSV")
    if magic == ZIP_MAGIC:
        return _worksheet(path, score, worksheet)
    return _text_sheet(path, score)


def _text_sheet(path: Path, score: Score) -> Sheet:
    lines = count_lines(path)
    head = list(islice(read_lines(path), MAX_HEADER_LINE))
    if re.match(r"\s*\[\s*\{", "".join(head)):
        raise FileError(path, "this is a JSON array: write one object a line, as jq -c '.[]' does")
    if any(line.lstrip().startswith('{"') for line in head):
        rows = _json_rows(path)
        return Sheet(str(path), "", next(rows), rows, lines, is_json=True)
    found = {split: find_header([_split_alone(s, split) for s in head], score) for split in SPLITS}
    # Spaces cut up titles and labels too, so they come after the delimiters.
    clear = [split for split in SPLITS if found[split][0][0] >= CLEAR_HEADER_POINTS]
    delimited = [split for split in clear or SPLITS if split in DELIMITERS and found[split][0][1]]
    split = max(delimited or clear or SPLITS, key=lambda split: found[split][0])
    (_, width), above = found[split]
    if not width:
        raise FileError(path, "there is no table in it")
    header = above + 1, _split_alone(head[above], split)
    rows = _text_rows(path, split, above + 1)
    mark = "," if split == ";" else "."
    return Sheet(str(path), " ".join(head[:above]), header, rows, lines, mark)


def _split_alone(line: str, split: str) -> list[str]:
    """A title's open quotation mark must not swallow the lines below it."""
    line = line.lstrip("#")
    if split in DELIMITERS:
        return next(csv.reader([line], delimiter=split, skipinitialspace=True))
    return _split_at_spaces(line, split)


def _split_at_spaces(line: str, split: str) -> list[str]:
    return re.split(split, line.strip().replace('"', ""))


def _text_rows(path: Path, split: str, above: int) -> Iterator[Row]:
    lines = islice(read_lines(path), above, None)
    if split not in DELIMITERS:
        yield from enumerate(map(_split_at_spaces, lines, repeat(split)), above + 1)
        return
    reader = csv.reader(lines, delimiter=split, skipinitialspace=True, strict=True)
    line = above + 1
    try:
        for cells in reader:
            yield line, cells
            line = above + reader.line_num + 1
    except csv.Error:
        raise FileError(path, "a quotation mark is open or misplaced", line) from None


def _json_rows(path: Path) -> Iterator[Row]:
    """The keys of the first records, then the values of every record."""
    keys: list[str] = []
    first = 1
    for lines in read_pieces(path):
        numbers, records = _json_records(path, lines, first)
        first += len(lines)
        if not keys and (keys := list({key: None for record in records for key in record})):
            yield 0, keys
        columns = [[str(record.get(key, "")) for record in records] for key in keys]
        yield from zip(numbers, zip(*columns, strict=True), strict=False)
    if not keys:
        raise FileError(path, "there is no table in it")


def _json_records(
    path: Path, lines: list[str], first: int
) -> tuple[Sequence[int], list[dict[str, object]]]:
    """With their line numbers. One array is much quicker to decode than many objects."""
    records = _decoded(f"[{','.join(lines)}]")
    if records and len(records) == len(lines) and set(map(type, records)) == {dict}:
        return range(first, first + len(lines)), records
    found = {}
    for number, line in enumerate(lines, first):
        if isinstance(record := _decoded(line), dict):
            found[number] = record
        elif re.match(r"\s*[^\s#].*\n", line):  # A running log may end in half a line.
            raise FileError(path, "expected one JSON object a line", number)
    return list(found), list(found.values())


def _decoded(text: str) -> Any:
    try:
        return json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError):
        return None


def _worksheet(path: Path, score: Score, wanted: str | None) -> Sheet:
    lines = worksheets(path)
    listed = ", ".join(map(repr, lines))
    if wanted is not None and wanted not in lines:
        raise FileError(path, f"no sheet is named {wanted!r}: give --sheet one of {listed}")
    tables: list[tuple[int, Sheet]] = []
    for name in lines if wanted is None else [wanted]:
        rows = worksheet_rows(path, name)
        head = list(islice(rows, MAX_HEADER_LINE))
        (points, width), above = find_header([cells for _, cells in head], score)
        if width:
            title = " ".join([name, *(cell for _, cells in head[:above] for cell in cells)])
            rows = chain(head[above + 1 :], rows)
            sheet = Sheet(f"{path}, sheet {name!r}", title, head[above], rows, lines[name])
            tables.append((points, sheet))
    if not tables:
        raise FileError(path, "there is no table in it")
    best = max(points for points, _ in tables)
    likely = [sheet for points, sheet in tables if 2 * points > best or not best]
    if len(likely) > 1:
        raise FileError(path, f"several sheets hold tables: give --sheet one of {listed}")
    return likely[0]
