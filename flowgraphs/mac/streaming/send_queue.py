"""The packets that wait for a turn, and how they fill one.

The queue holds about one turn's worth. Anything more waits in the daemon, where a ping can pass it
and the policy can choose with fresher knowledge.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from copy import copy
from typing import NamedTuple

from flowgraphs.mac.interface import Packet, is_short
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.turns import BURST_FRAMES, TURN_PACKETS, TurnTiming

MAX_QUEUED = 512  # twice what a daemon may have in flight
DEEPEST_TURNS = 2
LONG_CONTROL_BYTES = 32  # A turn's packets follow a control frame, which is seldom longer.
# For so long after a short packet, turns keep room for another, such as a ping or a TCP ACK.
SPARE_BYTES, SPARE_S = 128, 2.0


class Queued(NamedTuple):
    packet: Packet
    length: int
    since: int


class SendQueue:
    """A `channel` is where a turn's control frame goes. With `retunes`, so do its packets."""

    def __init__(self, timing: TurnTiming, retunes: bool) -> None:
        self.waiting: list[Queued] = []
        self._timing = timing
        self._retunes = retunes
        self._rate = 0  # of the latest packet
        self._spare_until = 0

    def add(self, packet: Packet, now: int) -> bool:
        if len(self.waiting) >= MAX_QUEUED:
            return False
        self._rate = packet.rate
        if is_short(packet.payload):
            self._spare_until = now + self._timing.samples(SPARE_S)
        length = self._timing.packet(packet.rate, len(packet.payload))
        self.waiting.append(Queued(packet, length, now))
        return True

    def remove(self, unwanted: Callable[[Queued], bool]) -> list[Packet]:
        removed = [each.packet for each in self.waiting if unwanted(each)]
        if removed:
            self.waiting = [each for each in self.waiting if not unwanted(each)]
        return removed

    def remove_expired(self, wall_s: float, lead: int) -> list[Packet]:
        """Those that might arrive too late, even in a turn that is built now."""
        timing = self._timing
        queued = sum(each.length for each in self.waiting)
        start = lead + timing.control(LONG_CONTROL_BYTES)

        def is_too_late(each: Queued) -> bool:
            end = start + min(queued, timing.busy_turn + each.length)
            return wall_s + end / timing.plan.bandwidth_hz > each.packet.expires_s

        return self.remove(is_too_late)

    def turn_length(self, channel: int) -> int:
        """What a turn needs for the oldest packets, beside its control frame and guard."""
        return self._needed(self._reachable(channel), channel)

    def usual_length(self, channel: int, now: int) -> int:
        """The same for turns to come. A lone long packet, such as a probe, is no sign of a flow."""
        reachable = self._reachable(channel)
        short = [each for each in reachable if is_short(each.packet.payload)]
        length = self._needed(short if len(reachable) - len(short) == 1 else reachable, channel)
        if now < self._spare_until and 2 * length < self._timing.busy_turn:
            return length + self._timing.packet(self._rate, SPARE_BYTES)
        return length

    def fitting(self, channel: int, room: int) -> list[Queued]:
        """Oldest first, passing over any that are too long."""
        frames = Counter([channel])
        chosen: list[Queued] = []
        for each in self._reachable(channel):
            if (cost := self._cost(each, frames)) <= room and len(chosen) < TURN_PACKETS:
                room -= cost
                frames[each.packet.channel] += 1
                chosen.append(each)
        return chosen

    def without(self, chosen: Iterable[Queued]) -> "SendQueue":
        rest, taken = copy(self), set(map(id, chosen))
        rest.waiting = [each for each in self.waiting if id(each) not in taken]
        return rest

    def room(self, channel: int, lead: int = 0) -> int:
        """How many more packets like the latest would fill a turn, or two leads if they are longer.

        A long lead means a slow host, which cannot refill the queue between two turns. Packets for
        other channels may make up one more turn.
        """
        reachable, turn = self._reachable(channel), self._timing.busy_turn
        depth = min(max(turn, 2 * lead), DEEPEST_TURNS * turn)
        free = min(
            depth - sum(each.length for each in reachable),
            depth + turn - sum(each.length for each in self.waiting),
        )
        count = free // self._timing.packet(self._rate, PACKET_BYTES)
        most = TURN_PACKETS * depth // turn - len(reachable)
        return max(min(count, most), not reachable and free > 0)

    def _reachable(self, channel: int) -> list[Queued]:
        if not self._retunes:
            return self.waiting
        return [each for each in self.waiting if each.packet.channel == channel]

    def _needed(self, packets: list[Queued], channel: int) -> int:
        frames, total, airtime = Counter([channel]), 0, 0
        for each in packets[:TURN_PACKETS]:
            airtime += each.length
            if total and airtime > self._timing.busy_turn:
                break
            total += self._cost(each, frames)
            frames[each.packet.channel] += 1
        return total

    def _cost(self, each: Queued, frames: Counter[int]) -> int:
        """`frames` counts those that the turn already has on each channel."""
        starts_burst = frames[each.packet.channel] % BURST_FRAMES == 0
        return each.length + starts_burst * self._timing.training
