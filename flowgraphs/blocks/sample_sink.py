"""In: a device's stream, which is handed on in pieces, cut wherever its driver marks a restart."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pmt
from gnuradio import gr

from flowgraphs.blocks.base import StreamBlock, fatal
from flowgraphs.ofdm.arrays import Samples

TIME_TAG, FREQUENCY_TAG = map(pmt.intern, ("rx_time", "rx_freq"))


class Restart(NamedTuple):
    """A driver's mark on the first sample of its stream, and on the first after a gap."""

    time: tuple[int, float] | None  # whole seconds and a fraction, if the device keeps time


class SampleSink(StreamBlock):
    """`receive` may be replaced while the stream runs."""

    def __init__(self, receive: Callable[[Samples, Restart | None], object]) -> None:
        super().__init__("linkpilot_sample_sink", in_sig=[np.complex64], out_sig=None)
        self.receive = receive
        self._freq_hz: float | None = None  # as the last tag gave it

    @fatal
    def work(self, inputs: list[Samples], _: list[Samples]) -> int:
        samples = inputs[0]
        if tags := self.get_tags_in_window(0, 0, len(samples)):
            restarts = self._restarts(tags)
            for start, end in pairwise(sorted({0, *restarts, len(samples)})):
                self.receive(samples[start:end], restarts.get(start))
        else:
            self.receive(samples, None)
        return len(samples)

    def _restarts(self, tags: Iterable[gr.tag_t]) -> dict[int, Restart]:
        """By their places in this call's input. Any tag marks one, and `rx_time` gives its time.

        From 3.10.10 gr-soapy tags a retune as it does an overflow. Only the frequency tells which.
        """
        restarts: dict[int, Restart] = {}
        retunes = set()
        for tag in tags:
            at = tag.offset - self.nitems_read(0)
            if pmt.eq(tag.key, TIME_TAG):
                whole, fraction = pmt.to_python(tag.value)
                restarts[at] = Restart((int(whole), fraction))
                continue
            restarts.setdefault(at, Restart(None))
            if pmt.eq(tag.key, FREQUENCY_TAG):
                before_hz, self._freq_hz = self._freq_hz, pmt.to_python(tag.value)
                if before_hz not in (None, self._freq_hz):
                    retunes.add(at)
        return {at: each for at, each in restarts.items() if each.time or at not in retunes}
