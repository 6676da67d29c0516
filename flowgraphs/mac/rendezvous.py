"""How two stations that retune stay together, and find each other again.

The responder listens on one channel, which depends only on the last frame that it accepted and on
how long ago that was. The frame came on `home`, and asked it to listen on `target`:

    silence:   0 ........ revert_s ........ hold_s ...........................
    it is on:    target            home            each channel in turn, dwell_s apiece

So a hop to a dead channel is undone, and a dead home is left. A stop-and-wait initiator keeps a
copy of that contact, renewed by each answer, and so knows where to call:

    while the copy is fresh     send packets on `target`
    until hold_s                announce the hop, or renew the contact, where the copy says
    after that                  search every channel in turn, quickly; then announce where found

A search is answered but does not hold the responder. If it did, a channel that carries frames only
one way would hold it for ever. Lost answers make the copy older than the responder's contact,
never newer, and both run out within two `hold_s`. Then a sweep fits inside each dwell, so the
stations meet on the first usable channel that the responder comes to.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

HOLD_REVERTS = 4
# Beside a whole sweep, a dwell has room for the responder to settle, a call under way, an answer
# from its last channel, the announcement, and one to spare.
SPARE_CALLS = 5


@dataclass(frozen=True)
class Timing:
    """Both stations work this out from their configs, which must therefore agree."""

    channels: int
    call_s: float  # the longest that a control frame takes: retune, airtime and answer
    packet_s: float  # the same for a packet

    @property
    def revert_s(self) -> float:
        """A packet begun in the first half of this ends in time."""
        return 2 * max(self.packet_s, self.call_s)

    @property
    def hold_s(self) -> float:
        return HOLD_REVERTS * self.revert_s

    @property
    def dwell_s(self) -> float:
        return (self.channels + SPARE_CALLS) * self.call_s


class Contact(NamedTuple):
    time_s: float
    home: int
    target: int

    def holds(self, timing: Timing, now_s: float) -> int | None:
        """The channel that this contact keeps the responder on, or None once it has run out."""
        silence_s = now_s - self.time_s
        if silence_s < timing.revert_s:
            return self.target
        return self.home if silence_s < timing.hold_s else None


class Listener:
    """The responder's side."""

    def __init__(self, timing: Timing, now_s: float) -> None:
        self._timing = timing
        self._contact = Contact(now_s - timing.hold_s, 0, 0)

    def accept(self, home: int, target: int, now_s: float) -> None:
        self._contact = Contact(now_s, home, target)

    def channel(self, allowed: Sequence[int], now_s: float) -> int:
        held = self._contact.holds(self._timing, now_s)
        if held is not None or not allowed:
            return self._contact.home if held is None else held
        first = sum(channel <= self._contact.home for channel in allowed)
        return allowed[(first + self._dwells(now_s)) % len(allowed)]

    def next_move_s(self, now_s: float) -> float:
        timing, since_s = self._timing, self._contact.time_s
        if now_s < since_s + timing.revert_s:
            return since_s + timing.revert_s
        return since_s + timing.hold_s + max(0, self._dwells(now_s) + 1) * timing.dwell_s

    def _dwells(self, now_s: float) -> int:
        timing = self._timing
        return math.floor((now_s - self._contact.time_s - timing.hold_s) / timing.dwell_s)
