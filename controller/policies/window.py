"""Counts of packets and ACKs by pair, over the last packets, the last seconds, or all time.

A packet is counted once as it enters and once as it leaves, so its cost is the same in a
window of any length.
"""

import math
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral
from typing import Final, Literal

from radio_adapters.support.errors import InputError
from radio_adapters.support.units import parse_duration

# Bounds a window of time when the clock stalls. It is three minutes of packets at 65 Mbit/s.
MAX_TIMED_PACKETS = 1_000_000

AUTO: Final = "auto"
# What `auto` means to counts that have no rule of their own for it: the middle of the useful range.
FALLBACK_PACKETS = 1200


@dataclass(frozen=True)
class Duration:
    """A window's length in link time, as opposed to a count of packets."""

    seconds: float

    def __str__(self) -> str:
        return f"{self.seconds:g} s"


WindowLength = int | Duration | Literal["auto"] | None


def parse_window(window: object) -> WindowLength:
    """Read "auto", 1200 or "1200" as packets, "2 s" as a duration, or None or "none" as all."""
    length = window
    if isinstance(window, str):
        if window.strip().lower() == AUTO:
            return AUTO
        with suppress(ValueError):
            length = _read_text(window.strip())
    if length is None or (isinstance(length, Duration) and 0 < length.seconds < math.inf):
        return length
    if isinstance(length, Integral) and not isinstance(length, bool) and int(length) > 0:
        return int(length)
    raise InputError(
        "window must be 'auto', a positive packet count such as 1200, a positive duration "
        f"such as '2 s', or 'none', not {window!r}"
    )


def _read_text(text: str) -> int | Duration | None:
    if text.lower() == "none":
        return None
    # Only a unit makes a duration: "1.5" or "1e3" could as well be meant as packets.
    return Duration(parse_duration(text)) if text[-1:].isalpha() else int(text)


def check_link_time(now: float) -> None:
    if not math.isfinite(now):
        raise InputError(f"now must be a link time in seconds, not {now!r}")


class Window:
    """Counts over all time. `changed` gathers the pairs whose counts move; its reader clears it."""

    fixed_budget: float | None = None  # for the index, in place of the paper's growing one
    doubt_packets = 0.0  # NACKs to add to each pair's counts when the leader is chosen

    def __init__(self, pairs: int) -> None:
        self.sent = [0.0] * pairs
        self.acked = [0.0] * pairs
        self.awaited = [0.0] * pairs  # probes whose outcomes are yet to come
        self.changed: set[int] = set()

    @property
    def packets(self) -> int | None:
        """How many packets are waiting to be forgotten, or None if none ever is."""
        return None

    def add(self, pair: int, acked: bool, now: float) -> None:
        self._count(pair, acked, 1)

    def advance(self, now: float) -> None:
        """Forget whatever the passing of time alone has made too old."""

    def expect(self, pair: int) -> None:
        """Hear of a probe as it is sent. The paper's windows count outcomes alone."""

    def success(self, pair: int) -> float | None:
        sent = self.sent[pair]
        return self.acked[pair] / sent if sent else None

    def _count(self, pair: int, acked: bool, step: int) -> None:
        self.sent[pair] += step
        if acked:
            self.acked[pair] += step
        self.changed.add(pair)


class PacketWindow(Window):
    """Counts over the last `size` packets."""

    def __init__(self, pairs: int, size: int) -> None:
        super().__init__(pairs)
        self._size = size
        self._held: deque[tuple[int, bool]] = deque()

    @property
    def packets(self) -> int:
        return len(self._held)

    def add(self, pair: int, acked: bool, now: float) -> None:
        held, newest = self._held, (pair, acked)
        held.append(newest)
        if len(held) > self._size:
            oldest = held.popleft()
            if oldest == newest:  # the usual case on a steady link
                return
            self._count(oldest[0], oldest[1], -1)
        self._count(pair, acked, 1)


class TimeWindow(Window):
    """Counts over the last `length_s` of link time.

    Packets leave in the order they came, so a step back in time only keeps one a little longer.
    """

    def __init__(self, pairs: int, length_s: float) -> None:
        super().__init__(pairs)
        self._length_s = length_s
        self._held: deque[tuple[float, int, bool]] = deque()

    @property
    def packets(self) -> int:
        return len(self._held)

    def add(self, pair: int, acked: bool, now: float) -> None:
        self.advance(now)
        self._held.append((now, pair, acked))
        self._count(pair, acked, 1)

    def advance(self, now: float) -> None:
        check_link_time(now)
        held, length_s = self._held, self._length_s
        while held and (now - held[0][0] >= length_s or len(held) >= MAX_TIMED_PACKETS):
            _, pair, acked = held.popleft()
            self._count(pair, acked, -1)


def make_window(pairs: int, length: WindowLength) -> Window:
    if length is None:
        return Window(pairs)
    if isinstance(length, Duration):
        return TimeWindow(pairs, length.seconds)
    return PacketWindow(pairs, FALLBACK_PACKETS if length == AUTO else length)
