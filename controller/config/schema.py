"""The keys of a config file. docs/configuration.md says what each one does."""

import re
import reprlib
from ipaddress import IPv4Interface
from typing import Annotated, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, model_validator

from controller.config.addresses import (
    Address,
    parse_address,
    parse_endpoint,
    parse_interface,
    parse_url,
)
from controller.config.presets import PRESETS
from controller.policies import WindowLength, parse_window
from radio_adapters.channels.air import Air
from radio_adapters.channels.trace_cells import parse_label
from radio_adapters.errors import InputError
from radio_adapters.mcs import Mcs, parse_mcs
from radio_adapters.spec import Device, FrontEndName, Role
from radio_adapters.units import Dbm, Frequency, Hertz, Mbps, Parsed, Seconds

MAX_CHANNELS = 1024  # twenty times the UHF television band's
MAX_IN_FLIGHT = 256  # well inside ZeroMQ's queues of 1,000, so that none of them overflows


def _parse_word(value: object) -> str:
    """YAML reads a label such as 11 as a number."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"{reprlib.repr(value)} is not a name or a number")
    return parse_label(str(value))


def _parse_decision(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or len(value) not in (2, 3):
        raise InputError(
            f"{reprlib.repr(value)} is not a decision: write [channel, rate] or "
            "[channel, mode, rate], such as [530 MHz, qpsk-1/2]"
        )
    return tuple(map(_parse_word, value))


def _parse_driver(value: object) -> str:
    if isinstance(value, str) and re.fullmatch(r"simulated|\w+(\.\w+)*:\w+", value):
        return value
    raise InputError(f"{reprlib.repr(value)} is neither package.module:Class nor simulated")


def _parse_secrets(value: object) -> dict[str, object]:
    """Unlike other complaints, this one does not quote the value."""
    if not isinstance(value, dict):
        raise InputError("it must hold keys and values")
    return value


Decision = Annotated[tuple[str, ...], Parsed(_parse_decision)]
Endpoint = Annotated[str, Parsed(parse_endpoint)]
HostPort = Annotated[Address, Parsed(parse_address)]
Whole = Annotated[int, Field(strict=True, ge=0)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class RateSection(Section):
    mcs: Annotated[Mcs, Parsed(parse_mcs)]
    rate: Mbps | None = None
    mode: Annotated[str, Parsed(_parse_word)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, value: object) -> object:
        return {"mcs": value} if isinstance(value, str) else value


class LinkSection(Section):
    channels: (
        Annotated[tuple[Frequency, ...], Field(min_length=1, max_length=MAX_CHANNELS)] | None
    ) = None
    bandwidth: Frequency = 10e6
    rates: Annotated[tuple[RateSection, ...], Field(min_length=1)] | None = None
    overhead: Seconds = 0.0
    retune: Seconds = 0.0

    @model_validator(mode="before")
    @classmethod
    def _expand_preset(cls, value: object) -> object:
        if not isinstance(value, dict) or not isinstance(name := value.get("rates"), str | float):
            return value
        if (preset := PRESETS.get(str(name).lower())) is None:
            raise InputError(f"rates is {name!r}: give a list, or one of {', '.join(PRESETS)}")
        return value | {"rates": [{"mcs": rate.mcs, "rate": rate.mbps} for rate in preset]}


class PolicySection(Section):
    name: str = "kl-ucb-u"
    window: Annotated[WindowLength, Parsed(parse_window)] = "auto"
    pair: Decision | None = None
    graph: str | None = None


class EdgesSection(Section):
    start: Decision = Field(alias="from")
    to: tuple[Decision, ...]


class GraphFile(Section):
    edges: tuple[EdgesSection, ...]


class RadioSection(Section):
    adapter: Literal["zeromq", "loopback", "lyrtech"] = "zeromq"
    commands: Endpoint = "tcp://127.0.0.1:5555"
    events: Endpoint = "tcp://127.0.0.1:5556"
    in_flight: Annotated[Whole, Field(ge=1, le=MAX_IN_FLIGHT)] = 1
    timeout: Annotated[Seconds, Field(gt=0)] = 1.0
    trace: str | None = None
    scenario: str | None = None
    realtime: bool | None = None
    python: str | None = None
    frontend: FrontEndName = "emulated"
    device: Device = Device()
    role: Role = "bench"
    link_id: Annotated[Whole, Field(le=0xFFFF)] = 1
    key_file: str | None = None
    round_trip: Annotated[Seconds, Field(gt=0)] | None = None
    air_socket: Endpoint = "tcp://127.0.0.1:5557"
    driver: Annotated[str, Parsed(_parse_driver)] | None = None
    driver_options: Annotated[dict[str, object], Parsed(_parse_secrets)] = Field(
        default={}, repr=False, exclude=True
    )

    @model_validator(mode="after")
    def _board_or_modem(self) -> "RadioSection":
        if self.adapter == "zeromq" and self.driver:
            raise InputError("only the lyrtech adapter takes a driver: set adapter to lyrtech")
        has_modem_keys = self.frontend != "emulated" or self.role != "bench" or self.key_file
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
    packets: str | None = None
    max_megabytes: Annotated[float, Field(ge=0.1, le=1e6)] = 100
    keep: Annotated[Whole, Field(ge=1, le=1000)] = 5


class KindOfSection(Section):
    """A section in which `kind` decides which other keys belong."""

    # For each kind, the keys that it needs, and those that it may have.
    KEYS: ClassVar[dict[str, tuple[tuple[str, ...], tuple[str, ...]]]]
    kind: str

    @model_validator(mode="after")
    def _keys_suit_kind(self) -> "KindOfSection":
        needed, optional = self.KEYS[self.kind]
        for key in needed:
            if getattr(self, key) is None:
                raise InputError(f"kind {self.kind} needs {key}")
        for key in sorted(self.model_fields_set - {"kind", *needed, *optional}):
            raise InputError(f"{key} does not belong to kind {self.kind}: set kind, or remove it")
        return self


_DELIVERY = ("queue", "max_tries", "max_age", "probe_rate")


class TrafficSection(KindOfSection):
    KEYS: ClassVar = {
        "saturate": ((), ()),
        "udp": ((), ("listen", "deliver", *_DELIVERY)),
        "tun": ((), ("name", "address", *_DELIVERY)),
    }
    kind: Literal["saturate", "udp", "tun"] = "saturate"
    listen: HostPort | None = None
    deliver: HostPort | None = None
    name: Annotated[str, Field(pattern=r"^[A-Za-z0-9_.-]{1,15}$")] = "linkpilot0"
    address: Annotated[IPv4Interface, Parsed(parse_interface)] | None = None
    queue: Annotated[Whole, Field(ge=1, le=1_000_000)] = 4096
    max_tries: Annotated[Whole, Field(ge=1)] = 64
    max_age: Annotated[Seconds, Field(gt=0)] = 2.0
    probe_rate: Annotated[Hertz, Field(ge=0)] = 10.0

    @model_validator(mode="after")
    def _two_ends(self) -> "TrafficSection":
        if self.kind == "udp" and self.listen == self.deliver:
            raise InputError("kind udp needs listen or deliver, or both with different addresses")
        return self


class SpectrumSection(KindOfSection):
    KEYS: ClassVar = {
        "static": ((), ()),
        "file": (("path",), ("power",)),
        "paws": (
            ("url", "serial", "latitude", "longitude"),
            ("power", "rulesets", "token_file", "ca_file", "poll", "timeout"),
        ),
    }
    kind: Literal["static", "file", "paws"] = "static"
    power: Dbm | None = None
    path: Annotated[str, Field(min_length=1)] | None = None
    url: Annotated[str, Parsed(parse_url)] | None = None
    serial: Annotated[str, Parsed(_parse_word)] | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None
    rulesets: tuple[str, ...] = ()
    token_file: str | None = None
    ca_file: str | None = None
    poll: Annotated[Seconds, Field(gt=0, le=86_400)] = 60.0
    timeout: Annotated[Seconds, Field(gt=0, le=600)] = 5.0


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
