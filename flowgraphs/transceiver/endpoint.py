"""The radio's end of the radio protocol: sends go to a MAC, and outcomes go back to the daemon."""

import math
import time
from collections import Counter
from collections.abc import Callable

from flowgraphs.mac.interface import Clock, Mac, Packet, TxStatus
from flowgraphs.transceiver.grant import HeldGrant
from radio_adapters.protocol.admission import admit
from radio_adapters.protocol.messages import Command, Hello, Message, Send
from radio_adapters.protocol.pmt_codec import ProtocolError
from radio_adapters.protocol.retention import Retention
from radio_adapters.radio import Outcome, Readings, Received
from radio_adapters.spec import RadioSpec
from radio_adapters.support.errors import InputError
from radio_adapters.support.logs import count_malformed

Publish = Callable[[int, Message], None]


class Credit:
    """Credit-based flow control: how many sends one daemon may make. Credit is never taken back."""

    def __init__(self, session: int) -> None:
        self.session = session
        self.sends = self.outcomes = 0
        self.backlog = False  # Its last send promised another.
        self._limit: int | None = None  # of `sends`; None if the MAC leaves that to the daemon

    @property
    def ahead(self) -> int | None:
        """How many packets the daemon may have in the radio."""
        return None if self._limit is None else max(0, self._limit - self.outcomes)

    @property
    def is_promised(self) -> bool:
        """Whether a send will follow whenever one is asked for."""
        return self.backlog and self._limit is not None

    @property
    def is_owed(self) -> bool:
        """Whether the daemon has both a backlog and unused credit."""
        return self.backlog and self.sends < (self._limit or 0)

    def extend(self, wanted: int | None) -> bool:
        """Allow `wanted` sends from now. True if that is news for the daemon."""
        if wanted is None or (self._limit is not None and self.sends + wanted <= self._limit):
            return False
        self._limit = self.sends + wanted
        return wanted > 0


class Endpoint:
    def __init__(
        self, spec: RadioSpec, mac: Mac, publish: Publish, readings: Callable[[], Readings | None]
    ) -> None:
        self.grant = HeldGrant(spec)
        self.credit = Credit(session=0)  # of the last daemon heard from
        self.held: Counter[tuple[int, int]] = Counter()  # sessions and seqs with no status yet
        self._failure: str | None = None
        self._plan, self._mac = spec.plan, mac
        self._publish, self._readings = publish, readings
        self._retention = Retention()
        self._chooses_pairs = spec.traits.is_polled

    def drop(self, error: ProtocolError) -> None:
        count_malformed(self._mac.ignored, "a command", error)

    def command(self, session: int, command: Command, clock: Clock) -> None:
        if session != self.credit.session:
            self.credit = Credit(session)
            self.credit.extend(self._mac.wanted(clock))
        if isinstance(command, Send):
            self._send(command, clock)
            return
        self.grant.renew(session, command.grant)
        for message in self._retention.answer_hello(session, command, self._hello()):
            self._publish(session, message)

    def update_mac(self) -> None:
        """Tell the MAC the wall time, its granted channels, and whether the daemon keeps up."""
        mac = self._mac
        mac.wall_s, mac.allowed = time.monotonic(), self.grant.channels()
        mac.accepting = not self._retention.full

    def deliver(self, received: Received) -> None:
        self._publish(self.credit.session, self._retention.add(received.payload))

    def report(self, status: TxStatus, clock: Clock, oracle_mbps: float | None = None) -> None:
        """Give the daemon a packet's outcome."""
        packet, plan = status.packet, self._plan
        key = packet.session, packet.seq
        if count := self.held.pop(key, 0) - 1:
            self.held[key] = count
        names_pair = self._chooses_pairs and status.result != "fault"
        outcome = Outcome(
            packet.seq,
            status.result,
            time_s=clock.heard / plan.bandwidth_hz,
            airtime_s=self._mac.airtime(packet) / plan.bandwidth_hz,
            snr_db=status.snr_db,
            oracle_mbps=oracle_mbps,
            reason=status.reason,
            more=status.more or None,
            ahead=self._count_outcome(packet.session),
            expired=status.expired or None,
            freq_hz=plan.channels[packet.channel].freq_hz if names_pair else None,
            mcs=plan.rates[packet.rate].mcs if names_pair else None,
            unheard=status.unheard or None,
        )
        self._publish(packet.session, outcome)

    def abandon(self, reason: str) -> None:
        """The MAC will give no more statuses, so every packet is a fault from here on."""
        self._failure = reason
        for session, seq in self.held.elements():
            self._refuse(session, seq, reason)
        self.held.clear()

    def ask_for_packets(self, clock: Clock) -> None:
        if self.credit.extend(self._mac.wanted(clock)):
            self._publish(self.credit.session, self._hello())

    def _hello(self) -> Hello:
        return Hello(ignored=self._mac.ignored, ahead=self.credit.ahead, readings=self._readings())

    def _send(self, send: Send, clock: Clock) -> None:
        credit = self.credit
        credit.sends, credit.backlog = credit.sends + 1, bool(send.backlog)
        if self._failure:
            self._refuse(credit.session, send.seq, self._failure)
            return
        try:
            pair = admit(send, self._plan)
        except InputError as error:
            self._refuse(credit.session, send.seq, str(error))
            return
        self.held[credit.session, send.seq] += 1
        self.update_mac()
        expires_s = math.inf if send.life_s is None else self._mac.wall_s + send.life_s
        packet = Packet(credit.session, send.seq, *pair, send.payload, expires_s, bool(send.leads))
        self._mac.send(packet, clock)

    def _refuse(self, session: int, seq: int, reason: str) -> None:
        ahead = self._count_outcome(session)
        self._publish(session, Outcome(seq, "fault", reason=reason, ahead=ahead))

    def _count_outcome(self, session: int) -> int | None:
        """Gives the outcome's `ahead`, which a daemon that has been replaced is not told."""
        if session != self.credit.session:
            return None
        self.credit.outcomes += 1
        return self.credit.ahead
