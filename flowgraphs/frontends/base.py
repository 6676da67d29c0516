"""What a transceiver needs from a device, real or emulated.

Time is counted in the modem's samples, of which there are `link.bandwidth` a second. The sampled
band may be `spec.factor` times as wide, and the device's own rate a little above that.
"""

from abc import ABC, abstractmethod
from typing import Literal, NamedTuple

from gnuradio import gr

from flowgraphs.blocks.sample_sink import Restart
from flowgraphs.frontends.faults import Faults
from flowgraphs.frontends.lead import Lead
from flowgraphs.mac.interface import RxFrame, Turn
from flowgraphs.ofdm.arrays import Samples
from radio_adapters.radio import Readings
from radio_adapters.spec import RadioSpec

Side = Literal["tx", "rx"]


class ModulatedTurn(NamedTuple):
    """A turn as samples at the band's rate. `start` and `end` include the silence around it."""

    start: int
    end: int
    samples: Samples
    turn: Turn


class FrontEnd(ABC):
    padding = 0, 0  # the silence that it needs before a turn, and after it
    is_timed = True  # A turn leaves at the very sample that it names.

    def __init__(self, spec: RadioSpec, lead: Lead) -> None:
        self.spec = spec
        self.lead = lead
        self.faults = Faults()
        self.measured = Readings()

    @abstractmethod
    def connect(self, graph: gr.top_block, sink: gr.basic_block) -> None:
        """Add its blocks to the graph, and stream what it receives to `sink`."""

    @abstractmethod
    def take(self, samples: Samples, restart: Restart | None) -> tuple[Samples, int]:
        """The stream's next piece at the band's sample rate, and its first sample's place there."""

    @abstractmethod
    def now(self) -> int:
        """The time of the newest sample that has reached the host, read or not."""

    @abstractmethod
    def transmit(self, modulated: ModulatedTurn) -> None: ...

    @abstractmethod
    def tune(self, tx_hz: float, rx_hz: float) -> None:
        """Start the tune now, and return without waiting for it."""

    @abstractmethod
    def close(self) -> None:
        """Called before the flowgraph stops."""

    def release(self) -> None:  # noqa: B027
        """Called after the flowgraph has stopped."""

    def check(self, has_linked: bool) -> None:  # noqa: B027
        """Called now and then on the main thread. Raises RunError if the device cannot go on."""

    def measure(self) -> RadioSpec:
        """Once its blocks run: time the device, and give the spec with what was found."""
        return self.spec

    def gain_range_db(self, side: Side) -> tuple[float, float]:
        """The lowest gain and the highest. They are equal if there is no gain to set."""
        return 0.0, 0.0

    def set_gain(self, side: Side, gain_db: float) -> None:  # noqa: B027
        """Return at once. The new gain should hold within half a lead."""

    def horizon(self, now: int) -> tuple[int, int]:
        """The `earliest` and `due` of a MAC's clock: half a lead time from now, and a whole one."""
        lead = self.lead.at(now)
        return now + lead // 2, now + lead

    def was_late(self, now: int) -> None:
        """Count a late burst, and lengthen the lead time."""
        self.faults.late_bursts += self.lead.grow(now)

    def keep_up(self, until: int) -> None:  # noqa: B027
        """Called after each step. Nothing more will start before `until`."""

    def locate_own_frame(self, frame: RxFrame) -> int | None:
        """If this station sent the frame, and had to hear it to know its time: that turn's end."""
        return None

    def _samples(self, seconds: float) -> int:
        return round(seconds * self.spec.plan.bandwidth_hz)
