"""The other station, for the length of one session: what it can do, and what it last said."""

from flowgraphs.mac.interface import Packet, RxFrame, TxFrame
from flowgraphs.mac.streaming.control import Control, pack_control, unpack_control
from flowgraphs.mac.streaming.fields import Ability
from flowgraphs.mac.streaming.frames import Framer, Kind
from flowgraphs.mac.streaming.session import Session


class Peer:
    def __init__(self, framer: Framer, nonces: bytes, abilities: Ability) -> None:
        self.session = Session(nonces)
        self.abilities = abilities  # that both stations have
        self.report: Control | None = None  # its last control frame
        self.snr_db = 0.0  # at which that was heard
        self.lead = 0
        self.settle = 0  # what its device takes over a hop, if it has said
        self.first_after_pause = 0  # Our frames from this number on are at the present power.
        self._framer = framer
        self._has_fields = Ability.CONTROL_FIELDS in abilities
        self._wraps = Ability.WRAPPING_NUMBERS in abilities

    @property
    def refuses(self) -> bool:
        """Its daemon has no room for packets."""
        return bool(self.report and self.report.refusing)

    @property
    def backlog(self) -> int:
        return self.report.backlog if self.report else 0

    def header_bytes(self, frames: int = 1, after: int = 0) -> int:
        """The longest header among so many frames to it, `after` some others."""
        first = self.session.next_number + after
        return self._framer.header_bytes(first, first + frames - 1, self._wraps)

    def control_body(self, control: Control) -> bytes:
        return pack_control(control, self._has_fields)

    def frame_control(self, control: Control, channel: int) -> TxFrame:
        self.session.has_news = control.bitmap.highest < self.session.bitmap.highest
        number = self.session.take_number(channel)
        return self._frame(Kind.CONTROL, number, self.control_body(control), None)

    def frame_packet(self, packet: Packet, since: int) -> TxFrame:
        number = self.session.take_number(packet.channel, packet, since)
        return self._frame(Kind.PACKET, number, packet.payload, packet.rate)

    def verify(self, frame: RxFrame) -> None:
        """Refuses a frame of any other session."""
        self._open(frame)

    def read_packet(self, frame: RxFrame, is_kept: bool) -> bytes:
        number, payload = self._open(frame)
        self.session.arrive(number, is_packet=True, kept=is_kept)
        return payload

    def read_control(self, frame: RxFrame, channels: int, from_initiator: bool) -> Control:
        number, body = self._open(frame)
        control = unpack_control(body, channels, from_initiator, self._has_fields)
        self.session.arrive(number, is_packet=False)
        self.session.keep_last(control.unsettled)
        self.report, self.snr_db, self.lead = control, frame.snr_db, control.lead
        return control

    def _frame(self, kind: Kind, number: int, body: bytes, rate: int | None) -> TxFrame:
        data = self._framer.pack(kind, self.session.nonces, number, body, self._wraps)
        return TxFrame(data, rate, number)

    def _open(self, frame: RxFrame) -> tuple[int, bytes]:
        near = self.session.bitmap.highest if self._wraps else None
        return self._framer.unpack(frame.data, self.session.nonces, near)
