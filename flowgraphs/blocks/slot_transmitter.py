"""The transmitter for an emulator. In: the control port's frames. Out: slots, as they are heard.

The air acts in the transmitter's own thread, which spares each burst a stream and a wake-up.
"""

from collections.abc import Callable
from typing import Any

from flowgraphs.blocks.burst_relay import Burst
from flowgraphs.blocks.receiver import slot_end
from flowgraphs.blocks.transmitter import Transmitter
from flowgraphs.ofdm.arrays import Samples


class SlotTransmitter(Transmitter):
    def __init__(self, air: Callable[[Burst], Samples]) -> None:
        super().__init__()
        self._air = air

    def _queue(self, burst: Samples, fields: dict[str, Any]) -> None:
        slot = self._air(Burst(burst, fields["channel"], fields["rate"], fields["airtime_s"]))
        self._output.push(slot, [slot_end(slot)])
