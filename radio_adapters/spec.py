"""What the radio process is told, once the daemon's side has validated the config."""

import base64
import pickle
from dataclasses import dataclass, field
from typing import Annotated, ClassVar, Literal

from radio_adapters.channels.air import Air
from radio_adapters.macs import MAC_TRAITS, MacName, MacTraits, Role
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import Plan
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import Decibels, Frequency, Parsed, Seconds, parse_decibels
from radio_adapters.turns import CONTROL_MCS, TurnTiming
from radio_adapters.waveform import WAVEFORMS

FrontEndName = Literal["emulated", "uhd", "soapy"]

HEADER_BYTES = 33  # of every stop-and-wait frame
TAG_BYTES = 16  # added when there is a key


def lone_burst_samples(waveform: str, mcs: str, payload_bytes: int, keyed: bool) -> int:
    """A stop-and-wait frame, with its link header and a preamble of its own."""
    shape, frame_bytes = WAVEFORMS[waveform], HEADER_BYTES + payload_bytes + TAG_BYTES * keyed
    return shape.training_samples + shape.frame_samples(MCS_BY_NAME[mcs], frame_bytes)


def _parse_rx_gain(value: object) -> object:
    try:
        return value if value == "auto" else parse_decibels(value)
    except InputError as error:
        raise InputError(f"{error}, or auto") from None


@dataclass(frozen=True)
class Device:
    """The keys of a config's `radio.device` section. None leaves the driver's default."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}

    args: str = ""
    rx_args: str | None = None  # when another device receives
    stream_args: str = ""
    sample_rate: Frequency | None = None
    tx_gain: Decibels | None = None
    rx_gain: Annotated[float | Literal["auto"], Parsed(_parse_rx_gain)] | None = None
    agc: bool = False
    tx_antenna: str | None = None
    rx_antenna: str | None = None
    clock_source: str | None = None
    settling: Seconds = 2e-3  # what a B2xx takes over a short move
    ppm: float = 0.0  # by which its crystal is known to run fast
    power_control: bool = False  # `tx_gain` is then a ceiling.

    @property
    def fixed_rx_gain(self) -> float | None:
        """What the receiver is set to as it opens."""
        return None if self.rx_gain == "auto" else self.rx_gain


@dataclass(frozen=True)
class Band:
    """What the device samples."""

    sample_rate_hz: float  # a whole multiple of the channels' bandwidth
    centre_hz: float | None  # where it stays if all channels fit; None if it retunes

    @property
    def retunes(self) -> bool:
        return self.centre_hz is None


@dataclass(frozen=True)
class RadioSpec:
    """Pickled between two interpreters, so it holds plain values and no NumPy arrays."""

    plan: Plan
    band: Band
    round_trip_s: float  # the longest wait from the end of a burst to its answer
    round_trip_is_stated: bool = False  # Otherwise a slow device may lengthen it.
    commands: str = ""
    events: str = ""
    frontend: FrontEndName | None = None  # None in a user's own flowgraph
    device: Device = Device()
    mac: MacName = "stop-and-wait"
    role: Role = "bench"
    link_id: int = 1
    key_path: str | None = None
    needs_grant: bool = False  # It is silent until its daemon says where it may transmit.
    seed: int = 0
    air: Air = field(default_factory=Air)
    trace_path: str | None = None  # replayed in place of `air`
    latency_s: float = 0.0  # of an emulated device, each way between the host and the antenna
    paced: bool = False  # An emulated device runs no faster than the wall clock, and when idle too.
    air_socket: str = ""  # where two emulated stations exchange samples
    log_format: str = "plain"
    origin: tuple[str, str] | None = None  # the daemon's Python and the config, for a reload
    parent_pid: int | None = None  # the radio stops when this process is gone

    @property
    def traits(self) -> MacTraits:
        return MAC_TRAITS[self.mac, self.role]

    @property
    def factor(self) -> int:
        """The device's samples for each of the modem's."""
        return round(self.band.sample_rate_hz / self.plan.bandwidth_hz)

    @property
    def turn_timing(self) -> TurnTiming:
        return TurnTiming(self.plan, keyed=self.key_path is not None)

    @property
    def framing_bytes(self) -> int:
        """What stop-and-wait adds to a packet."""
        return HEADER_BYTES + TAG_BYTES * (self.key_path is not None)

    def mcs(self, rate: int | None) -> str:
        """A frame with no rate is a control frame."""
        return CONTROL_MCS if rate is None else self.plan.rates[rate].mcs

    def burst_s(self, rate: int | None, payload_bytes: int = 0) -> float:
        """How long a stop-and-wait frame lasts."""
        plan, keyed = self.plan, self.key_path is not None
        samples = lone_burst_samples(plan.waveform, self.mcs(rate), payload_bytes, keyed)
        return samples / plan.bandwidth_hz

    def tuning_hz(self, channel: int) -> float:
        """Where the device is tuned while it uses this channel."""
        return self.band.centre_hz or self.plan.channels[channel].freq_hz


def encode_spec(spec: RadioSpec) -> str:
    return base64.b64encode(pickle.dumps(spec, protocol=4)).decode()


def decode_spec(encoded: str) -> RadioSpec:
    spec: RadioSpec = pickle.loads(base64.b64decode(encoded))
    return spec
