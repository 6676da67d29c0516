"""A link as the terminal shows it: a live map, plain lines, and the closing summary."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TextIO

from rich.bar import Bar
from rich.console import Console, ConsoleOptions, Group, RenderResult
from rich.live import Live
from rich.table import Table
from rich.text import Text

from controller.cli.views.pair_map import PairMap
from controller.link.summary import Summary
from controller.telemetry.status import Status
from radio_adapters.support.logs import printable

LIVE_INTERVAL_S = 0.25
LINE_INTERVAL_S = 1.0
BAR_WIDTH = 40
MAX_NAMED_CHANNELS = 4  # about one line
# A line each for the air, the gains and the host: each reading's wording, and its unit's factor.
READING_LINES = (
    {
        "tx_snr_db": ("SNR out {:.1f} dB", 1),
        "rx_snr_db": ("SNR in {:.1f} dB", 1),
        "rx_evm_db": ("EVM {:.1f} dB", 1),
        "rx_cfo_hz": ("carrier offset {:+.0f} Hz", 1),
    },
    {
        "tx_gain_db": ("transmit gain {:g} dB", 1),
        "rx_gain_db": ("receive gain {:g} dB", 1),
        "rx_level_dbfs": ("level {:.0f} dBFS", 1),
    },
    {
        "rx_clipping": ("clipping {:.1%}", 1),
        "lead_s": ("lead {:.1f} ms", 1000),
        "late_bursts": ("late bursts {:.0f}", 1),
        "overflows": ("overflows {:.0f}", 1),
    },
)


@dataclass(frozen=True)
class StatusView:
    """A status, and the one before it, from which the recent throughput follows."""

    status: Status
    before: Status | None

    def recent_mbps(self) -> tuple[float, float | None]:
        """The link's throughput since the view before, and the oracle's."""
        now = self.status.summary
        if self.before is None:
            return now.throughput_mbps, now.oracle_mbps
        before = self.before.summary
        times_s = before.link_time_s, now.link_time_s
        oracle = now.oracle_mbps and _recent(before.oracle_mbps or 0.0, now.oracle_mbps, *times_s)
        return _recent(before.throughput_mbps, now.throughput_mbps, *times_s), oracle

    def recent_received_mbps(self) -> float | None:
        now, before = self.status, self.before
        if before is None or now.received_mbps is None:
            return now.received_mbps
        times_s = before.uptime_s, now.uptime_s
        return _recent(before.received_mbps or 0.0, now.received_mbps, *times_s)

    def line(self) -> str:
        status, summary = self.status, self.status.summary
        if waiting := self._waiting():
            return waiting
        (mbps, oracle_mbps), received_mbps = self.recent_mbps(), self.recent_received_mbps()
        return (
            f"{summary.link_time_s:7.2f} s {summary.packets:8} packets  "
            f"best {self._name(status.leader):<20} {mbps:6.2f} Mbit/s"
            + ("" if oracle_mbps is None else f"  oracle {oracle_mbps:6.2f}")
            + ("" if received_mbps is None else f"  received {received_mbps:6.2f}")
        )

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        status, summary = self.status, self.status.summary
        doing = self._waiting() or f"sending on {self._name(status.pair or status.leader)}"
        heading = printable(f"{summary.policy} on {summary.adapter}: {doing}")
        footing = f"{summary.link_time_s:.2f} s of link time, {summary.packets} packets"
        if summary.efficiency is not None:
            footing += f", {summary.efficiency:.1%} of the oracle"
        notes = map(Text, [*self._notes(), footing])
        above = Group(Text(heading, "bold"), "")
        below = Group("", self._bars(options.max_width), *notes)
        height = sys.maxsize
        if console.is_terminal:  # The map gets the lines that the rest and the cursor leave.
            rest = console.render_lines(Group(above, below), options.reset_height())
            height = options.size.height - len(rest) - 1
        yield Group(above, PairMap(status, options.max_width, height), below)

    def _notes(self) -> Iterator[str]:
        status, readings = self.status, self.status.readings
        for line in READING_LINES:
            if known := [(line[name], readings[name]) for name in line if name in readings]:
                yield ", ".join(text.format(factor * value) for (text, factor), value in known)
        if labels := [status.channels[channel] for channel in status.excluded]:
            named, more = ", ".join(labels[:MAX_NAMED_CHANNELS]), labels[MAX_NAMED_CHANNELS:]
            named += f" and {len(more)} more" if more else ""
            yield printable(f"left out for their faults: {named}")

    def _waiting(self) -> str | None:
        status = self.status
        if not status.radio_up:
            return "waiting for the radio"
        if not status.granted:
            return "waiting for a grant"
        if status.advice:
            return f"the link is down, and {status.advice}"
        return None if status.summary.packets else "nothing sent yet"

    def _name(self, pair: tuple[int, int]) -> str:
        return printable(f"{self.status.channels[pair[0]]} {self.status.shown_rates[pair[1]]}")

    def _bars(self, width: int) -> Table:
        mbps, oracle_mbps = self.recent_mbps()
        full_mbps = max(self.status.rates_mbps)
        bar_width = max(1, min(BAR_WIDTH, width - len("received 1000.00 Mbit/s ")))
        bars = Table.grid(padding=(0, 1))
        received_mbps = self.recent_received_mbps()
        sent = "link" if received_mbps is None else "sent"
        for name, value in ((sent, mbps), ("oracle", oracle_mbps), ("received", received_mbps)):
            if value is not None:
                bar = Bar(full_mbps, 0, value, width=bar_width, color="#3182bd")
                bars.add_row(name, f"{value:6.2f} Mbit/s", bar)
        return bars


def _recent(mean_before: float, mean: float, before_s: float, now_s: float) -> float:
    """The mean between two times, given the means from 0 up to each."""
    gained = mean * now_s - mean_before * before_s
    return max(0.0, gained / (now_s - before_s)) if now_s > before_s else 0.0


class StatusTicker:
    """Hands `show` a new view, at most once in each interval."""

    def __init__(
        self, fetch: Callable[[], Status], interval_s: float, show: Callable[[StatusView], None]
    ) -> None:
        self._fetch = fetch
        self._interval_s = interval_s
        self._show = show
        self._before = fetch()
        self._shown_at = time.monotonic()

    def tick(self) -> None:
        if time.monotonic() - self._shown_at >= self._interval_s:
            status = self._fetch()
            self._show(StatusView(status, self._before))
            self._before, self._shown_at = status, time.monotonic()


@contextmanager
def watching(fetch: Callable[[], Status], live: bool, stream: TextIO) -> Iterator[StatusTicker]:
    if not live:
        yield StatusTicker(
            fetch, LINE_INTERVAL_S, lambda f: print(f.line(), file=stream, flush=True)
        )
        return
    with Live(auto_refresh=False) as screen:
        yield StatusTicker(fetch, LIVE_INTERVAL_S, lambda view: screen.update(view, refresh=True))


def print_summary(summary: Summary, as_json: bool) -> None:
    if as_json:
        print(json.dumps(summary.as_json()))
        return
    print(
        f"{summary.policy} on {summary.adapter}: {summary.packets} packets, {summary.acked} acked, "
        f"{summary.faults} faults, {summary.channel_switches} channel switches"
    )
    line = f"throughput {summary.throughput_mbps:.2f} Mbit/s over {summary.link_time_s:.2f} s"
    if summary.efficiency is not None:
        line += f", {summary.efficiency:.1%} of the oracle's {summary.oracle_mbps:.2f} Mbit/s"
    print(line)
    if counts := summary.datagrams:
        drops = ", ".join(f"{count} {cause}" for cause, count in counts.dropped.items() if count)
        print(
            f"datagrams: {counts.offered} offered, {counts.delivered} delivered, "
            f"{counts.queued} queued, {counts.received} received; dropped: {drops or 'none'}"
        )
