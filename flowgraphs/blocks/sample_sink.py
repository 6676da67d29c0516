"""In: a device's stream, which is handed on in pieces, cut wherever its driver marks a restart."""

from collections.abc import Callable

import numpy as np
import pmt
from gnuradio import gr

from flowgraphs.blocks.gateway import keep_thread_state
from flowgraphs.blocks.support import fatal
from flowgraphs.frontends.base import Restart
from flowgraphs.ofdm.arrays import Samples

TIME_TAG = pmt.intern("rx_time")


class SampleSink(gr.sync_block):
    def __init__(self, receive: Callable[[Samples, Restart | None], object]) -> None:
        super().__init__("linkpilot_sample_sink", in_sig=[np.complex64], out_sig=None)
        self._receive = receive

    def start(self) -> bool:
        return keep_thread_state()

    @fatal
    def work(self, inputs: list[Samples], _: list[Samples]) -> int:
        samples, restarts = inputs[0], dict[int, Restart]()
        for tag in self.get_tags_in_window(0, 0, len(samples)):
            at = tag.offset - self.nitems_read(0)
            if pmt.eq(tag.key, TIME_TAG):
                whole, fraction = pmt.to_python(tag.value)
                restarts[at] = Restart((int(whole), fraction))
            else:
                restarts.setdefault(at, Restart(None))
        cuts = sorted({0, *restarts})
        for first, end in zip(cuts, [*cuts[1:], len(samples)], strict=True):
            self._receive(samples[first:end], restarts.get(first))
        return len(samples)
