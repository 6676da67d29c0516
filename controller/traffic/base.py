"""What the packet loop needs from a kind of traffic. The simplest kind is filler without end."""

import random
from typing import NamedTuple

from controller.link.summary import DatagramCounts
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Outcome


class Parcel(NamedTuple):
    packet: bytes
    useful_bytes: int  # less headers and padding


class Traffic:
    """Times are the monotonic clock's, since users' data does not wait on link time."""

    fileno: int | None = None  # readable when `service` has something to take in

    def next_parcel(self, seq: int, now_s: float) -> Parcel | None:
        """What to send as packet `seq`, if anything."""
        return None

    def settle(self, outcome: Outcome, now_s: float) -> None:
        """Called once for each parcel."""

    def receive(self, packet: bytes, now_s: float) -> None:
        """A packet has come over the air."""

    def service(self, now_s: float) -> None:
        """Take in what users have sent, and let go of what is too old."""

    def counts(self) -> DatagramCounts | None:
        return None

    def close(self) -> None:
        pass


class Saturate(Traffic):
    _FILLER = Parcel(random.Random(0).randbytes(PACKET_BYTES), PACKET_BYTES)

    def next_parcel(self, seq: int, now_s: float) -> Parcel:
        return self._FILLER
