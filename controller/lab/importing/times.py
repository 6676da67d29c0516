"""Times: numbers in any unit, Unix epochs, dates, and times of day."""

import math
import re
import reprlib
from array import array
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
from dateutil import parser, tz

from controller.lab.importing.columns import Floats, Notation, Numbers, SampleError, is_missing
from controller.lab.importing.headings import Heading
from controller.lab.importing.hints import Hints
from radio_adapters.channels.trace_cells import parse_time
from radio_adapters.support.errors import InputError

DAY_S = 86400
SECONDS = {"s": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "days": DAY_S}
MAX_TIME = 1e20  # in any unit: past the last epoch in nanoseconds
EPOCHS_S = (9e8, 4.2e9)  # 1998 to 2103
SPREADSHEET_DAYS = (40_000, 55_000)  # 2009 to 2050, as a spreadsheet counts them
ZONE_HOURS = {"UTC": 0, "GMT": 0, "Z": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2}
ZONE_HOURS |= {"EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5}
ZONE_HOURS |= {"MST": -7, "MDT": -6, "PST": -8, "PDT": -7}

_EPOCH = datetime(1970, 1, 1)
_CLOCK = re.compile(r"(\d{1,2}):(\d\d)(?::(\d\d))?([.,]\d+)?(?![\d:])")
_COMPACT = re.compile(r"((?:19|20)\d\d[01]\d[0-3]\d)[T_ -]?(\d\d)(\d\d)(\d\d)(?!\d)")
_DATE = re.compile(
    r"(?i)\d[-/.]\d\d?[-/.]\d|^\d{8} \d|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
)
_YEAR_LAST = re.compile(r"(?<![\d/.-])(\d\d?)([/.-])(\d\d?)\2(\d{4}|\d\d)(?!\d)")


def is_date(cell: str) -> bool:
    return bool(_CLOCK.search(cell) or _COMPACT.match(cell.strip()) or _DATE.search(cell))


class Elapsed(Numbers):
    def __init__(self, heading: Heading, notation: Notation) -> None:
        super().__init__(heading, notation, parse_time)

    def seconds(self) -> tuple[Floats, str]:
        values, bare = self.values, self.bare
        if (far := np.abs(values) > MAX_TIME).any():
            raise SampleError(int(far.argmax()), f"{values[far][0]:g} is too large for a time")
        if not bare.any():
            return values, "time, in the unit of each cell"
        numbers = values[bare]
        unit = self.heading.unit or self._evident_unit(numbers)
        if unit not in SECONDS:
            raise self.heading.ask_for_flag("is in an unknown unit", "time (s)", "time (ms)")
        is_epoch = EPOCHS_S[0] < np.median(numbers) * SECONDS[unit] < EPOCHS_S[1]
        seconds = np.where(bare, values * SECONDS[unit], values)
        # The float of a Unix time is good to a microsecond, and of a spreadsheet's day to less.
        decimals = 3 if unit == "days" else 6 if is_epoch else 9
        assumed = "" if self.heading.unit or is_epoch else ", since no unit is given"
        note = f"{'Unix time' if is_epoch else 'time'} in {unit}{assumed}"
        return (seconds - np.nanmin(seconds)).round(decimals), note

    def _evident_unit(self, numbers: Floats) -> str:
        low, high = numbers.min(), numbers.max()
        for unit in ("s", "ms", "us", "ns"):
            if EPOCHS_S[0] < np.median(numbers) * SECONDS[unit] < EPOCHS_S[1]:
                return unit
        whole = (numbers == numbers.round()).all()
        if not whole and SPREADSHEET_DAYS[0] < low <= high < min(low + 30, SPREADSHEET_DAYS[1]):
            raise self.heading.ask_for_flag(
                "may be a spreadsheet's dates", "time (days)", "time (s)"
            )
        # Few people measure minutes apart, or send single packets seconds apart.
        gaps = np.diff(np.unique(numbers))
        widest = 100 if 2 * len(gaps) < len(numbers) else 2
        if len(gaps) and np.median(gaps) >= (widest if whole else 100):
            raise self.heading.ask_for_flag("has no unit", "time (s)", "time (ms)", "time (us)")
        return "s"


class Dates:
    """Keeps both readings of 01/02/2026, until the whole column has been seen."""

    def __init__(self, heading: Heading, hints: Hints) -> None:
        self.heading = heading
        self._stated = hints.dates
        self._day_first, self._month_first = array("d"), array("d")
        self._forms: set[str] = set()

    def add(self, cells: Sequence[str]) -> None:
        readings = {}
        for cell in dict.fromkeys(cells):
            try:
                readings[cell] = (math.nan,) * 2 if is_missing(cell) else self._read(cell.strip())
            except InputError as error:
                sample = len(self._day_first) + cells.index(cell)
                raise SampleError(sample, f"{reprlib.repr(cell)}: {error}") from None
        day_first, month_first = zip(*map(readings.__getitem__, cells), strict=True)
        self._day_first.extend(day_first)
        self._month_first.extend(month_first)

    def seconds(self) -> tuple[Floats, str]:
        both = {"day-first": self._day_first, "month-first": self._month_first}
        readings = {name: np.asarray(found) for name, found in both.items()}
        if self._stated:
            readings = {self._stated: readings[self._stated]}
        possible = {
            name: (seconds - np.nanmin(seconds)).round(6)
            for name, seconds in readings.items()
            if not np.isinf(seconds).any()
        }
        if not possible:
            name, seconds = next(iter(readings.items()))
            raise SampleError(int(np.isinf(seconds).argmax()), f"this date cannot be {name}")
        (order, seconds), *others = possible.items()
        if any(not np.array_equal(seconds, other, equal_nan=True) for _, other in others):
            raise InputError(
                f"the dates in {self.heading.text!r} may have the day or the month first: "
                "add --dates day-first or --dates month-first"
            )
        [form] = self._forms
        if form.startswith("times of day"):
            seconds = _past_midnight(seconds)
        return seconds, form if others else f"{form}, {order}"

    def _read(self, cell: str) -> tuple[float, float]:
        """dateutil is slow, so it sees each minute once, and the seconds are added here."""
        cell = _COMPACT.sub(r"\1 \2:\3:\4", cell) if ":" not in cell[:15] else cell
        clock = _CLOCK.search(cell)
        hour, minute, second, fraction = clock.groups("") if clock else ("",) * 4
        within_s = float(f"0{second}{fraction}".replace(",", "."))
        if clock and clock[0] == cell:
            unit_s = 60 if second else self._unit_of_two_parts_s(fraction)
            day_first_s = month_first_s = (60.0 * int(hour) + int(minute)) * unit_s
            form = "times of day"
        else:
            if clock:
                cell = f"{cell[: clock.start()]}{hour}:{minute}:00{cell[clock.end() :]}"
            day_first_s, month_first_s, form = _read_minute(cell)
        if form not in self._forms and self._forms:
            raise InputError(f"the column mixes {self._forms.pop()} and {form}: make them alike")
        self._forms.add(form)
        return day_first_s + within_s, month_first_s + within_s

    def _unit_of_two_parts_s(self, fraction: str) -> int:
        """What the 05 of 10:05 counts."""
        if fraction or self.heading.unit in ("s", "min"):
            return 1
        if self.heading.unit != "h":
            raise self.heading.ask_for_flag(
                "may be hours or minutes", "time (hh:mm)", "time (mm:ss)"
            )
        return 60


@lru_cache(maxsize=4096)
def _read_minute(text: str) -> tuple[float, float, str]:
    """Unix time with the day first and with the month first, or infinity; and the text's form."""
    text = re.sub(r"(UTC|GMT)(?=[-+]\d)", "", text)  # dateutil would take UTC+1 to be in the west.
    spellings = [text, text]
    if date := _YEAR_LAST.search(text):
        first, mark, second, year = date.groups()
        orders = [(second, first), (second, first) if mark == "." else (first, second)]
        year = year if len(year) == 4 else f"20{year}"
        spellings = [text.replace(date[0], f"{year}-{m:0>2}-{d:0>2}") for m, d in orders]
    moments = [_moment(spelling) for spelling in spellings]
    moment = moments[0] or moments[1]
    if not moment or not is_date(text):
        raise InputError("not a date or a time, such as 2026-03-01 10:00:00.5")
    form = "dates" if _DATE.search(text) else "times of day"
    zone = moment.tzname()
    if zone and zone not in ZONE_HOURS:
        form += f" in {zone}"  # whose offset does not matter, as long as it is the only one
    elif moment.tzinfo:
        form += " with a time zone"
    day_first_s, month_first_s = (
        (m.replace(tzinfo=None) - _EPOCH - (m.utcoffset() or timedelta())).total_seconds()
        if m
        else math.inf
        for m in moments
    )
    return day_first_s, month_first_s, form


def _moment(text: str) -> datetime | None:
    def zone(name: str | None, offset_s: int | None) -> tz.tzoffset | None:
        if offset_s is not None:
            return tz.tzoffset(None, offset_s)
        return tz.tzoffset(name, 3600 * ZONE_HOURS.get(name, 0)) if name else None

    try:
        moment = parser.parse(text[:100], default=datetime(2000, 1, 1), tzinfos=zone)
        moment.utcoffset()  # which refuses an offset of a day or more
    except (ValueError, ArithmeticError):
        return None
    return moment


def _past_midnight(seconds: Floats) -> Floats:
    """Times of day that lie either side of midnight, with most of a day between, cross it."""
    distinct = np.unique(seconds[~np.isnan(seconds)])
    gaps = np.diff(distinct)
    if not len(gaps) or gaps.max() < 0.75 * DAY_S or distinct[-1] >= DAY_S:
        return seconds
    return np.asarray((seconds - distinct[gaps.argmax() + 1]) % DAY_S).round(6)
