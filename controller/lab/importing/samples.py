"""Reads the rows of one or more files into a column for each role."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from pathlib import Path

from controller.lab.importing.columns import Labels, Notation, Numbers, is_missing
from controller.lab.importing.header_row import header_score, is_units, lacks_header
from controller.lab.importing.headings import MEASURES, read_heading
from controller.lab.importing.hints import Hints
from controller.lab.importing.layout import Field, Layout, read_layout
from controller.lab.importing.outcomes import cell_parser
from controller.lab.importing.sheets import Sheet, open_sheet
from controller.lab.importing.times import Dates, Elapsed, is_date
from radio_adapters.support.errors import FileError

MAX_SAMPLES = 20_000_000
BATCH_CELLS = 2000  # few enough to stay in the processor's cache
LOG_KEYS = {"unix_s", "time_s", "seq", "channel", "mcs", "result"}  # of our own packet log

OnProgress = Callable[[int, int], None]  # lines read, and lines in all

_NOT_DATA = re.compile(
    r"(?im)^ *(#(?!\d|n/a|[a-z/0]+[!?])"  # a comment, but not `#2` or a spreadsheet's `#REF!`
    r"|(totals?|sum|mean|average|avg)\W*$|[:=`-]{3,}\w* *$)"
)


class SampleReader:
    """A *sample* is one measurement of one pair. The first file decides how all are read."""

    layout: Layout  # once `read` has run, as is the next
    notation: Notation

    def __init__(self, paths: Sequence[Path], hints: Hints) -> None:
        self._hints = hints
        self._log_has_rates = not hints.rates
        self.paths = list(dict.fromkeys(paths))
        first = self._open(self.paths[0])
        self.is_packet_log = first.is_json and LOG_KEYS.issubset(first.header[1])
        if self.is_packet_log and len(self.paths) == 1:
            self.paths += _rotated(self.paths[0])
        self._sheets = [first, *map(self._open, self.paths[1:])]
        self.name, self.title = first.name, first.title
        self._lines = array("i")  # of each row
        self._first_rows: list[int] = []  # of each sheet
        self.labels: dict[str, Labels] = {}
        self.numbers: dict[str, Numbers] = {}
        self.times: Elapsed | Dates | None = None

    def read(self, progress: OnProgress) -> None:
        header, hints = self._sheets[0].header[1], self._hints
        if self.is_packet_log:
            rate = "rate_mbps=rate (Mbps)" if self._log_has_rates else "mcs=mcs"
            hints = replace(hints, columns=("time_s=time (s)", rate, *hints.columns))
        self.layout = read_layout(header, hints)
        fields = dict(self.layout.fields)
        if self.is_packet_log:
            fields["unix"] = Field(read_heading("unix_s"), (header.index("unix_s"),))
        done, total = 0, sum(sheet.lines for sheet in self._sheets)
        used = {place for field in fields.values() for place in field.places}
        for sheet in self._sheets:
            self._first_rows.append(len(self._lines))
            for lines, columns in _batches(sheet, header, used):
                self._lines.extend(lines)
                if len(self._lines) * self.layout.samples_per_row > MAX_SAMPLES:
                    raise FileError(sheet.name, f"over the limit of {MAX_SAMPLES:,} measurements")
                self._add({role: field.cells(columns) for role, field in fields.items()}, fields)
                progress(done + lines[-1], total)
            done += sheet.lines
        if not self._lines:
            raise FileError(self.name, "there are no rows below the header")

    def error_at(self, sample: int, cause: object) -> FileError:
        row = sample // self.layout.samples_per_row
        sheet = self._sheets[bisect_right(self._first_rows, row) - 1]
        return FileError(sheet.name, cause, self._lines[row])

    def _open(self, path: Path) -> Sheet:
        sheet = open_sheet(path, partial(header_score, hints=self._hints), self._hints.sheet)
        line, header = sheet.header
        if not sheet.is_json and lacks_header(header, self._hints):
            numbered = [f"column {place + 1}" for place in range(len(header))]
            return replace(sheet, header=(line, numbered), rows=chain([sheet.header], sheet.rows))
        below = list(islice(sheet.rows, 1))
        if below and sheet.is_json:  # Older packet logs name the MCS alone.
            record = dict(zip(header, below[0][1], strict=True))
            self._log_has_rates &= bool(record.get("rate_mbps"))
        elif below and is_units(units := [*below[0][1], *[""] * len(header)]):
            header = [f"{text} {unit}".strip() for text, unit in zip(header, units, strict=False)]
            return replace(sheet, header=(line, header))
        return replace(sheet, rows=chain(below, sheet.rows))

    def _add(self, cells: dict[str, Sequence[str]], fields: dict[str, Field]) -> None:
        if dates := cells.pop("date", None):
            cells["time"] = _with_dates(dates, cells.get("time"))
        if not self.numbers:
            self._make_columns(cells, fields)
        for role, column in (self.labels | self.numbers).items():
            column.add(cells[role])
        if self.times:
            self.times.add(cells["time"])

    def _make_columns(self, cells: dict[str, Sequence[str]], fields: dict[str, Field]) -> None:
        numbers = {cell.strip() for column in cells.values() for cell in column}
        self.notation = Notation(self._hints.decimal, self._sheets[0].decimal_mark, numbers)
        for role in cells:
            heading = (fields.get(role) or fields["date"]).heading
            if role == "time":
                first = next((cell for cell in cells[role] if not is_missing(cell)), "")
                dated = is_date(first)
                self.times = (
                    Dates(heading, self._hints) if dated else Elapsed(heading, self.notation)
                )
            elif role in (*MEASURES, "unix"):
                self.numbers[role] = Numbers(heading, self.notation, cell_parser(role))
            else:
                self.labels[role] = Labels(heading)


def _rotated(path: Path) -> list[Path]:
    """The older parts of a packet log: NAME.1, NAME.2 and so on, compressed or not."""
    pattern = re.compile(re.escape(path.name) + r"\.\d+(\.gz)?")
    return sorted(other for other in path.parent.iterdir() if pattern.fullmatch(other.name))


def _with_dates(dates: Sequence[str], times: Sequence[str] | None) -> Sequence[str]:
    """A date goes with a time of day. Beside any other kind of time it adds nothing."""
    if times is None:
        return dates
    return [
        f"{date.removesuffix(' 00:00:00')} {time}" if re.match(r"\s*\d\d?:", time) else time
        for date, time in zip(dates, times, strict=True)
    ]


def _batches(
    sheet: Sheet, header: Sequence[str], used: set[int]
) -> Iterator[tuple[Sequence[int], Sequence[Sequence[str]]]]:
    """The line numbers of some rows, and their columns in the order of `header`."""
    own = sheet.header[1]
    if lacking := [header[place] for place in sorted(used) if header[place] not in own]:
        raise FileError(sheet.name, f"it has no {lacking[0]!r}, which the first file has")
    places = [own.index(text) if text in own else 0 for text in header]
    while batch := list(islice(sheet.rows, max(1, BATCH_CELLS // len(own)))):
        if not _is_tidy([cells for _, cells in batch], own):
            batch = [
                (line, _fitted(sheet, line, cells)) for line, cells in batch if _is_data(cells, own)
            ]
        if batch:
            lines, rows = zip(*batch, strict=True)
            columns = list(zip(*rows, strict=True))
            yield lines, columns if own == header else [columns[place] for place in places]


def _is_tidy(rows: list[Sequence[str]], header: Sequence[str]) -> bool:
    """A quick look, which spares most batches the work on each row."""
    if set(map(len, rows)) != {len(header)}:
        return False
    firsts = {cells[0] for cells in rows}
    return firsts.isdisjoint(("", header[0])) and not _NOT_DATA.search("\n".join(firsts))


def _is_data(cells: Sequence[str], header: Sequence[str]) -> bool:
    """Not a blank row, a comment, a total, a rule or the header again."""
    return any(cells) and cells != header and not _NOT_DATA.match(cells[0])


def _fitted(sheet: Sheet, line: int, cells: Sequence[str]) -> Sequence[str]:
    width = len(sheet.header[1])
    if "".join(cells[width:]).strip():
        cause = f"{len(cells)} cells under {width} headings: quote or name the extra one"
        raise FileError(sheet.name, cause, line)
    return [*cells[:width], *[""] * (width - len(cells))]
