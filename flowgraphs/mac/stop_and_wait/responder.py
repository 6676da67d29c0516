"""The station that answers. It transmits only in reply to a frame, and on that frame's channel.

Old frames must be useless even after a restart, and the stations share no clock. So the responder
acts only on frames that carry a random token of its own making, with a rising `seq`. Any other
frame of this link is told the token on offer, and changes nothing. The first frame to use that
token retires the one before it.
"""

from random import Random

from flowgraphs.mac.interface import Packet, RejectedFrameError, Verdict
from flowgraphs.mac.rendezvous import Listener
from flowgraphs.mac.stop_and_wait.frames import Frame, Kind, Source
from flowgraphs.mac.stop_and_wait.station import Requests, Station, rendezvous_timing
from radio_adapters.radio import Received
from radio_adapters.spec import RadioSpec


class Responder(Station):
    def __init__(self, spec: RadioSpec, key: bytes | None, random: Random) -> None:
        super().__init__(spec, key, random)
        self._listener = Listener(rendezvous_timing(spec), 0.0)
        self._token: int | None = None
        self._offered_token = random.getrandbits(64)
        self._seq = 0
        self._unconfirmed: tuple[int, Packet] | None = None  # our last packet, and its frame's seq
        self.deadline_s = 0.0 if spec.band.retunes else None

    def expire(self, now_s: float) -> Requests:
        self.deadline_s = self._listener.next_move_s(now_s)
        yield from ()

    def listening(self, now_s: float) -> int:
        return self._listener.channel(self.allowed, now_s)

    def _on_frame(self, frame: Frame, rate: int | None, snr_db: float, now_s: float) -> Requests:
        if frame.source is not Source.INITIATOR:
            raise RejectedFrameError("echoed")
        if frame.channel not in self.allowed:
            raise RejectedFrameError("ungranted")
        answer = frame._replace(source=Source.RESPONDER, receipt=0, payload=b"")
        if frame.token == self._offered_token:
            self._token, self._offered_token = frame.token, self._random.getrandbits(64)
        elif frame.token != self._token:
            yield self._transmit(answer._replace(kind=Kind.HERE, token=self._offered_token))
            raise RejectedFrameError("stale")
        elif frame.seq <= self._seq:
            raise RejectedFrameError("replayed")
        self._seq = frame.seq
        if self.accepting or frame.kind is not Kind.DATA:
            yield from self._obey(frame, answer, rate, now_s)

    def _obey(self, frame: Frame, answer: Frame, rate: int | None, now_s: float) -> Requests:
        if self._unconfirmed:
            (seq, packet), self._unconfirmed = self._unconfirmed, None
            yield Verdict(packet, "ack" if frame.receipt == seq & 0xFFFFFFFF else "nack")
        if frame.kind is Kind.SEARCH:
            yield self._transmit(answer._replace(kind=Kind.HERE))
            return
        self._listener.accept(frame.channel, frame.target, now_s)
        if self.deadline_s is not None:
            self.deadline_s = self._listener.next_move_s(now_s)
        yield from self._acknowledge(answer, rate if frame.kind is Kind.DATA else None)
        if frame.kind is Kind.DATA:
            yield Received(frame.payload)

    def _acknowledge(self, answer: Frame, rate: int | None) -> Requests:
        """A packet of ours follows at the rate of the one just heard, which the channel carried."""
        if rate is None or not self._queue:
            yield self._transmit(answer._replace(kind=Kind.ACK))
            return
        packet = self._queue.popleft()
        self._unconfirmed = answer.seq, packet
        yield self._transmit(answer._replace(kind=Kind.ACK_THEN_DATA))
        yield self._transmit(answer._replace(kind=Kind.DATA, payload=packet.payload), rate)
