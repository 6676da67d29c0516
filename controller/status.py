"""A daemon's state as plain data, for JSON and for the terminal."""

from dataclasses import asdict, dataclass

from pydantic import TypeAdapter

from controller.daemon import Daemon
from controller.link.summary import Summary


@dataclass(frozen=True)
class Status:
    summary: Summary
    radio_up: bool
    channels: list[str]
    mcs: list[str]
    rates_mbps: tuple[float, ...]
    estimates: list[list[float | None]]
    pair: tuple[int, int] | None  # that the latest packet used
    leader: tuple[int, int]
    granted: list[int]  # channels

    def as_json(self) -> dict[str, object]:
        rest = asdict(self)
        del rest["summary"]
        return self.summary.as_json() | rest

    @staticmethod
    def from_json(fields: dict[str, object]) -> "Status":
        summary = {"oracle_mbps": None, "efficiency": None} | fields
        return TypeAdapter(Status).validate_python(fields | {"summary": summary})


def status_of(daemon: Daemon) -> Status:
    link = daemon.link
    return Status(
        summary=daemon.summary(),
        radio_up=daemon.radio.up,
        channels=[channel.label for channel in link.plan.channels],
        mcs=[rate.label for rate in link.plan.rates],
        rates_mbps=link.plan.rates_mbps,
        estimates=link.policy.estimates(),
        pair=(link.latest.channel, link.latest.rate) if link.latest else None,
        leader=link.policy.leader,
        granted=sorted(link.allowed),
    )
