"""In and out: the streams of a driver that is called from Python, and has no blocks of its own."""

from collections.abc import Callable

import numpy as np
import pmt

from flowgraphs.blocks.base import StreamBlock, fatal
from flowgraphs.blocks.sample_sink import TIME_TAG, Restart
from flowgraphs.ofdm.arrays import Samples


class DriverSource(StreamBlock):
    """`read` fills the start of its array. It gives the count, and a restart after a gap.

    A call from the scheduler costs far more than a read, so each reads at least `least` samples.
    """

    def __init__(self, read: Callable[[Samples], tuple[int, Restart | None]]) -> None:
        super().__init__("linkpilot_driver_source", in_sig=None, out_sig=[np.complex64])
        self._read = read
        self.least = 1

    @fatal
    def work(self, _: list[Samples], outputs: list[Samples]) -> int:
        output, done = outputs[0], 0
        while done < min(self.least, len(output)):
            count, restart = self._read(output[done:])
            if restart:
                at = self.nitems_written(0) + done
                self.add_item_tag(0, at, TIME_TAG, pmt.to_pmt(restart.time))
            if not count:
                break
            done += count
        return done


class DriverSink(StreamBlock):
    """`write` gives the count of the samples that it took."""

    def __init__(self, write: Callable[[Samples], int]) -> None:
        super().__init__("linkpilot_driver_sink", in_sig=[np.complex64], out_sig=None)
        self._write = write

    @fatal
    def work(self, inputs: list[Samples], _: list[Samples]) -> int:
        return self._write(inputs[0])
