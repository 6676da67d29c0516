"""Reads a trace from CSV. docs/traces.md describes the format.

Rows come in any order, so they are gathered into flat arrays, with each time, channel and rate
as a small code. One sort then lays them out by step, channel and rate, which puts repeated rows
side by side and shows a missing one as a gap. A sparse file never costs the memory of its grid.
"""

import math
import os
import shlex
from array import array
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from radio_adapters.channels.csv_table import Table
from radio_adapters.channels.trace import Trace
from radio_adapters.channels.trace_cells import (
    COLUMNS,
    MODE_COLUMN,
    channel_order,
    parse_label,
    parse_success,
    parse_time,
)
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import parse_rate

MAX_LABELS = 4096  # of channels, and of rates; the paper has 5 and 8

Cell = TypeVar("Cell")
T = TypeVar("T")


def read_trace(path: Path) -> Trace:
    try:
        return _read(path)
    except InputError as error:
        if not (os.access(path, os.R_OK) and path.is_file()):
            raise
        command = f"linkpilot import {shlex.quote(str(path))} --out TRACE"
        raise InputError(f"{error}. To make a trace of measurements, run `{command}`") from None


def _read(path: Path) -> Trace:
    table = Table(path, COLUMNS, optional=[MODE_COLUMN])
    times = _Axis[str, float](partial(table.number, "time_s", parse_time))
    channels = _Axis[str, str](partial(table.text, "channel", parse_label))
    rates = _Axis[tuple[str, ...], tuple[str, float]](partial(_mode_and_rate, table))
    successes, lines = array("d"), array("i")
    for line, cells in table.rows():
        time, channel, rate, success = cells[:4]
        times.add(time, line)
        channels.add(channel, line)
        rates.add((rate, *cells[4:]), line)
        successes.append(table.number("success", parse_success, success, line))
        lines.append(line)
        if len(channels.values) > MAX_LABELS or len(rates.values) > MAX_LABELS:
            raise table.error(line, f"over the limit of {MAX_LABELS} channels or rates")
    if not lines:
        raise InputError(f"{path}: there are no rows below the header")

    times_s, steps = times.ranked(float)
    labels, channel_indices = channels.ranked(channel_order)
    entries, rate_indices = rates.ranked(lambda entry: (channel_order(entry[0]), entry[1]))
    modes, rates_mbps = zip(*entries, strict=True)
    shape = len(times_s), len(labels), len(rates_mbps)
    places = np.ravel_multi_index((steps, channel_indices, rate_indices), shape)

    def describe(place: int) -> str:
        step, channel, rate = np.unravel_index(place, shape)
        mode = f"mode {modes[rate]!r}, " if modes[rate] else ""
        return (
            f"time {times_s[step]:.15g}, channel {labels[channel]!r}, "
            f"{mode}rate {rates_mbps[rate]:g}"
        )

    grid = _lay_out(table, places, np.asarray(successes), np.asarray(lines), shape, describe)
    return Trace(_from_zero(times_s, path), labels, rates_mbps, grid, modes if any(modes) else None)


def _mode_and_rate(table: Table, cells: tuple[str, ...], line: int) -> tuple[str, float]:
    """From the rate's cell and the mode's, if any. Without one, the mode is empty."""
    mode = table.text(MODE_COLUMN, parse_label, cells[1], line) if cells[1:] else ""
    return mode, table.number("rate_mbps", parse_rate, cells[0], line)


class _Axis(Generic[Cell, T]):
    """A column whose few values come again and again, so that each spelling is parsed once."""

    def __init__(self, parse: Callable[[Cell, int], T]) -> None:
        self.values: list[T] = []  # by code
        self._parse: Callable[[Cell, int], T] = parse
        self._code_by_cell: dict[Cell, int] = {}
        self._codes = array("i")  # by row

    def add(self, cell: Cell, line: int) -> None:
        code = self._code_by_cell.get(cell)
        if code is None:
            code = self._code_by_cell[cell] = len(self.values)
            self.values.append(self._parse(cell, line))
        self._codes.append(code)

    def ranked(self, key: Callable[[T], Any]) -> tuple[tuple[T, ...], NDArray[np.int32]]:
        """The distinct values in order, and each row's index among them."""
        distinct = tuple(sorted(set(self.values), key=key))
        index = {value: rank for rank, value in enumerate(distinct)}
        ranks = np.array([index[value] for value in self.values], dtype=np.int32)
        return distinct, ranks[np.asarray(self._codes)]


def _lay_out(
    table: Table,
    places: NDArray[np.intp],
    success: NDArray[np.float64],
    lines: NDArray[np.int32],
    shape: tuple[int, int, int],
    describe: Callable[[int], str],
) -> NDArray[np.float64]:
    """Puts each row's success in its place in the grid, which the rows must fill and agree on."""
    order = np.argsort(places, kind="stable")
    places, success, lines = places[order], success[order], lines[order]
    repeats = places[1:] == places[:-1]
    if (conflicts := repeats & (success[1:] != success[:-1])).any():
        row = conflicts.argmax()
        raise table.error(
            lines[row + 1],
            f"success {success[row + 1]} conflicts with {success[row]} on line {lines[row]} "
            f"for {describe(places[row])}: keep one",
        )
    firsts = np.append(True, ~repeats)
    if firsts.sum() < math.prod(shape):
        places, lines = places[firsts], lines[firsts]
        gap = np.count_nonzero(places == np.arange(len(places)))
        pairs = shape[1] * shape[2]
        raise table.error(
            lines[places // pairs == gap // pairs].min(),
            f"missing the row for {describe(int(gap))}: every time needs every channel and rate",
        )
    grid: NDArray[np.float64] = success[firsts].reshape(shape)
    return grid


def _from_zero(times_s: tuple[float, ...], path: Path) -> tuple[float, ...]:
    """Subtracts in decimal, so that Unix times 0.1 s apart stay exactly 0.1 s apart."""
    start = Decimal(repr(times_s[0]))
    shifted = tuple(float(Decimal(repr(time_s)) - start) for time_s in times_s)
    if not all(early < late for early, late in pairwise((*shifted, math.inf))):
        raise InputError(f"{path}: times from {start} to {times_s[-1]} span too wide a range")
    return shifted
