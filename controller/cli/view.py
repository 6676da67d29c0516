"""A link as the terminal shows it: a live map, plain lines, and the closing summary."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TextIO

from rich.bar import Bar
from rich.console import Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from controller.link.summary import Summary
from controller.status import Status
from radio_adapters.logs import printable

LIVE_INTERVAL_S = 0.25
LINE_INTERVAL_S = 1.0
# By the least success that earns it. Blue to orange can be told apart with any colour vision.
SHADES = ((0.9, "white on #08519c"), (0.5, "black on #9ecae1"), (0.1, "black on #fdd0a2"))
DEAD_SHADE = "white on #7f2704"


@dataclass(frozen=True)
class Frame:
    """A status, and the summary before it, from which the recent throughput follows."""

    status: Status
    before: Summary | None

    def recent_mbps(self) -> tuple[float, float | None]:
        """The link's throughput since the frame before, and the oracle's."""
        now, before = self.status.summary, self.before
        if before is None:
            return now.throughput_mbps, now.oracle_mbps
        elapsed_s = now.link_time_s - before.link_time_s

        def recent(mean: float, mean_before: float) -> float:
            megabits = mean * now.link_time_s - mean_before * before.link_time_s
            return max(0.0, megabits / elapsed_s) if elapsed_s > 0 else 0.0

        oracle = now.oracle_mbps and recent(now.oracle_mbps, before.oracle_mbps or 0.0)
        return recent(now.throughput_mbps, before.throughput_mbps), oracle

    def line(self) -> str:
        status, summary = self.status, self.status.summary
        if waiting := self._waiting():
            return waiting
        mbps, oracle_mbps = self.recent_mbps()
        return (
            f"{summary.link_time_s:7.2f} s {summary.packets:8} packets  "
            f"best {self._name(status.leader):<20} {mbps:6.2f} Mbit/s"
            + ("" if oracle_mbps is None else f"  oracle {oracle_mbps:6.2f}")
        )

    def __rich__(self) -> RenderableType:
        status, summary = self.status, self.status.summary
        doing = self._waiting() or f"sending on {self._name(status.pair or status.leader)}"
        heading = printable(f"{summary.policy} on {summary.adapter}: {doing}")
        footing = f"{summary.link_time_s:.2f} s of link time, {summary.packets} packets"
        if summary.efficiency is not None:
            footing += f", {summary.efficiency:.1%} of the oracle"
        return Group(Text(heading, "bold"), "", self._map(), "", self._bars(), Text(footing))

    def _waiting(self) -> str | None:
        status = self.status
        if not status.radio_up:
            return "waiting for the radio"
        if not status.granted:
            return "waiting for a grant"
        return None if status.summary.packets else "nothing sent yet"

    def _name(self, pair: tuple[int, int]) -> str:
        return f"{printable(self.status.channels[pair[0]])} {self.status.mcs[pair[1]]}"

    def _map(self) -> Table:
        status = self.status
        table = Table("success", box=None, padding=(0, 0, 0, 1), pad_edge=False)
        for name in status.mcs:
            table.add_column(Text(printable(name).replace("-", "\n")), justify="center")
        for channel, row in enumerate(status.estimates):
            cells = (_cell(value, (channel, rate) == status.pair) for rate, value in enumerate(row))
            style = "" if channel in status.granted else "strike dim"
            table.add_row(Text(printable(status.channels[channel]), style), *cells)
        return table

    def _bars(self) -> Table:
        mbps, oracle_mbps = self.recent_mbps()
        full_mbps = max(self.status.rates_mbps)
        bars = Table.grid(padding=(0, 1))
        for name, value in (("link", mbps), ("oracle", oracle_mbps)):
            if value is not None:
                bar = Bar(full_mbps, 0, value, width=40, color="#3182bd")
                bars.add_row(name, f"{value:6.2f} Mbit/s", bar)
        return bars


def _cell(success: float | None, in_use: bool) -> Text:
    text = "   ·" if success is None else f"{success:4.0%}"
    shade = "dim" if success is None else next((s for p, s in SHADES if success >= p), DEAD_SHADE)
    return Text(f"[{text}]" if in_use else f" {text} ", shade)


class Progress:
    """Hands `show` a new frame, at most once in each interval."""

    def __init__(
        self, fetch: Callable[[], Status], interval_s: float, show: Callable[[Frame], None]
    ) -> None:
        self._fetch = fetch
        self._interval_s = interval_s
        self._show = show
        self._before = fetch().summary
        self._shown_at = time.monotonic()

    def tick(self) -> None:
        if time.monotonic() - self._shown_at >= self._interval_s:
            status = self._fetch()
            self._show(Frame(status, self._before))
            self._before, self._shown_at = status.summary, time.monotonic()


@contextmanager
def watching(fetch: Callable[[], Status], live: bool, stream: TextIO) -> Iterator[Progress]:
    if not live:
        yield Progress(fetch, LINE_INTERVAL_S, lambda f: print(f.line(), file=stream, flush=True))
        return
    with Live(auto_refresh=False) as view:
        yield Progress(fetch, LIVE_INTERVAL_S, lambda frame: view.update(frame, refresh=True))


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
