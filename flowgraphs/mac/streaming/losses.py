"""Whether a lost packet is a NACK, or a fault that says nothing of the channel.

Only the receiving station can tell. It says in its control frames when it was itself to blame
(`ReceiverFaults`), and the sender judges its lost packets by that (`Losses`).
"""

from collections.abc import Iterable

from flowgraphs.mac.interface import Clock, Packet, TxStatus
from flowgraphs.mac.streaming.control import Control
from flowgraphs.mac.streaming.session import Sent
from radio_adapters.turns import TurnTiming

DEAF_KEEPALIVES = 3  # for which a bitmap may still have holes from a fault


class ReceiverFaults:
    """When this station's bitmap may have holes because its receiver failed or its host stalled."""

    def __init__(self, timing: TurnTiming) -> None:
        self._timing = timing
        self._reported_until = 0
        self._failed_at: int | None = None  # when either last happened

    def watch(self, deaf_until: int | None, clock: Clock) -> None:
        if deaf_until is not None:
            self._report_from(deaf_until)
            self._failed_at = max(self._failed_at or 0, deaf_until)
        if clock.backlog > self._timing.keepalive:
            self._failed_at = clock.heard + clock.backlog

    def meet(self, now: int) -> None:
        """A session begins. The last may have ended only because this station fell silent."""
        if self._failed_at is not None and now - self._failed_at < 2 * self._timing.timeout:
            self._report_from(now)

    def was_deaf(self, now: int) -> bool:
        return now < self._reported_until

    def _report_from(self, time: int) -> None:
        until = time + DEAF_KEEPALIVES * self._timing.keepalive
        self._reported_until = max(self._reported_until, until)


class Losses:
    """Gives this station's lost packets their statuses."""

    def __init__(self, timing: TurnTiming) -> None:
        self.peer_refuses = False  # Its daemon has no room for packets.
        self._peer_was_deaf = False
        self._timeout = timing.timeout
        self._unreported: list[Sent] = []  # what was in flight when a session ended
        self._ended_at = 0

    def status(self, packet: Packet, since: int) -> TxStatus:
        if self.peer_refuses:
            reason = "the other station's daemon is not taking packets"
        elif self._peer_was_deaf:
            reason = "the other station's receiver was interrupted"
        else:
            return TxStatus(packet, "nack", since=since)
        return TxStatus(packet, "fault", reason=reason)

    def hear(self, control: Control) -> list[TxStatus]:
        """A new session's first control frame also settles what the last one left."""
        self.peer_refuses, self._peer_was_deaf = control.refusing, control.was_deaf
        return self._give_up()

    def end_session(self, in_flight: Iterable[Sent], now: int) -> None:
        """These wait a little, in case the other station comes back to say that it failed."""
        self.peer_refuses = self._peer_was_deaf = False
        if not self._unreported:
            self._ended_at = now
        self._unreported += in_flight

    def overdue(self, now: int) -> list[TxStatus]:
        """What was sent into a silence is lost, or a dead channel would never be learnt."""
        return self._give_up() if self._unreported and now - self._ended_at > self._timeout else []

    def _give_up(self) -> list[TxStatus]:
        lost, self._unreported = self._unreported, []
        return [self.status(sent.packet, sent.since) for sent in lost if sent.packet]
