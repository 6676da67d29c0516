"""Users' datagrams, carried between a port and the link."""

import math
import secrets
from collections.abc import Iterator
from typing import Protocol

from controller.config.schema import TrafficSection
from controller.histogram import Histogram
from controller.link.summary import DatagramCounts
from controller.traffic import segments
from controller.traffic.base import Parcel, Traffic
from controller.traffic.inbox import Inbox
from controller.traffic.outbox import Outbox
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Outcome

DROP_CAUSES = ("full", "age", "tries", "socket")
READ_BATCH = 256  # datagrams between two packets, so that a flood cannot stop the sending
HOUSEKEEPING_S = 0.05


class Port(Protocol):
    """Where datagrams come from and go to. Neither call blocks."""

    def fileno(self) -> int | None: ...

    def read(self) -> bytes:
        """Raises BlockingIOError when there is no more."""

    def write(self, datagram: bytes) -> None: ...

    def overflows(self) -> int:
        """How many the kernel has dropped so far, because they were not read in time."""

    def close(self) -> None: ...


class Courier(Traffic):
    """`leads` is false for a responder, which neither probes nor teaches a policy."""

    def __init__(self, port: Port, settings: TrafficSection, leads: bool, timeout_s: float) -> None:
        self.fileno = port.fileno()
        self.outbox = Outbox(
            secrets.randbits(32), settings.queue, settings.max_tries, settings.max_age
        )
        self.received = self.unwritable = 0  # datagrams from the far end
        self.delay_seconds = Histogram(1e-4, 10)
        self._port = port
        self._inbox = Inbox(patience_s=settings.max_age + timeout_s)
        self._leads = leads
        self._probe_s = 1 / settings.probe_rate if settings.probe_rate else math.inf
        self._sent_s = self._tidied_s = -math.inf
        self._poll_wanted = False
        self._numbers: dict[int, int] = {}  # of the segments in flight, by their packets' seq

    def next_parcel(self, seq: int, now_s: float) -> Parcel | None:
        if segment := self.outbox.next_segment(now_s):
            self._numbers[seq] = segment.number
        elif self._leads and (self._poll_wanted or now_s - self._sent_s > self._probe_s):
            segment = self.outbox.probe()
        else:
            return None
        self._sent_s, self._poll_wanted = now_s, False
        # A short packet survives where a full one would not, and would teach the policy so. The
        # padding costs no capacity, since a packet is short only when nothing else is waiting.
        packet = segments.pack(segment).ljust(PACKET_BYTES * self._leads, b"\0")
        return Parcel(packet, sum(len(piece.data) for piece in segment.pieces))

    def settle(self, outcome: Outcome, now_s: float) -> None:
        number = self._numbers.pop(outcome.seq, None)
        if number is not None:
            for delay_s in self.outbox.settle(number, outcome.result, now_s):
                self.delay_seconds.observe(delay_s)
        # A responder speaks only when spoken to, and a lost poll would leave it waiting.
        if outcome.more:
            self._poll_wanted = True

    def receive(self, packet: bytes, now_s: float) -> None:
        if segment := segments.unpack(packet):
            self._deliver(self._inbox.accept(segment, now_s))

    def service(self, now_s: float) -> None:
        for datagram in self._read():
            self.outbox.offer(datagram, now_s)
        if now_s - self._tidied_s >= HOUSEKEEPING_S:
            self._tidied_s = now_s
            self.outbox.expire(now_s)
            self.outbox.refuse(self._port.overflows() - self.outbox.dropped["socket"], "socket")
            self._deliver(self._inbox.expire(now_s))

    def counts(self) -> DatagramCounts:
        outbox = self.outbox
        dropped = {cause: outbox.dropped[cause] for cause in DROP_CAUSES}
        return DatagramCounts(
            outbox.offered, outbox.delivered, dropped, outbox.queued, self.received, self.unwritable
        )

    def close(self) -> None:
        self._port.close()

    def _read(self) -> Iterator[bytes]:
        try:
            for _ in range(READ_BATCH):
                yield self._port.read()
        except BlockingIOError:
            return

    def _deliver(self, datagrams: list[bytes]) -> None:
        for datagram in datagrams:
            self.received += 1
            try:
                self._port.write(datagram)
            except OSError:
                self.unwritable += 1
