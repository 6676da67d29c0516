"""What a MAC is told, and what it asks for. Time is the device's count of the modem's samples."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Received, Result


class Clock(NamedTuple):
    """The times that a MAC works by. Bursts are built ahead, so it has more than one."""

    heard: int  # Every sample before this has been received.
    earliest: int  # A burst that is built now can start here, and no sooner.
    due: int  # A burst that is to start before this should be built now.
    backlog: int = 0  # how many samples the host has yet to read

    @property
    def lead(self) -> int:
        return self.due - self.heard


class Packet(NamedTuple):
    """What a daemon has asked the radio to send. `channel` and `rate` are places in the plan."""

    session: int
    seq: int
    channel: int
    rate: int
    payload: bytes
    expires_s: float = math.inf  # It must arrive by then, on the clock of `Mac.wall_s`.
    leads: bool = False  # Its channel is that of the policy's leader.


class RxFrame(NamedTuple):
    """A frame that passed the modem's CRC."""

    data: bytes
    channel: int
    rate: int | None  # None if its MCS is not in the plan
    snr_db: float
    burst_start: int
    end: int


class TxFrame(NamedTuple):
    """A frame for the modem, with its MAC header."""

    data: bytes
    rate: int | None  # None for a control frame
    seq: int


class Burst(NamedTuple):
    """Frames that share a preamble."""

    channel: int
    frames: Sequence[TxFrame]


class Turn(NamedTuple):
    """One transmission: send these bursts back to back."""

    start: int
    bursts: Sequence[Burst]


class Tune(NamedTuple):
    """Move the transmitter and the receiver to these channels, now."""

    tx: int
    rx: int


class Mute(NamedTuple):
    """Skip demodulating: the other station sends nothing then, unless on the `spared` channel."""

    start: int
    end: int
    spared: int | None = None


class Late(NamedTuple):
    """The host was too slow to build a turn in time, and needs a longer lead."""


class Pause(NamedTuple):
    """The silence that `Mac.pause` asked for: neither station transmits then."""

    start: int
    end: int


class PowerReport(NamedTuple):
    """How far above its noise the other station hears this one's home channel."""

    quiet_snr_db: float


class TxStatus(NamedTuple):
    """What became of a packet: an ACK, a NACK, or a fault that says nothing of the channel."""

    packet: Packet
    result: Result
    snr_db: float | None = None
    reason: str | None = None
    more: bool = False  # The responder had a packet to send, and may have others.
    since: int = 0  # A fault of the device's from this time on could have cost the packet.
    expired: bool = False  # It was not sent, since it could not have arrived in time.
    unheard: bool = False  # The latest control frame on its channel was lost too.


def is_short(data: bytes) -> bool:
    """True of a ping or a TCP ACK, and false of a probe or a packet of a bulk transfer."""
    return 2 * len(data) < PACKET_BYTES


def expired_status(packet: Packet) -> TxStatus:
    return TxStatus(packet, "fault", reason="it grew too old in the radio's queue", expired=True)


Action = Turn | Tune | Mute | Late | Pause | PowerReport | TxStatus | Received


class RejectedFrameError(Exception):
    """Its one argument is the cause under which the frame is counted."""


class Mac(ABC):
    """Its owner sets the first six attributes, and reads the next four and the properties."""

    def __init__(self, channels: int) -> None:
        self.allowed: Sequence[int] = range(channels)  # where it may transmit, rising
        self.accepting = True  # While this is false it acknowledges no packet.
        self.wall_s = 0.0  # by which users' data ages, even if an emulator's time stands still
        self.deaf_until: int | None = None  # the end of the receiver's last fault
        self.quiet_snr_db: float | None = None  # of the other station's last control frame
        self.pause = 0  # the samples of silence that are wanted, until a `Pause` gives them
        self.ignored: Counter[str] = Counter()  # frames, by cause
        self.peer_snr_db: float | None = None  # at which the other station hears this one
        self.is_linked = False  # if this MAC knows
        self.search_attempt: int | None = None  # A search may try another gain at each.
        self._actions: list[Action] = []

    @property
    def sessions(self) -> int | None:
        """How often the stations have met, or None if this MAC does not know."""
        return None

    @property
    def apart(self) -> int:
        """For how many samples they have been out of touch, since they first met."""
        return 0

    @property
    def hop(self) -> int | None:
        """The samples that a hop has lately cost, or None if this MAC does not time them."""
        return None

    @abstractmethod
    def send(self, packet: Packet, clock: Clock) -> None:
        """Every packet gets one TxStatus."""

    @abstractmethod
    def hear(self, frame: RxFrame, clock: Clock) -> str | None:
        """Take a received frame. If it is rejected, give the cause."""

    @abstractmethod
    def step(self, clock: Clock) -> None:
        """Call this after each piece of the stream has been heard, and no later than `timer`."""

    def take_actions(self) -> list[Action]:
        """What the calls so far have asked for, in order."""
        actions, self._actions = self._actions, []
        return actions

    @abstractmethod
    def timer(self, clock: Clock) -> int | None:
        """When it must next take a step, if there is such a time."""

    @abstractmethod
    def wanted(self, clock: Clock) -> int | None:
        """How many more packets it would like now, or None if that is the daemon's to say."""

    @abstractmethod
    def airtime(self, packet: Packet) -> int:
        """The samples that a packet takes, with the MAC's overhead."""
