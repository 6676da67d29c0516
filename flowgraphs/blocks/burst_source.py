"""Out: the samples that another thread has pushed, with their tags."""

from collections.abc import Callable, Iterable

import numpy as np
import pmt
from gnuradio import gr

from flowgraphs.blocks.burst_output import BurstOutput, Tag
from flowgraphs.blocks.gateway import keep_thread_state
from flowgraphs.blocks.support import Pmt, fatal
from flowgraphs.ofdm.arrays import Samples


class BurstSource(gr.sync_block):
    """An idle source sleeps for 250 ms. So `wake` must send a message to its `wake` port."""

    def __init__(self, wake: Callable[[], None]) -> None:
        super().__init__("linkpilot_burst_source", in_sig=None, out_sig=[np.complex64])
        self.message_port_register_in(pmt.intern("wake"))
        self.set_msg_handler(pmt.intern("wake"), self.on_wake)
        self._wake = wake
        self._output = BurstOutput(self)

    def start(self) -> bool:
        return keep_thread_state()

    @property
    def backlog(self) -> int:
        """How many pushes have yet to be written out."""
        return len(self._output)

    def push(self, samples: Samples, tags: Iterable[Tag] = ()) -> None:
        self._output.push(samples, tags)
        self._wake()

    def on_wake(self, _: Pmt) -> None:
        pass

    @fatal
    def work(self, _: list[Samples], outputs: list[Samples]) -> int:
        return self._output.write(outputs[0])
