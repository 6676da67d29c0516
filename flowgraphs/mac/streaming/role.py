"""What a role is given, and what is asked of it."""

from random import Random
from typing import NamedTuple, Protocol

from flowgraphs.mac.interface import Clock, RxFrame
from flowgraphs.mac.streaming.fields import Ability
from flowgraphs.mac.streaming.frames import Framer, Kind
from flowgraphs.mac.streaming.host import Host
from flowgraphs.mac.streaming.send_queue import SendQueue
from flowgraphs.mac.streaming.tuning import Tuning
from flowgraphs.mac.streaming.turn_builder import TurnBuilder
from radio_adapters.turns import TurnTiming


class Parts(NamedTuple):
    """Those that last as long as the radio, and that every role has."""

    host: Host
    timing: TurnTiming
    framer: Framer
    queue: SendQueue
    builder: TurnBuilder
    tuning: Tuning
    random: Random
    abilities: Ability  # that it offers

    @property
    def channels(self) -> int:
        return len(self.timing.plan.channels)


class Role(Protocol):
    @property
    def meetings(self) -> int | None: ...

    @property
    def apart(self) -> int: ...

    @property
    def hop(self) -> int | None: ...

    def hear(self, kind: Kind, frame: RxFrame, clock: Clock) -> None:
        """Act on a frame, or raise `RejectedFrameError` with nothing changed."""

    def step(self, clock: Clock) -> None:
        """Do whatever has come due."""

    def wanted(self, clock: Clock) -> int:
        """How many more packets it would like now."""
