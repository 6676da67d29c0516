"""What a board's driver must do."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, Protocol

from radio_adapters.plan import Plan

Result = Literal["ack", "nack"]


class Report(NamedTuple):
    """A packet's result, with whatever else the board knows."""

    result: Result
    time_s: float | None = None  # the board's clock at the packet's end
    airtime_s: float | None = None
    snr_db: float | None = None
    oracle_mbps: float | None = None  # only a simulation knows this
    received: bytes | None = None  # the packet as the far end decoded it


class Driver(Protocol):
    """A class that takes no arguments. Its methods are called from one thread, one at a time."""

    def open(self, plan: Plan, options: Mapping[str, object]) -> None:
        """Make the board ready for the plan's channels and rates, or raise."""

    def send(self, freq_hz: float, mcs: str, payload: bytes) -> Result | Report:
        """Transmit once, and wait for the ACK. Raise for a failure that is not the channel's."""

    def close(self) -> None:
        """Stop transmitting and let the board go. It follows each `open`, even one that raised."""
