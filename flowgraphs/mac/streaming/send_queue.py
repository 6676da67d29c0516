"""The packets that wait for a turn.

The queue holds about one turn's worth. Anything more waits in the daemon, where a ping can pass it
and the policy can choose with fresher knowledge.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from flowgraphs.mac.interface import Packet, TxStatus, expired_status, is_short
from flowgraphs.mac.streaming.home import Home
from flowgraphs.mac.streaming.host import Host
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.turns import TURN_PACKETS, TurnTiming

MAX_QUEUED = 512  # twice what a daemon may have in flight
DEEPEST_TURNS = 2
# For so long after a short packet, turns keep room for another, such as a ping or a TCP ACK.
SPARE_BYTES, SPARE_S = 128, 2.0


class Queued(NamedTuple):
    packet: Packet
    airtime: int  # at the usual length of a header, which is near enough to pace the daemon
    since: int


class SendQueue:
    """A `channel` is where a turn's control frame goes. With `retunes`, so do its packets."""

    def __init__(self, host: Host, timing: TurnTiming, retunes: bool) -> None:
        self.waiting: list[Queued] = []
        self.home = Home(memory=2 * timing.timeout)
        self._host, self._timing, self._retunes = host, timing, retunes
        self._rate = 0  # of the latest packet
        self._spare_until = 0
        self._moved_at = 0  # when the oldest packet last left in a turn

    def add(self, packet: Packet, now: int) -> None:
        if len(self.waiting) >= MAX_QUEUED:
            reason = f"{MAX_QUEUED} packets are waiting already"
            self._host.act(TxStatus(packet, "fault", reason=reason))
            return
        self._rate = packet.rate
        if short := is_short(packet.payload):
            self._spare_until = now + self._timing.samples(SPARE_S)
        self.home.choose(packet.channel, packet.leads, short, now)
        airtime = self._timing.packet(packet.rate, len(packet.payload))
        self.waiting.append(Queued(packet, airtime, now))

    def take(self, chosen: Sequence[Queued], now: int) -> None:
        if chosen and chosen[0] is self.waiting[0]:
            self._moved_at = now
        self.waiting = self.without(chosen)

    def without(self, chosen: Iterable[Queued]) -> list[Queued]:
        taken = set(map(id, chosen))
        return [each for each in self.waiting if id(each) not in taken]

    def fail(self, reason: str, unwanted: Callable[[Queued], bool] = lambda _: True) -> None:
        """Give these back to the daemon, as faults."""
        self._host.act(*(TxStatus(each, "fault", reason=reason) for each in self._remove(unwanted)))

    def time_out(self, reason: str, now: int) -> None:
        """As in the daemon, no packet times out while those before it are leaving."""
        overdue = now - self._timing.timeout
        if self.waiting and max(self.waiting[0].since, self._moved_at) < overdue:
            self.fail(reason, lambda each: each.since < overdue)

    def weed(self, lead: int) -> None:
        """Give back what has no grant, or might arrive too late even in a turn built now."""
        host, timing = self._host, self._timing
        if not self.waiting:
            return
        if len(host.allowed) < len(timing.plan.channels):
            self.fail("its channel is not granted", lambda q: q.packet.channel not in host.allowed)
        queued, start = sum(each.airtime for each in self.waiting), lead + timing.turnaround

        def is_too_late(each: Queued) -> bool:
            end = start + min(queued, timing.busy_turn + each.airtime)
            return host.wall_s + end / timing.plan.bandwidth_hz > each.packet.expires_s

        host.act(*map(expired_status, self._remove(is_too_late)))

    def reachable(self, channel: int, among: list[Queued] | None = None) -> list[Queued]:
        """Those that a turn on this channel can carry."""
        packets = self.waiting if among is None else among
        if not self._retunes:
            return packets
        return [each for each in packets if each.packet.channel == channel]

    def expected(self, channel: int, now: int) -> list[Queued]:
        """Packets like those of the turns to come. A lone long one, such as a probe, is no flow."""
        packets = self.reachable(channel)
        short = [each for each in packets if is_short(each.packet.payload)]
        packets = short if len(packets) - len(short) == 1 else packets
        is_light = 2 * sum(each.airtime for each in packets) < self._timing.busy_turn
        if now < self._spare_until and is_light:
            spare = Packet(0, 0, channel, self._rate, bytes(SPARE_BYTES))
            return [*packets, Queued(spare, 0, now)]
        return packets

    def room(self, channel: int, lead: int = 0) -> int:
        """How many more packets like the latest would fill a turn, or two leads if they are longer.

        A long lead means a slow host, which cannot refill the queue between two turns. Packets for
        other channels may make up one more turn.
        """
        reachable, turn = self.reachable(channel), self._timing.busy_turn
        depth = min(max(turn, 2 * lead), DEEPEST_TURNS * turn)
        free = min(
            depth - sum(each.airtime for each in reachable),
            depth + turn - sum(each.airtime for each in self.waiting),
        )
        count = free // self._timing.packet(self._rate, PACKET_BYTES)
        most = TURN_PACKETS * depth // turn
        most = min(most - len(reachable), most + TURN_PACKETS - len(self.waiting))
        return max(min(count, most), not reachable and free > 0 and most > 0)

    def _remove(self, unwanted: Callable[[Queued], bool]) -> list[Packet]:
        removed = [each for each in self.waiting if unwanted(each)]
        if removed:
            self.waiting = self.without(removed)
        return [each.packet for each in removed]
