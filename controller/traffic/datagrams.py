"""Users' datagrams: from their socket through ARQ to the link, and back by the reorder buffer."""

import math
import secrets
from typing import Protocol

from controller.config.schema import Config
from controller.link.histogram import Histogram
from controller.link.short_packets import NEARLY_FULL_BYTES
from controller.link.summary import DatagramCounts
from controller.traffic import segments
from controller.traffic.arq import ArqSender
from controller.traffic.base import Traffic, TxPacket
from controller.traffic.fq_codel import FqCoDel
from controller.traffic.probes import PROBE_AIR_SHARE, ProbeSchedule
from controller.traffic.queues import Fifo
from controller.traffic.reorder_buffer import ReorderBuffer
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Bookmark, Checkpoint, Outcome, Received

DROP_CAUSES = ("full", "age", "tries", "socket", "codel")
READ_BATCH = 256  # datagrams between two packets, so that a flood cannot stop the sending
HOUSEKEEPING_S = 0.05
BACKLOG_BYTES = 16 * PACKET_BYTES  # more than a turn takes, so the air will not fall idle
CHAIN_NACKS = 4  # After so many, the leader's channel has had its chance, and a packet may explore.


class UserSocket(Protocol):
    """Where datagrams come from and go to. Neither call blocks."""

    def fileno(self) -> int | None: ...

    def read(self) -> bytes:
        """Raises BlockingIOError when there is no more."""

    def write(self, datagram: bytes) -> None: ...

    def overflows(self) -> int:
        """How many the kernel has dropped so far, because they were not read in time."""

    def close(self) -> None: ...


class DatagramTraffic(Traffic):
    """A station that polls pads every packet to full size, and any other pads only its probes.

    A polled station sends no probes, since its policy has no say.
    """

    def __init__(self, socket: UserSocket, config: Config) -> None:
        settings, radio = config.traffic, config.radio
        queue = FqCoDel() if settings.kind == "tun" else Fifo()
        self.fileno = socket.fileno()
        self.arq = ArqSender(
            secrets.randbits(32), settings.queue, settings.max_tries, settings.max_age, queue
        )
        self.received = self.unwritable = 0  # datagrams from the far end
        self.received_bytes: int = 0
        self.delay_seconds = Histogram(1e-4, 10)
        self._socket = socket
        self._max_age_s = self._give_up_s = settings.max_age
        self._reorder_buffer = ReorderBuffer(self._give_up_s)
        self._polls = radio.traits.polls
        self._probes = ProbeSchedule(
            0 if radio.traits.is_polled else settings.probe_rate,
            None if self._polls else PROBE_AIR_SHARE,  # Probes that also poll are not rationed.
        )
        self._housekeeping_s = -math.inf
        # The reorder buffer's clock. It stands still while the daemon is frozen, since a missing
        # segment may then be waiting unread.
        self._awake_s = 0.0
        self._poll_until_s = -math.inf
        self._numbers: dict[int, int] = {}  # of the segments in flight, by their packets' seq

    def set_radio_timeout(self, timeout_s: float) -> None:
        """The far end may send a segment until it is too old, and then wait for its outcome."""
        self._give_up_s = self._reorder_buffer.timeout_s = self._max_age_s + timeout_s

    def next_packet(self, seq: int, now_s: float) -> TxPacket | None:
        arq = self.arq
        if segment := arq.next_segment(now_s):
            self._numbers[seq] = number = segment.number
            payload = segments.pack(segment, padded=self._polls)
            explores, steps_down = self._retry_chain(len(payload), arq.nacks(number))
            packet = TxPacket(payload, explores, False, arq.expires_s(number), steps_down)
        elif now_s < self._poll_until_s or self._probes.due(now_s):
            payload = segments.pack(arq.empty_segment(), padded=True)
            packet = TxPacket(payload, self._probes.may_explore(now_s), is_probe=True)
        elif arq.holds_up_far_end:
            payload = segments.pack(arq.empty_segment(), padded=self._polls)
            packet = TxPacket(payload, explores=self._polls)
        else:
            return None
        if packet.is_probe or (packet.explores and len(payload) >= NEARLY_FULL_BYTES):
            self._probes.put_off(now_s)
        return packet

    def charge_probe(self, airtime_s: float, now_s: float) -> None:
        self._probes.charge(airtime_s, now_s)

    def settle(self, outcome: Outcome, now_s: float) -> int:
        # A responder can send only in reply. So it is polled until its ACK says that it has no
        # more data, or until that data would have expired.
        if self._polls and outcome.result == "ack":
            self._poll_until_s = now_s + self._give_up_s if outcome.more else -math.inf
        if (number := self._numbers.pop(outcome.seq, None)) is None:
            return 0
        if outcome.expired and outcome.result == "fault":
            self.arq.settle_expired(number, now_s)
            return 0
        delivered_bytes = 0
        for datagram in self.arq.settle(number, outcome.result):
            self.delay_seconds.observe(now_s - datagram.arrived_s)
            delivered_bytes += len(datagram.data)
        return delivered_bytes

    def receive(self, received: Received, now_s: float) -> None:
        if segment := segments.unpack(received.payload):
            self._deliver(self._reorder_buffer.accept(segment, self._awake_s, received.serial))

    def checkpoint(self) -> Checkpoint:
        return self._reorder_buffer.checkpoint()

    def resume(self, bookmark: Bookmark | None) -> None:
        self._reorder_buffer.resume(bookmark)

    def service(self, now_s: float) -> None:
        try:
            for _ in range(READ_BATCH):
                self.arq.offer(self._socket.read(), now_s)
        except BlockingIOError:
            pass
        if now_s - self._housekeeping_s >= HOUSEKEEPING_S:
            self._awake_s += min(now_s - self._housekeeping_s, 2 * HOUSEKEEPING_S)
            self._housekeeping_s = now_s
            self.arq.expire(now_s)
            self.arq.refuse(self._socket.overflows() - self.arq.dropped["socket"], "socket")
            self._deliver(self._reorder_buffer.expire(self._awake_s))

    def counts(self) -> DatagramCounts:
        arq = self.arq
        dropped = {cause: arq.dropped[cause] for cause in DROP_CAUSES}
        return DatagramCounts(
            arq.offered, arq.delivered, dropped, arq.queued, self.received, self.unwritable
        )

    def close(self) -> None:
        self._socket.close()

    def _retry_chain(self, size_bytes: int, nacks: int) -> tuple[bool, int]:
        """Whether a packet explores, and if not, how many rates below the leader it goes.

        Exploring may cost a hop and a resend. A short packet, such as a ping, is spared that. So is
        a resend, since all later data waits for it, and it slows down with each loss. But the
        policy places every packet where outcomes are prompt, and every full one where airtime is
        what the traffic lacks.
        """
        if self._polls or nacks >= CHAIN_NACKS:
            return True, 0
        if size_bytes < NEARLY_FULL_BYTES:  # One loss of a short packet says little of its rate.
            return False, nacks if nacks > 1 else 0
        return (False, nacks) if nacks and self.arq.waiting_bytes < BACKLOG_BYTES else (True, 0)

    def _deliver(self, datagrams: list[bytes]) -> None:
        for datagram in datagrams:
            self.received += 1
            try:
                self._socket.write(datagram)
            except OSError:
                self.unwritable += 1
            else:
                self.received_bytes += len(datagram)
