"""One host holds both ends. It needs no turns or control frames: a packet heard is acknowledged."""

from flowgraphs.mac.interface import Burst, Clock, Late, RxFrame, Tune, TxStatus
from flowgraphs.mac.streaming.fields import OWN_ABILITIES
from flowgraphs.mac.streaming.frames import NONCE_BYTES, Kind
from flowgraphs.mac.streaming.peer import Peer
from flowgraphs.mac.streaming.role import Parts
from radio_adapters.radio import Received


class Bench:
    meetings, apart, hop = None, 0, None

    def __init__(self, parts: Parts) -> None:
        self._parts, self._host = parts, parts.host
        self._peer = Peer(parts.framer, parts.random.randbytes(NONCE_BYTES), OWN_ABILITIES)
        self._ends: dict[int, int] = {}  # of the turns whose packets may yet be heard, by start
        self._free = 0  # when the last turn ends
        self._awaited = False  # A packet was waiting for that at the last step.

    def wanted(self, clock: Clock) -> int:
        return self._parts.queue.room(self._parts.tuning.tuned.tx)

    def hear(self, kind: Kind, frame: RxFrame, clock: Clock) -> None:
        session, payload = self._peer.session, self._peer.read_packet(frame, is_kept=True)
        for (_, _, packet, start), arrived in session.settle(session.bitmap):
            assert packet
            if not arrived:
                self._host.act(TxStatus(packet, "nack", since=start))
            elif self._host.accepting:
                self._host.act(Received(payload), TxStatus(packet, "ack", frame.snr_db))
            else:
                reason = "the daemon is not taking what is received"
                self._host.act(TxStatus(packet, "fault", reason=reason))

    def step(self, clock: Clock) -> None:
        queue, tuning = self._parts.queue, self._parts.tuning
        self._give_up(clock.heard - clock.lead)  # A device with no clock may be a lead behind.
        awaited, self._awaited = self._awaited, False
        if not queue.waiting:
            return
        channel = queue.waiting[0].packet.channel
        if not tuning.reaches(channel):
            if clock.heard < self._free + self._parts.timing.guard:
                return
            tuning.tune(Tune(channel, channel), clock)
        start = max(self._free, tuning.settled)
        if start > clock.due:
            self._awaited = True
            return
        if awaited and start < clock.earliest:
            self._host.act(Late())
        self._take_turn(channel, max(start, clock.earliest))

    def _take_turn(self, channel: int, start: int) -> None:
        peer, queue, builder = self._peer, self._parts.queue, self._parts.builder
        packets = queue.reachable(channel)
        packets, _ = builder.fitting(peer, packets, channel, builder.needed(peer, packets, channel))
        queue.take(packets, start)
        bursts = builder.bursts(peer, Burst(channel, []), packets, start)
        self._free = self._ends[start] = start + builder.length(bursts)
        self._parts.tuning.transmit(start, bursts, self._free)

    def _give_up(self, ended_by: int) -> None:
        unsettled = self._peer.session.unsettled
        self._ends = {start: end for start, end in self._ends.items() if end > ended_by}
        while unsettled and unsettled[0].since not in self._ends:
            _, _, packet, start = unsettled.popleft()
            assert packet
            self._host.act(TxStatus(packet, "nack", since=start))
