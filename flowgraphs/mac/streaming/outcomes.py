"""What became of each packet: an ACK, a NACK, or a fault that says nothing of the channel.

Only the receiving station can tell the last two apart. It says in its control frames when it was
itself to blame (`ReceiverFaults`), and the sender judges its lost packets by that (`Outcomes`).
"""

from flowgraphs.mac.interface import Clock, Packet, TxStatus
from flowgraphs.mac.streaming.control import Control
from flowgraphs.mac.streaming.home import Home
from flowgraphs.mac.streaming.host import Host
from flowgraphs.mac.streaming.session import Sent, Session
from radio_adapters.turns import TurnTiming

DEAF_KEEPALIVES = 3  # for which a bitmap may still have holes from a fault
ORPHAN_TIMEOUTS = 1.5  # from a packet's turn, so that its outcome comes before its daemon gives up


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
        # Some drivers give no samples while they tune, which is no stall of the host's.
        if clock.backlog > self._timing.keepalive + self._timing.settle:
            self._failed_at = clock.heard + clock.backlog

    def meet(self, now: int) -> None:
        """The stations may have been apart only because this one fell silent."""
        if self._failed_at is not None and now - self._failed_at < 2 * self._timing.timeout:
            self._report_from(now)

    def was_deaf(self, now: int) -> bool:
        return now < self._reported_until

    def _report_from(self, time: int) -> None:
        until = time + DEAF_KEEPALIVES * self._timing.keepalive
        self._reported_until = max(self._reported_until, until)


class Outcomes:
    """An *orphan* is a packet that was in flight when its session ended."""

    def __init__(self, host: Host, timing: TurnTiming, home: Home) -> None:
        self._host, self._home = host, home
        self._patience = round(ORPHAN_TIMEOUTS * timing.timeout)
        self._orphans: list[Sent] = []
        self._control_arrived: dict[int, bool] = {}  # by channel, of the latest one there
        self.measured_on: int | None = None  # the channel whose SNR the other station reports

    def settle(self, session: Session, control: Control, now: int) -> None:
        """Judge what the other station's control frame covers, and any orphans."""
        self._give_up_orphans(control)
        arrived_on: dict[int, bool] = {}
        settled = list(session.settle(control.bitmap))
        for sent, arrived in settled:
            if not sent.packet:
                self._control_arrived[sent.channel] = arrived
                self.measured_on = sent.channel if arrived else None
        for (_, channel, packet, since), arrived in settled:
            if arrived or not (packet or control.was_deaf):
                arrived_on[channel] = arrived
            if packet:
                status = TxStatus(packet, "ack") if arrived else _loss(packet, since, control)
                self._host.act(self._with_snr(status, control))
        self._home.learn(arrived_on, now)

    def end(self, session: Session) -> None:
        """Orphans wait a little, in case the other station comes back to say that it failed."""
        self._orphans += (sent for sent in session.unsettled if sent.packet)

    def step(self, now: int) -> None:
        """What was sent into a silence is lost, or a dead channel would never be learnt."""
        if self._orphans and now - self._orphans[0].since > self._patience:
            self._give_up_orphans(None)

    def _with_snr(self, status: TxStatus, control: Control) -> TxStatus:
        """The other station reports the SNR of the last control frame, if it heard that."""
        channel = status.packet.channel
        if status.result != "fault" and channel == self.measured_on:
            return status._replace(snr_db=control.snr_db)
        if status.result == "nack" and not self._control_arrived.get(channel, True):
            return status._replace(unheard=True)
        return status

    def _give_up_orphans(self, control: Control | None) -> None:
        lost, self._orphans = self._orphans, []
        self._host.act(*(_loss(sent.packet, sent.since, control) for sent in lost if sent.packet))


def _loss(packet: Packet, since: int, control: Control | None) -> TxStatus:
    if control and control.refusing:
        return TxStatus(packet, "fault", reason="the other station's daemon is not taking packets")
    if control and control.was_deaf:
        return TxStatus(packet, "fault", reason="the other station's receiver was interrupted")
    return TxStatus(packet, "nack", since=since)
