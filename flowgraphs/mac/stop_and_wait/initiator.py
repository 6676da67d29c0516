"""The station that chooses channels and starts every exchange."""

from random import Random

from flowgraphs.mac.interface import Packet, RejectedFrameError, Verdict
from flowgraphs.mac.stop_and_wait.caller import Caller
from flowgraphs.mac.stop_and_wait.frames import Frame, Kind, Source
from flowgraphs.mac.stop_and_wait.sender import Sender
from flowgraphs.mac.stop_and_wait.station import Requests, rendezvous_timing
from radio_adapters.plan import MAX_PACKET_BYTES
from radio_adapters.radio import Received
from radio_adapters.spec import RadioSpec

# A packet that is still unsent after either of these is a fault, well before the daemon's own
# timeout. The search goes on with the next packet.
MAX_CALLS = 32
MAX_CALLING_S = 0.4


class Initiator(Sender):
    def __init__(self, spec: RadioSpec, key: bytes | None, random: Random) -> None:
        super().__init__(spec, key, random)
        self._caller = Caller(rendezvous_timing(spec)) if spec.band.retunes else None
        self._token = self._receipt = 0
        self._asked = Kind.SEARCH  # the kind of the last frame sent
        self._packet: Packet | None = None  # the one that `_calls` and `_began_s` are about
        self._calls, self._began_s = 0, 0.0
        self._acknowledged: Verdict | None = None  # held while the responder's packet is awaited

    def expire(self, now_s: float) -> Requests:
        verdict, self._acknowledged = self._acknowledged, None
        if self._asked is Kind.DATA:
            yield from self._finish(verdict or Verdict(self._queue[0], "nack"), now_s)
        else:
            yield from self._proceed(now_s)

    def _next_frame(self, packet: Packet, now_s: float) -> Requests:
        if packet is not self._packet:
            self._packet, self._calls, self._began_s = packet, 0, now_s
        kind, channel = Kind.DATA, packet.channel
        if self._calls >= MAX_CALLS or now_s - self._began_s > MAX_CALLING_S:
            yield from self._finish(
                Verdict(packet, "fault", reason="the responder is not found"), now_s
            )
            return
        if self._caller:
            kind, channel = self._caller.next_frame(channel, self.allowed, now_s)
        self._asked, self._calls = kind, self._calls + 1
        rate, payload = (packet.rate, packet.payload) if kind is Kind.DATA else (None, b"")
        frame = Frame(
            Source.INITIATOR, kind, self._token, 0, channel, packet.channel, self._receipt, payload
        )
        yield self._launch(frame, rate, now_s)

    def _on_frame(self, frame: Frame, rate: int | None, snr_db: float, now_s: float) -> Requests:
        if frame.source is not Source.RESPONDER:
            raise RejectedFrameError("echoed")
        if frame.kind is Kind.DATA:
            yield from self._on_packet(frame, now_s)
            return
        self._take_answer(frame.seq, now_s)
        if frame.kind is Kind.HERE:
            self._token = frame.token
        if self._caller and frame.kind is Kind.HERE:
            self._caller.found(frame.channel)
        elif self._caller:
            self._caller.acknowledged(frame.channel, frame.target, now_s)

        packet = self._queue[0]
        if frame.kind is Kind.HERE or self._asked is not Kind.DATA:
            yield from self._proceed(now_s)
        elif frame.kind is Kind.ACK_THEN_DATA:
            self._acknowledged = Verdict(packet, "ack", snr_db, more=True)
            longest_s = self._spec.burst_s(0, MAX_PACKET_BYTES)  # The responder chooses its rate.
            self.deadline_s = now_s + longest_s + self._round_trip.timeout_s
        else:
            yield from self._finish(Verdict(packet, "ack", snr_db), now_s)

    def _on_packet(self, frame: Frame, now_s: float) -> Requests:
        if frame.seq != self._seq or not self._acknowledged:
            raise RejectedFrameError("late" if frame.seq in self._ended_s else "replayed")
        if self.accepting:
            self._receipt = frame.seq & 0xFFFFFFFF
            yield Received(frame.payload)
        yield from self.expire(now_s)
