"""What the packet loop needs from a kind of traffic. The simplest kind is filler without end."""

import random
from typing import NamedTuple

from controller.link.summary import DatagramCounts
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Bookmark, Checkpoint, Outcome, Received


class TxPacket(NamedTuple):
    """A packet to send, before the link has chosen its channel and rate."""

    payload: bytes
    explores: bool = True  # The policy selects its pair. Otherwise it goes on the best one known.
    is_probe: bool = False
    expires_s: float | None = None  # when its data grows too old to arrive
    steps_down: int = 0  # If it does not explore, it goes so many rates below the best.


class Traffic:
    """No traffic at all, and the base of each kind. Times are monotonic time, not link time."""

    fileno: int | None = None  # readable when `service` has something to take in
    received_bytes: int | None = None  # in the far end's datagrams that were passed on
    endless = False  # whether there is always a next packet

    def set_radio_timeout(self, timeout_s: float) -> None:
        """How long an outcome may take. Called before the first packet, and after a reload."""

    def next_packet(self, seq: int, now_s: float) -> TxPacket | None:
        """What to send as packet `seq`, if anything."""
        return None

    def charge_probe(self, airtime_s: float, now_s: float) -> None:
        """Count the airtime of the last packet, which was a probe."""

    def settle(self, outcome: Outcome, now_s: float) -> int:
        """Called once for each packet. Returns the bytes that an ACK makes delivered."""
        return 0

    def receive(self, received: Received, now_s: float) -> None:
        """A packet has come over the air."""

    def checkpoint(self) -> Checkpoint | None:
        """How much of the received data has been passed on. None if this kind passes none on."""
        return None

    def resume(self, bookmark: Bookmark | None) -> None:
        """The radio retains packets, and holds this bookmark from an earlier daemon."""

    def service(self, now_s: float) -> None:
        """Take in what users have sent, and let go of what is too old."""

    def counts(self) -> DatagramCounts | None:
        return None

    def close(self) -> None:
        pass


class Saturate(Traffic):
    endless = True
    _FILLER = TxPacket(random.Random(0).randbytes(PACKET_BYTES))

    def next_packet(self, seq: int, now_s: float) -> TxPacket:
        return self._FILLER

    def settle(self, outcome: Outcome, now_s: float) -> int:
        return PACKET_BYTES
