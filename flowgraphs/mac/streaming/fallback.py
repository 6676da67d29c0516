"""The short way back: where two stations look for each other when their home channels fail.

Neither can tell which of its frames the other heard last, so the place must depend on time alone.
While they are linked, the initiator divides its clock into *slots*, gives each a channel, and
tells the responder now and then. Whichever stops hearing the other then hops with the slots:

    | gap | initiator: control | responder: control | a lead | initiator: the next cycle ...
    |<--------------------------------- one slot ------------------------------->|

Once both have noticed the silence, they meet in the first slot whose channel works. The session
goes on, so the block ACKs still tell truly which packets arrived.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flowgraphs.mac.streaming.schedule import rounded
from radio_adapters.turns import TurnTiming

MAX_CHANNELS = 8  # If all of these fail, calls search the rest.
# A reminder each second is far more than crystals need, but a device may lose samples unseen.
REMINDER_S = 1.0
NEWS_KEEPALIVES = 3  # for which every control frame repeats a change, since one may be lost
SLOT_TOLERANCE = 1.25  # The slot changes only by this factor, lest the two hold different ones.


class Fallback(NamedTuple):
    origin: int  # the start of a slot on the first channel
    slot: int
    channels: tuple[int, ...]
    is_under_way: bool = False

    def channel_at(self, time: int) -> int:
        return self.channels[(time - self.origin) // self.slot % len(self.channels)]

    def next_slot(self, time: int) -> int:
        """The start of the first slot that begins at this time or later."""
        return time + (self.origin - time) % self.slot

    def shifted(self, samples: int) -> "Fallback":
        return self._replace(origin=self.origin + samples)


class FallbackPlan:
    """The initiator's slots, and when to tell the responder of them. One for each session."""

    def __init__(self, timing: TurnTiming) -> None:
        self.fallback: Fallback | None = None
        self._timing = timing
        self._news_until = self._remind_at = 0

    def due(self, slot: int, allowed: Sequence[int], now: int) -> Fallback | None:
        """What a control frame should say now, if a try takes `slot` samples."""
        if now >= max(self._remind_at, self._news_until) and allowed:
            self._renew(rounded(slot), _spread(allowed), now)
        return self.fallback if now >= self._remind_at or now < self._news_until else None

    def told(self, now: int) -> None:
        self._remind_at = now + self._timing.samples(REMINDER_S)

    def _renew(self, slot: int, channels: tuple[int, ...], now: int) -> None:
        old = self.fallback
        if old and max(slot, old.slot) < SLOT_TOLERANCE * min(slot, old.slot):
            slot = old.slot
        if (new := Fallback(0, slot, channels)) != old:
            self.fallback, self._news_until = new, now + NEWS_KEEPALIVES * self._timing.keepalive


def _spread(allowed: Sequence[int]) -> tuple[int, ...]:
    """Channels from across the band, with neighbours apart, since those tend to fail together."""
    count = min(len(allowed), MAX_CHANNELS)
    chosen = [allowed[n * len(allowed) // count] for n in range(count)]
    return (*chosen[::2], *chosen[1::2])
