"""In: the transmitter's tagged bursts. Out: whatever a front end makes of them."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pmt
from gnuradio import gr

from flowgraphs.blocks.burst_output import BurstOutput, Tag
from flowgraphs.blocks.gateway import keep_thread_state
from flowgraphs.blocks.support import BUFFER_SAMPLES, BURST_TAG, Pmt, fatal, from_pdu
from flowgraphs.ofdm.arrays import Samples

WAKE = pmt.intern("wake")


class Burst(NamedTuple):
    samples: Samples
    channel: int
    rate: int | None  # None for a control frame
    airtime_s: float


class BurstRelay(gr.basic_block):
    """Hands each whole burst to `on_burst`, and sends on what is given to `emit`."""

    def __init__(self, on_burst: Callable[[Burst], None]) -> None:
        super().__init__("linkpilot_burst_relay", in_sig=[np.complex64], out_sig=[np.complex64])
        self.set_min_output_buffer(BUFFER_SAMPLES)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.message_port_register_in(WAKE)
        self.set_msg_handler(WAKE, self.on_wake)
        self._on_burst = on_burst
        self._output = BurstOutput(self)
        self._from_outside: deque[tuple[Samples, Iterable[Tag]]] = deque()
        self._description: Pmt = None
        self._pieces: list[Samples] = []

    def start(self) -> bool:
        return keep_thread_state()

    def emit(self, samples: Samples, tags: Iterable[Tag]) -> None:
        """For use inside `on_burst`."""
        self._output.push(samples, tags)

    def emit_from_outside(self, samples: Samples, tags: Iterable[Tag]) -> None:
        """For any other thread. The message wakes the block, which may be idle."""
        self._from_outside.append((samples, tags))
        self.to_basic_block()._post(WAKE, pmt.PMT_NIL)

    @fatal
    def on_wake(self, _: Pmt) -> None:
        self.emit(*self._from_outside.popleft())

    def forecast(self, _: int, inputs: int) -> list[int]:
        return [0 if self._output else 1] * inputs

    @fatal
    def general_work(self, inputs: list[Samples], outputs: list[Samples]) -> int:
        if len(inputs[0]):
            self.consume(0, self._collect(inputs[0]))
        return self._output.write(outputs[0])

    def _collect(self, samples: Samples) -> int:
        if not self._pieces:
            (tag,) = self.get_tags_in_window(0, 0, 1, BURST_TAG)
            self._description, _ = from_pdu(tag.value)
        fields = self._description
        missing: int = fields["samples"] - sum(map(len, self._pieces))
        if len(samples) < missing:
            self._pieces.append(samples.copy())
            return len(samples)
        whole = np.concatenate([*self._pieces, samples[:missing]])
        self._pieces.clear()
        self._on_burst(Burst(whole, fields["channel"], fields["rate"], fields["airtime_s"]))
        return missing
