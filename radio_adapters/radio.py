"""The Radio interface, and the events that come back from a radio."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal, NamedTuple, Protocol

Result = Literal["ack", "nack", "fault"]
RESULTS: tuple[Result, ...] = ("ack", "nack", "fault")


class SendTiming(NamedTuple):
    """What a radio is told of a packet's timing. Only an emulator needs the middle two."""

    life_s: float | None = None  # The packet is not sent if it cannot arrive within this time.
    idle_s: float = 0.0  # how long the link had nothing to send before it
    backlog: bool = False  # Another packet will follow as soon as the radio has room for it.
    leads: bool = False  # Its channel is the leader's, so later packets will be there too.


class Outcome(NamedTuple):
    """What became of one packet. A fault is local, and says nothing about the channel."""

    seq: int
    result: Result
    time_s: float | None = None  # link time at the packet's end
    airtime_s: float | None = None
    snr_db: float | None = None
    oracle_mbps: float | None = None  # from emulators, for the report; no policy sees it
    reason: str | None = None  # what caused a fault
    more: bool | None = None  # The other station has packets waiting for a turn.
    ahead: int | None = None  # a WindowUpdate, which applies once this packet is settled
    expired: bool | None = None  # a fault because the packet could not arrive within its `life_s`
    freq_hz: float | None = None  # With `mcs`, the pair used by a radio that chooses its own.
    mcs: str | None = None
    unheard: bool | None = None  # a NACK on a channel where even a control frame was lost


class Received(NamedTuple):
    """A packet that passed its CRC."""

    payload: bytes
    serial: int | None = None  # under which the radio keeps it; see retention.py


class Bookmark(NamedTuple):
    """How far a daemon has passed received data on. The radio keeps it, and does not read it."""

    stream: int
    position: int


class Checkpoint(NamedTuple):
    """What the next daemon would need from the radio, to go on where this one is."""

    needed_serial: int | None  # the first packet still needed, if any is
    bookmark: Bookmark | None


class Resume(NamedTuple):
    """The daemon has connected to a radio that retains packets. Earlier serials are void."""

    bookmark: Bookmark | None  # that the last daemon left there


class WindowUpdate(NamedTuple):
    """How many packets the radio wants to have in flight. None leaves that to the config."""

    ahead: int | None


class Readings(NamedTuple):
    """What a radio measures of itself and of the air. None is what it does not know."""

    rx_snr_db: float | None = None  # of what it receives
    tx_snr_db: float | None = None  # of what it sends, as the other station reports it
    rx_cfo_hz: float | None = None  # the other station's carrier, above this device's
    rx_evm_db: float | None = None
    rx_clipping: float | None = None  # the share of a burst's samples that reach full scale
    lead_s: float | None = None  # how long before its time a burst is built
    late_bursts: float | None = None  # since the radio started, as is the next
    overflows: float | None = None
    tune_s: float | None = None  # what its device takes over the plan's slowest hop
    answer_s: float | None = None  # what the hosts add to each wait for an ACK
    outage_cause: str | None = None  # why the link is down: one of OUTAGE_CAUSES
    sessions: float | None = None  # how often the stations have met, since the radio started
    apart_s: float | None = None  # how long they have been out of touch, since they first met
    hop_s: float | None = None  # the airtime that a hop has lately cost. It offers `leads` too.
    rx_gain_db: float | None = None
    tx_gain_db: float | None = None
    rx_level_dbfs: float | None = None  # of the sampled band, during the other station's bursts


# Why a frame was ignored: the first for a message of the radio protocol, the rest for air frames.
IGNORED_CAUSES = (
    "malformed",
    "foreign",
    "forged",
    "replayed",
    "stale",
    "echoed",
    "late",
    "ungranted",
    "unable",
)

Event = Outcome | Received | WindowUpdate | Resume


class Radio(Protocol):
    """A radio built for one plan. It answers each send with one outcome, or falls silent."""

    @property
    def up(self) -> bool:
        """Whether it is ready to send."""

    @property
    def ignored_frames(self) -> Mapping[str, int]:
        """How many frames have been set aside, at either end of the protocol, by cause."""

    @property
    def readings(self) -> Readings:
        """Its latest measurements."""

    def send(self, seq: int, channel: int, rate: int, payload: bytes, timing: SendTiming) -> None:
        """Queue one packet. `channel` and `rate` are indices into the plan."""

    def poll(self, timeout_s: float, wake_fd: int | None = None) -> Sequence[Event]:
        """The events that are ready, waiting for one until `timeout_s` or `wake_fd` is readable."""

    def confirm(self, checkpoint: Checkpoint) -> None:
        """Every event so far has been dealt with, so the radio need keep only what this says."""

    def grant(self, channels: Collection[int] | None, until_s: float) -> None:
        """Where the radio may send frames of its own, such as ACKs, until this Unix time.

        None leaves that to the radio's own config.
        """

    def close(self) -> None: ...
