"""The import from end to end: files in; a trace, and notes on how it was made, out."""

import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from controller.lab.importing.columns import Codes, Floats, Labels, SampleError
from controller.lab.importing.grid import TIME_DECIMALS, average, cut_steps, fill
from controller.lab.importing.headings import ROLES, heading_words
from controller.lab.importing.hints import Hints
from controller.lab.importing.layout import UNNAMED_CELLS
from controller.lab.importing.outcomes import Outcomes, per_interval, read_outcomes, read_snr_db
from controller.lab.importing.pairs import TraceRate, read_channels, read_rates, stated_rates
from controller.lab.importing.samples import OnProgress, SampleReader
from controller.lab.importing.times import Dates
from radio_adapters.channels.loss_curves import success_at
from radio_adapters.channels.trace import Trace
from radio_adapters.channels.trace_cells import channel_order, parse_label
from radio_adapters.channels.trace_file import MAX_LABELS
from radio_adapters.mcs import Mcs, parse_mcs
from radio_adapters.support.errors import FileError, InputError
from radio_adapters.support.units import MAX_BARE_MBPS

SNR_RATES = "802.11a"
MIN_STEP_S = 1e-6
SUCCESS_DECIMALS = 12  # so that a loss of 0.8 is a success of 0.2

T = TypeVar("T")


@dataclass(frozen=True)
class Imported:
    trace: Trace
    paths: list[Path]  # that were read, with the rotated parts of a packet log
    columns: list[tuple[str, str]]  # each heading, and how it was read
    notes: list[str]


def import_trace(
    paths: Sequence[Path], hints: Hints, progress: OnProgress = lambda done, total: None
) -> Imported:
    if hints.step_s is not None and not hints.step_s >= MIN_STEP_S:
        raise InputError("--step must be a microsecond or more")
    reader = SampleReader(paths, hints)
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # The limits catch what overflows.
            reader.read(progress)
            return _Import(reader, hints).result()
    except FileError:
        raise
    except SampleError as error:
        raise reader.error_at(error.sample, error) from None
    except InputError as error:
        raise FileError(reader.name, error) from None


