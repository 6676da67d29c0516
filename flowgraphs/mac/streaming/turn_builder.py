"""The exact length of every frame, and so what fits in a turn. Nothing else adds up samples.

A turn is planned before its control frame is known. So that frame has a *required* part, whose
length has a bound, and every planned turn has room for the bound. The rest takes what room there
is: a bitmap that is too long acknowledges fewer frames, and an optional field waits for a turn
that has been asked for with it in mind.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from flowgraphs.mac.interface import Burst, Packet, TxFrame
from flowgraphs.mac.streaming import varint
from flowgraphs.mac.streaming.control import MAX_RUNS, Bitmap, Control, Demand, pack_control
from flowgraphs.mac.streaming.peer import Peer
from flowgraphs.mac.streaming.schedule import Cycle
from flowgraphs.mac.streaming.send_queue import Queued
from flowgraphs.mac.streaming.session import BITMAP_FRAMES
from radio_adapters.turns import BURST_FRAMES, TURN_PACKETS, TurnTiming

REQUIRED_BITMAP_BYTES = 2  # so that every control frame settles some frames
TURN_FRAMES = TURN_PACKETS + 1
PLANNED_FRAMES = 4096  # more than are numbered between the planning of a turn and its building


class Filling(NamedTuple):
    """What a turn will carry."""

    control: Control
    packets: Sequence[Queued]
    length: int  # with its guard, and with any pause
    pause: int = 0  # the silence that it leaves at its end, for a change of gain


class TurnBuilder:
    """A `channel` is where a turn's control frame goes. Lengths of turns include the guard."""

    def __init__(self, timing: TurnTiming, from_initiator: bool) -> None:
        self._timing, self._from_initiator = timing, from_initiator
        self._required_bytes: dict[int, int] = {}  # by the time that a hop takes

    def greeting(self, body: bytes) -> int:
        """The turn of a call or an answer."""
        return self._timing.control(len(body)) + self._timing.guard

    def bare(self, peer: Peer, control: Control | None = None) -> int:
        """The shortest turn that may be planned, with room for the optional parts of `control`."""
        highest = varint.pack(peer.session.bitmap.highest + PLANNED_FRAMES)
        size = self._required(max(peer.settle, self._timing.settle)) + len(highest)
        if control:
            least = control._replace(
                fallback=None, quiet_snr_db=None, bitmap=control.bitmap.cut(REQUIRED_BITMAP_BYTES)
            )
            size += len(peer.control_body(control)) - len(peer.control_body(least))
        return self._timing.control(size, peer.header_bytes(PLANNED_FRAMES)) + self._timing.guard

    def needed(self, peer: Peer, packets: Sequence[Queued], channel: int) -> int:
        """What the oldest of these, up to a busy turn's worth, add to a bare turn."""
        frames, total, airtime = Counter([channel]), 0, 0
        header_bytes = peer.header_bytes(PLANNED_FRAMES)
        for each in packets[:TURN_PACKETS]:
            airtime += each.airtime
            if total and airtime > self._timing.busy_turn:
                break
            total += self._cost(each.packet, frames, header_bytes)
            frames[each.packet.channel] += 1
        return total

    def fitting(
        self, peer: Peer, packets: Sequence[Queued], channel: int, room: int
    ) -> tuple[list[Queued], int]:
        """Those that fit, oldest first and passing over any too long; and the room left."""
        frames, header_bytes = Counter([channel]), peer.header_bytes(TURN_FRAMES)
        chosen: list[Queued] = []
        for each in packets:
            cost = self._cost(each.packet, frames, header_bytes)
            if cost <= room and len(chosen) < TURN_PACKETS:
                room -= cost
                frames[each.packet.channel] += 1
                chosen.append(each)
        return chosen, room

    def fill(
        self, peer: Peer, control: Control, packets: Sequence[Queued], channel: int, length: int
    ) -> Filling | None:
        """None if the turn starts so late that not even the control frame fits."""
        room = length - self._timing.guard
        control = control._replace(stay=max(room, 0))  # the longest that it can be
        wanted = control.fallback
        if wanted and not wanted.is_under_way:
            control = control._replace(fallback=None)
        if control.quiet_snr_db is not None and self._control(peer, control) > room:
            control = control._replace(quiet_snr_db=None)
        while (own := self._control(peer, control)) > room:
            if (size := control.bitmap.size) <= REQUIRED_BITMAP_BYTES:
                return None
            control = control._replace(bitmap=control.bitmap.cut(size - 1))
        chosen, left = self.fitting(peer, packets, channel, room - own)
        if wanted != control.fallback:
            whole = control._replace(fallback=wanted)
            if (more := self._control(peer, whole) - own) <= left:
                control, left = whole, left - more
        return Filling(control, chosen, length - left)

    def time_on(self, peer: Peer, control: Control, packets: Sequence[Queued], channel: int) -> int:
        """For how long a turn with these frames stays on its first channel."""
        total, frames = self._control(peer, control), Counter([channel])
        for each in (q for q in packets if q.packet.channel == channel):
            total += self._cost(each.packet, frames, peer.header_bytes(after=frames[channel]))
            frames[channel] += 1
        return total

    def bursts(
        self, peer: Peer, opening: Burst, packets: Sequence[Queued], since: int
    ) -> list[Burst]:
        """Frame the packets by channel, after `opening`'s frames."""
        by_channel: dict[int, list[Packet]] = {opening.channel: []}
        for each in packets:
            by_channel.setdefault(each.packet.channel, []).append(each.packet)
        bursts = []
        for channel, group in by_channel.items():
            frames: list[TxFrame] = list(opening.frames) if channel == opening.channel else []
            frames += (peer.frame_packet(packet, since) for packet in group)
            for first in range(0, len(frames), BURST_FRAMES):
                bursts.append(Burst(channel, frames[first : first + BURST_FRAMES]))
        return bursts

    def length(self, bursts: Sequence[Burst]) -> int:
        """Of a turn that has been built."""
        timing = self._timing
        frames = (timing.frame(f.rate, len(f.data)) for each in bursts for f in each.frames)
        return len(bursts) * timing.training + sum(frames) + timing.guard

    def _control(self, peer: Peer, control: Control) -> int:
        return self._timing.control(len(peer.control_body(control)), peer.header_bytes())

    def _cost(self, packet: Packet, frames: Counter[int], header_bytes: int) -> int:
        """`frames` counts those that the turn already has on each channel."""
        starts_burst = frames[packet.channel] % BURST_FRAMES == 0
        own = self._timing.packet(packet.rate, len(packet.payload), header_bytes)
        return own + starts_burst * self._timing.training

    def _required(self, settle: int) -> int:
        """The most bytes in a control frame's required part, beside the highest number heard."""
        if settle not in self._required_bytes:
            most, channel = self._timing.longest + settle, len(self._timing.plan.channels) - 1
            bitmap = Bitmap(0, (1 << 8 * REQUIRED_BITMAP_BYTES) - 1)
            control = Control(bitmap, BITMAP_FRAMES, True, True, 0.0, most, most, most)
            if self._from_initiator:
                shapes = [(most - 64 * n, most) for n in range(MAX_RUNS - 1)] + [(0, 0)]
                cycles = [Cycle(-most, most, (channel, channel), each) for each in shapes]
                control = control._replace(cycles=cycles)
            else:
                control = control._replace(demand=Demand(channel, most, channel, most))
            self._required_bytes[settle] = len(pack_control(control, has_fields=True)) - 1
        return self._required_bytes[settle]
