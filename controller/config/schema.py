"""The keys of a config file. docs/configuration.md says what each one does."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, model_validator

from controller.config.addresses import Address
from controller.config.jcard import JCard
from controller.config.presets import AUTO_RATES, LADDER, PRESETS, RATES_CHOICES
from controller.config.validation import Section, SectionWithKind
from controller.config.values import (
    DriverName,
    FileName,
    HostPort,
    Interface,
    InterfaceName,
    Label,
    PairName,
    SecretMapping,
    Url,
    Whole,
    ZmqEndpoint,
)
from controller.policies import WindowLength, parse_window
from radio_adapters.channels.air import Air
from radio_adapters.macs import MAC_TRAITS, MacName, MacTraits, Role
from radio_adapters.mcs import Mcs, parse_mcs
from radio_adapters.spec import Device, FrontEndName
from radio_adapters.support.errors import InputError
from radio_adapters.support.units import Dbm, Frequency, Hertz, Mbps, Parsed, Seconds
from radio_adapters.waveform import WaveformName

MAX_CHANNELS = 1024  # twenty times the UHF television band's
MAX_IN_FLIGHT = 256  # well inside ZeroMQ's queues of 1,000, so that none of them overflows

# Far outside any radio's, and far enough inside a float's that no airtime or sum overflows.
MAX_COST_S = 3600
MIN_LINK_HZ, MAX_LINK_HZ = 1, 10**15
LinkFrequency = Annotated[Frequency, Field(ge=MIN_LINK_HZ, le=MAX_LINK_HZ)]
LinkRate = Annotated[Mbps, Field(ge=1e-6)]
Cost = Annotated[Seconds, Field(le=MAX_COST_S)]


class RateSection(Section):
    mcs: Annotated[Mcs, Parsed(parse_mcs)]
    rate: LinkRate | None = None
    mode: Label | None = None

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, value: object) -> object:
        return {"mcs": value} if isinstance(value, str) else value


class LinkSection(Section):
    channels: (
        Annotated[tuple[LinkFrequency, ...], Field(min_length=1, max_length=MAX_CHANNELS)] | None
    ) = None
    bandwidth: LinkFrequency = 10e6
    rates: Annotated[tuple[RateSection, ...], Field(min_length=1)] | None = None
    waveform: WaveformName = "short"
    overhead: Cost = 0.0
    retune: Cost = 0.0

    @model_validator(mode="before")
    @classmethod
    def _expand_preset(cls, value: object) -> object:
        if not isinstance(value, dict) or not isinstance(name := value.get("rates"), str | float):
            return value
        if str(name).lower() == AUTO_RATES:
            return value | {"rates": LADDER}
        if (preset := PRESETS.get(str(name).lower())) is None:
            raise InputError(f"rates is {name!r}: {RATES_CHOICES}")
        return value | {"rates": [{"mcs": rate.mcs, "rate": rate.mbps} for rate in preset]}


class PolicySection(Section):
    name: str = "kl-ucb-u"
    window: Annotated[WindowLength, Parsed(parse_window)] = "auto"
    pair: PairName | None = None
    graph: FileName | None = None


class RadioSection(Section):
    adapter: Literal["zeromq", "loopback", "lyrtech"] = "zeromq"
    commands: ZmqEndpoint = "tcp://127.0.0.1:5555"
    events: ZmqEndpoint = "tcp://127.0.0.1:5556"
    in_flight: Annotated[Whole, Field(ge=1, le=MAX_IN_FLIGHT)] = 1
    timeout: Annotated[Seconds, Field(gt=0)] | None = None  # Read `Setup.timeout_s`.
    trace: FileName | None = None
    scenario: FileName | None = None
    realtime: bool | None = None
    python: str | None = None
    frontend: FrontEndName = "emulated"
    device: Device = Device()
    mac: MacName = "stop-and-wait"
    role: Role = "bench"
    link_id: Annotated[Whole, Field(le=0xFFFF)] = 1
    key_file: FileName | None = None
    round_trip: Annotated[Seconds, Field(gt=0)] | None = None
    air_socket: ZmqEndpoint = "tcp://127.0.0.1:5557"
    driver: DriverName | None = None
    driver_options: SecretMapping = Field(default={}, repr=False, exclude=True)

    @property
    def traits(self) -> MacTraits:
        return MAC_TRAITS[self.mac, self.role]

    @property
    def is_emulated_bench(self) -> bool:
        """Such a radio has no delay but those that its config states."""
        return self.frontend == "emulated" and not self.traits.has_peer

    @model_validator(mode="after")
    def _board_or_modem(self) -> "RadioSection":
        if self.adapter == "zeromq" and (self.driver or self.driver_options):
            raise InputError("only the lyrtech adapter takes a driver: set adapter to lyrtech")
        has_modem_keys = self.frontend != "emulated" or self.traits.has_peer or self.key_file
        if self.adapter == "lyrtech" and has_modem_keys:
            raise InputError("a lyrtech board has its own modem: remove frontend, role, key_file")
        return self

    @model_validator(mode="after")
    def _distinct_endpoints(self) -> "RadioSection":
        if self.commands == self.events:
            raise InputError(f"commands and events are both {self.events}: give each its own")
        return self


class MetricsSection(Section):
    listen: HostPort | None = Address("127.0.0.1", 8464)


class LogSection(Section):
    format: Literal["plain", "json"] = "plain"
    packets: FileName | None = None
    max_megabytes: Annotated[float, Field(ge=0.1, le=1e6)] = 100
    keep: Annotated[Whole, Field(ge=1, le=1000)] = 5


_DELIVERY = ("queue", "max_tries", "max_age", "probe_rate")


class TrafficSection(SectionWithKind):
    KEYS: ClassVar = {
        "saturate": ((), ()),
        "udp": ((), ("listen", "deliver", *_DELIVERY)),
        "tun": ((), ("name", "address", *_DELIVERY)),
    }
    kind: Literal["saturate", "udp", "tun"] = "saturate"
    listen: HostPort | None = None
    deliver: HostPort | None = None
    name: InterfaceName = "linkpilot0"
    address: Interface | None = None
    queue: Annotated[Whole, Field(ge=1, le=1_000_000)] = 4096
    max_tries: Annotated[Whole, Field(ge=1)] = 64
    max_age: Annotated[Seconds, Field(gt=0)] = 2.0
    probe_rate: Annotated[Hertz, Field(ge=0)] = 10.0

    @model_validator(mode="after")
    def _two_ends(self) -> "TrafficSection":
        if self.kind == "udp" and self.listen == self.deliver:
            raise InputError("kind udp needs listen or deliver, or both with different addresses")
        if self.deliver and not self.deliver.port:
            raise InputError("deliver needs a port above 0")
        return self


_IDENTITY = ("device", "antenna", "params", "owner", "operator")


class SpectrumSection(SectionWithKind):
    KEYS: ClassVar = {
        "static": ((), ()),
        "file": (("path",), ("power",)),
        "paws": (
            ("url", "serial", "latitude", "longitude"),
            ("power", "rulesets", "token_file", "ca_file", "poll", "timeout", *_IDENTITY),
        ),
    }
    kind: Literal["static", "file", "paws"] = "static"
    power: Dbm | None = None
    path: FileName | None = None
    url: Url | None = None
    serial: Label | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None
    rulesets: tuple[str, ...] = ()
    token_file: FileName | None = None
    ca_file: FileName | None = None
    poll: Annotated[Seconds, Field(gt=0, le=86_400)] = 60.0
    timeout: Annotated[Seconds, Field(gt=0, le=600)] = 5.0
    device: SecretMapping = Field(default={}, repr=False)
    antenna: SecretMapping = Field(default={})
    params: SecretMapping = Field(default={}, repr=False, exclude=True)
    owner: JCard | None = Field(default=None, repr=False)
    operator: JCard | None = Field(default=None, repr=False)

    @model_validator(mode="after")
    def _operator_has_an_owner(self) -> "SpectrumSection":
        if self.operator and not self.owner:
            raise InputError("operator needs owner: a registration names the owner first")
        return self


class Config(Section):
    link: LinkSection | None = None
    policy: PolicySection = PolicySection()
    radio: RadioSection = RadioSection()
    air: Air | None = None
    metrics: MetricsSection = MetricsSection()
    traffic: TrafficSection = TrafficSection()
    spectrum: SpectrumSection = SpectrumSection()
    log: LogSection = LogSection()
    seed: Whole | None = None
    allow_remote: bool = False
