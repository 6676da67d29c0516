"""Writes a trace as CSV, whole or a step at a time."""

import csv
import gzip
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

import numpy as np
from numpy.typing import ArrayLike

from radio_adapters.channels.trace import Trace
from radio_adapters.channels.trace_cells import COLUMNS, MODE_COLUMN, format_label
from radio_adapters.support.files import writing


class TraceWriter:
    """Writes to a file opened as UTF-8, which holds a whole trace after each `append`."""

    def __init__(
        self,
        file: TextIO,
        channels: Sequence[str],
        rates_mbps: Sequence[float],
        modes: Sequence[str] | None = None,
    ) -> None:
        header, rates = list(COLUMNS), [[_format_number(mbps)] for mbps in rates_mbps]
        if modes:
            header.insert(header.index("rate_mbps"), MODE_COLUMN)
            rates = [[format_label(mode), *rate] for mode, rate in zip(modes, rates, strict=True)]
        self._file = file
        self._pairs = [(label, *rate) for label in map(format_label, channels) for rate in rates]
        self._csv = csv.writer(file, lineterminator="\n")
        self._csv.writerow(header)

    def append(self, time_s: float, success: ArrayLike) -> None:
        """Adds one step. `success` is indexed by channel and rate."""
        time = _format_number(time_s)
        cells = zip(self._pairs, np.ravel(success).tolist(), strict=True)
        self._csv.writerows([(time, *pair, _format_number(share)) for pair, share in cells])
        self._file.flush()


def write_trace(trace: Trace, path: Path) -> None:
    """A name that ends in .gz is compressed. The file appears whole, or not at all."""
    opener = gzip.open if path.suffix == ".gz" else open
    with (
        writing(path),
        _replacing(path) as draft,
        opener(draft, "wt", encoding="utf-8", newline="") as file,
    ):
        writer = TraceWriter(file, trace.channels, trace.rates_mbps, trace.modes)
        for time_s, success in zip(trace.times_s, trace.success, strict=True):
            writer.append(time_s, success)


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """A draft, which takes the file's place once it is finished."""
    if path.exists() and not path.is_file():  # a pipe or a device, which cannot be replaced
        yield path
        return
    target = Path(os.path.realpath(path))
    with TemporaryDirectory(prefix=".linkpilot-", dir=target.parent) as folder:
        draft = Path(folder, target.name)
        yield draft
        draft.replace(target)


def _format_number(number: float) -> str:
    """The shortest text that reads back as the same float."""
    return repr(float(number)).removesuffix(".0")
