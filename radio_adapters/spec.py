"""What the radio process is told, once the daemon's side has validated the config."""

import base64
import pickle
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from radio_adapters.channels.air import Air
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import Plan
from radio_adapters.units import Decibels, Frequency, Seconds

FrontEndName = Literal["emulated", "uhd", "soapy"]
MacName = Literal["stop-and-wait", "streaming"]
Role = Literal["bench", "initiator", "responder"]

HEADER_BYTES = 33  # of every air frame
TAG_BYTES = 16  # added when there is a key
CONTROL_MCS = "bpsk-1/2"  # the most robust, for every frame that carries no packet


def framing_bytes(keyed: bool) -> int:
    return HEADER_BYTES + TAG_BYTES * keyed


def control_airtime_s(bandwidth_hz: float, keyed: bool) -> float:
    return MCS_BY_NAME[CONTROL_MCS].burst_samples(framing_bytes(keyed)) / bandwidth_hz


@dataclass(frozen=True)
class Device:
    """The keys of a config's `radio.device` section. None leaves the driver's default."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}

    args: str = ""
    rx_args: str | None = None  # when another device receives
    sample_rate: Frequency | None = None
    tx_gain: Decibels | None = None
    rx_gain: Decibels | None = None
    tx_antenna: str | None = None
    rx_antenna: str | None = None
    clock_source: str | None = None
    settling: Seconds = 2e-3  # what a B2xx takes over a short move


@dataclass(frozen=True)
class Band:
    """What the device samples."""

    sample_rate_hz: float  # a whole multiple of the channels' bandwidth
    centre_hz: float | None  # where it stays if all channels fit; None if it retunes


@dataclass(frozen=True)
class RadioSpec:
    """Pickled between two interpreters, so it holds plain values and no NumPy arrays."""

    plan: Plan
    band: Band
    round_trip_s: float  # the longest wait from the end of a burst to its answer
    commands: str = ""
    events: str = ""
    frontend: FrontEndName | None = None  # None in a user's own flowgraph
    device: Device = Device()
    role: Role = "bench"
    link_id: int = 1
    key_path: str | None = None
    needs_grant: bool = False  # It is silent until its daemon says where it may transmit.
    seed: int = 0
    air: Air = field(default_factory=Air)
    trace_path: str | None = None  # replayed in place of `air`
    air_socket: str = ""  # where two emulated stations exchange samples
    log_format: str = "plain"
    origin: tuple[str, str] | None = None  # the daemon's Python and the config, for a reload
    parent_pid: int | None = None  # the radio stops when this process is gone

    def burst_s(self, rate: int | None, payload_bytes: int = 0) -> float:
        """How long a frame lasts: a packet at `rate`, or with no rate a control frame."""
        plan, keyed = self.plan, self.key_path is not None
        if rate is None:
            return control_airtime_s(plan.bandwidth_hz, keyed)
        if self.frontend == "emulated":  # Link time follows the plan's rates, as on `loopback`.
            return plan.airtime_s(rate, payload_bytes) - plan.overhead_s
        mcs = MCS_BY_NAME[plan.rates[rate].mcs]
        return mcs.burst_samples(payload_bytes + framing_bytes(keyed)) / plan.bandwidth_hz


def encode_spec(spec: RadioSpec) -> str:
    return base64.b64encode(pickle.dumps(spec, protocol=4)).decode()


def decode_spec(encoded: str) -> RadioSpec:
    spec: RadioSpec = pickle.loads(base64.b64decode(encoded))
    return spec
