"""What the control port needs from a front end."""

import time
from typing import Protocol

from gnuradio import gr

from flowgraphs.blocks.transmitter import Transmitter
from radio_adapters.spec import RadioSpec


class Port(Protocol):
    """What a front end may ask of the control port, from any thread."""

    def fault(self, reason: str) -> None:
        """The burst being sent did not leave as it should, so its loss is not a NACK."""

    def listening(self, now_s: float) -> int: ...


class FrontEnd:
    """As it stands, this serves a user's own flowgraph: wall time, and nothing to tune."""

    # An emulator works in slots: it ends each with a tag, and its clock stands still between them.
    slotted = False

    def __init__(self, spec: RadioSpec) -> None:
        self.spec = spec
        self._started_at = time.monotonic()

    def make_transmitter(self) -> gr.basic_block:
        """The block that takes the control port's `frames`, and is then given to `attach`."""
        return Transmitter()

    def attach(
        self, graph: gr.top_block, transmitter: gr.basic_block, port: Port
    ) -> list[gr.basic_block]:
        """Connect the transmitter, and return a stream for each channel that is heard at once."""
        return []

    def now_s(self) -> float:
        return time.monotonic() - self._started_at

    def listen(self, channel: int) -> None:
        """Move the receiver, if it retunes. Called before any burst that needs it there."""

    def has_sent(self, bursts: int) -> bool:
        """Whether the last of this many bursts has left the antenna, as far as can be told."""
        return True

    def wait_until(self, time_s: float) -> None:
        """Slotted only: nothing is on the air before this time."""

    def end_turn(self, bursts: int) -> None:
        """Slotted only: the station has heard the slot, and is about to send this many bursts."""

    def rest(self) -> None:
        """Slotted only: the slot's events are out, and nothing is waiting to be sent."""

    def take_oracle_mbps(self) -> float | None:
        """The oracle's mean throughput since the last call, where the channel is known."""
        return None

    def close(self) -> None:
        """Called before the flowgraph stops."""
