"""Whole bursts waiting to leave a block through a stream that takes them a piece at a time."""

from collections import deque
from collections.abc import Iterable

from gnuradio import gr

from flowgraphs.blocks.support import Pmt
from flowgraphs.ofdm.arrays import Samples

Tag = tuple[int, Pmt, Pmt]  # the sample's index in its burst, the key and the value


class BurstOutput:
    def __init__(self, block: gr.basic_block, port: int = 0) -> None:
        self._block = block
        self._port = port
        self._bursts: deque[Samples] = deque()
        self._tags: deque[Tag] = deque()  # indexed from the start of the stream
        self._queued_samples = 0

    def __len__(self) -> int:
        return len(self._bursts)

    def push(self, burst: Samples, tags: Iterable[Tag]) -> None:
        self._tags.extend((self._queued_samples + at, key, value) for at, key, value in tags)
        self._bursts.append(burst)
        self._queued_samples += len(burst)

    def write(self, output: Samples) -> int:
        """Fill what it can of a work call's output, and return the count."""
        count = 0
        while self._bursts and count < len(output):
            burst = self._bursts[0]
            taken = min(len(burst), len(output) - count)
            output[count : count + taken] = burst[:taken]
            count += taken
            if taken < len(burst):
                self._bursts[0] = burst[taken:]
            else:
                self._bursts.popleft()
        end = self._block.nitems_written(self._port) + count
        while self._tags and self._tags[0][0] < end:
            self._block.add_item_tag(self._port, *self._tags.popleft())
        return count