class _Import:
    """Gives each sample a time, a channel, a rate and an outcome, and lays them on a grid."""

    def __init__(self, reader: SampleReader, hints: Hints) -> None:
        self._reader, self._hints = reader, hints
        self._how: dict[str, str] = {}  # by role
        self._notes: list[str] = []
        self._schemes: list[Mcs] = []  # by rate, for SNR
        self._is_snr = "rate" not in reader.labels
        if self._is_snr:
            self._outcomes = Outcomes(read_snr_db(reader.numbers, self._how))
        else:
            self._outcomes = read_outcomes(reader.numbers, self._how)
        self._usable = ~np.isnan(self._outcomes.success)
        if self._outcomes.packets is not None:
            self._usable &= self._outcomes.packets > 0
        self._require_samples()
        self._check_empty_outcomes()

    def result(self) -> Imported:
        times_s = self._times_s()
        channels, channel = self._channels()
        trace_rates, rate = self._snr_rates() if self._is_snr else self._rates()
        self._require_samples()
        self._note_samples()
        usable, pairs = self._usable, len(channels) * len(trace_rates)
        times_s, pair = times_s[usable], channel[usable] * len(trace_rates) + rate[usable]
        outcomes = self._outcomes.only(usable)
        if sent := self._reader.numbers.get("sent"):
            outcomes = per_interval(outcomes, sent.heading, pair, times_s)
        values, times_s = outcomes.success, (times_s - times_s.min()).round(TIME_DECIMALS)
        starts_s, step, how = cut_steps(times_s, pair, pairs, self._hints.step_s, outcomes.single)
        cell, shape = step * pairs + pair, (len(starts_s), len(channels), len(trace_rates))
        if self._is_snr:
            success = np.empty(shape)
            for number, mcs in enumerate(self._schemes):
                by_sample = success_at(mcs, values)
                success[..., number] = average(cell, by_sample, None, shape)[..., 0]
        else:
            success = average(cell, values, outcomes.packets, shape)
        if self._reader.layout.assumed:
            self._check_assumed_cells(values, success)
        modes, rates_mbps = zip(*trace_rates, strict=True)
        if max(rates_mbps) >= MAX_BARE_MBPS:
            raise InputError(f"{max(rates_mbps):g} Mbit/s is past any radio: check the unit")
        success, filled = fill(success, modes)
        self._notes.append(f"Steps: {len(starts_s):,}, {how}.")
        self._note_filled(filled, success.size)
        success = success.round(SUCCESS_DECIMALS).clip(0, 1)
        trace = Trace(
            tuple(starts_s.tolist()), channels, rates_mbps, success, modes if any(modes) else None
        )
        return Imported(trace, self._reader.paths, self._columns(), self._notes)

    def _times_s(self) -> Floats:
        column = self._reader.times
        if not column:
            self._notes.append("There is no time, so the trace is a stationary table.")
            return np.zeros(len(self._usable))
        times_s, self._how["time"] = column.seconds()
        times_s = self._without_blanks(times_s, np.isnan(times_s), column.heading.text)
        if self._reader.is_packet_log:
            times_s, runs = _end_to_end(times_s, self._reader.numbers["unix"].values)
            if runs > 1:
                self._notes.append(f"Link time starts anew: {runs} runs are laid end to end.")
        return times_s

    def _channels(self) -> tuple[tuple[str, ...], Codes]:
        column = self._reader.labels.get("channel")
        if not column:
            self._notes.append("There is no channel, so the trace has one, named 1.")
            return ("1",), np.zeros(len(self._usable), np.int32)
        if self._reader.is_packet_log:
            labels, self._how["channel"] = column.parsed(parse_label), "channel"
        else:
            labels, self._how["channel"] = read_channels(column, self._reader.notation)
        return self._ranked(labels, self._codes(column, labels), channel_order)

    def _rates(self) -> tuple[tuple[TraceRate, ...], Codes]:
        column, modes = self._reader.labels["rate"], self._reader.labels.get("mode")
        trace_rates, self._how["rate"] = read_rates(
            column, self._reader.notation, self._hints.rates
        )
        codes = self._codes(column, trace_rates)
        if modes:
            self._how["mode"], names = "MIMO mode", modes.parsed(parse_label)
            both = self._codes(modes, names) * len(trace_rates) + codes
            found, inverse = np.unique(both, return_inverse=True)
            joined = [
                (names[n // len(trace_rates)], trace_rates[n % len(trace_rates)])
                for n in found.tolist()
            ]
            trace_rates = [
                TraceRate(mode, rate.mbps) if mode and rate else None for mode, rate in joined
            ]
            codes = inverse.astype(np.int32)
        ranked, rate = self._ranked(trace_rates, codes, lambda s: (channel_order(s.mode), s.mbps))
        if len(ranked) > MAX_LABELS or len({not rate.mode for rate in ranked}) > 1:
            raise InputError(f"give a mode to every rate or to none, and {MAX_LABELS} at most")
        return ranked, rate

    def _snr_rates(self) -> tuple[tuple[TraceRate, ...], Codes]:
        """One SNR gives the success of every rate, so each sample is listed under the first."""
        stated = self._hints.rates or SNR_RATES
        rates = sorted(stated_rates(stated), key=lambda rate: rate.mbps)
        if any(rate.mode for rate in rates) or len({rate.mbps for rate in rates}) < len(rates):
            raise InputError("for SNR, --rates must give each MCS a rate of its own, and no mode")
        self._schemes = [parse_mcs(rate.mcs) for rate in rates]
        self._notes.append(f"Success is by the modem's loss curves, at --rates {stated}.")
        trace_rates = tuple(TraceRate("", rate.mbps) for rate in rates)
        return trace_rates, np.zeros(len(self._usable), np.int32)

    def _codes(self, column: Labels, values: Sequence[object]) -> Codes:
        blank = np.array([value is None for value in values])[column.codes]
        return self._without_blanks(column.codes, blank, column.heading.text)

    def _without_blanks(
        self, values: NDArray[Any], blank: NDArray[np.bool_], heading: str
    ) -> NDArray[Any]:
        """An empty time, channel or rate may stand for the one above, as merged cells do."""
        if not (lacking := blank & self._usable).any():
            return values
        if not self._hints.blanks:
            raise SampleError(
                int(lacking.argmax()),
                f"{reprlib.repr(heading)} is empty: add --blanks above to repeat the cell above, "
                "or --blanks skip to leave such rows out",
            )
        if self._hints.blanks == "above":
            above = np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
            values, blank = values[above], blank[above]
        self._usable &= ~blank
        return values

    def _ranked(
        self, values: Sequence[T | None], codes: Codes, key: Callable[[T], Any]
    ) -> tuple[tuple[T, ...], Codes]:
        """The values that were measured, in order, and each sample's index among them."""
        measured = (values[code] for code in np.flatnonzero(np.bincount(codes[self._usable])))
        distinct = tuple(sorted({value for value in measured if value is not None}, key=key))
        index: dict[T | None, int] = {value: rank for rank, value in enumerate(distinct)}
        return distinct, np.array([index.get(value, 0) for value in values], np.int32)[codes]

    def _require_samples(self) -> None:
        if not self._usable.any():
            raise InputError("no row holds a whole measurement")

    def _check_empty_outcomes(self) -> None:
        """Some logs mark only the packets that arrived, or only those that were lost."""
        if not self._outcomes.single or self._reader.is_packet_log or self._hints.blanks:
            return
        if not self._usable.all() and not np.ptp(self._outcomes.success[self._usable]):
            raise SampleError(
                int(self._usable.argmin()),
                "this outcome is empty and all the others are alike, so it may mean the opposite: "
                "fill it in, or add --blanks skip to leave such rows out",
            )

    def _check_assumed_cells(self, values: Floats, success: Floats) -> None:
        """A wide table that names no measure is taken for success or SNR, if it looks like it."""
        if self._is_snr:
            doubtful = 0 <= values.min() <= values.max() <= 1 or not -20 < np.median(values) < 60
        else:
            rises = np.nansum(np.diff(success)) > 0  # with the rate, as loss does
            doubtful = rises or "loss" in map(ROLES.get, heading_words(self._reader.title))
        if doubtful:
            raise InputError(UNNAMED_CELLS)

    def _note_samples(self) -> None:
        used, left = int(self._usable.sum()), int((~self._usable).sum())
        what = "Packets" if self._outcomes.single else "Measurements"
        why = "faults" if self._reader.is_packet_log else "for an empty cell, or no packet"
        self._notes.append(
            f"{what}: {used:,}{f'; {left:,} more left out ({why})' if left else ''}."
        )

    def _note_filled(self, filled: dict[str, int], cells: int) -> None:
        total = sum(filled.values())
        self._notes.append(f"Filled {total:,} of {cells:,} cells{':' if total else '.'}")
        self._notes += [f"  {count:,} {how}" for how, count in filled.items() if count]

    def _columns(self) -> list[tuple[str, str]]:
        layout = self._reader.layout
        how = self._how
        if "date" in layout.fields and (
            isinstance(self._reader.times, Dates) or "time" not in layout.fields
        ):
            how = how | {"date": how["time"]}
        fields = sorted(layout.fields.items(), key=lambda entry: entry[1].places[:1] or (inf,))
        read = [(field.heading.text, how.get(role, "not used")) for role, field in fields]
        uses = {"unix_s": "the order of the packets"} if self._reader.is_packet_log else {}
        return read + [(text, uses.get(text, "not used")) for text in layout.unused]


def _end_to_end(link_s: Floats, unix_s: Floats) -> tuple[Floats, int]:
    """One timeline for the runs in a packet log, which each start from 0, and their count."""
    order = np.lexsort((link_s, unix_s))
    in_order_s = link_s[order]
    restarts = np.diff(in_order_s) < 0
    in_order_s[1:] += np.cumsum(np.where(restarts, in_order_s[:-1], 0))
    times_s = np.empty_like(link_s)
    times_s[order] = in_order_s
    return times_s, int(restarts.sum()) + 1
