"""The samples that the receiver still needs, in a buffer of fixed size.

A position counts samples from the start of the stream, those that were skipped included.
"""

import numpy as np

from flowgraphs.ofdm.arrays import Samples
from flowgraphs.ofdm.kernels.detector import admit


class Backlog:
    def __init__(self, capacity: int) -> None:
        self._samples = np.empty(capacity, np.complex64)
        self._clipped = np.empty(capacity, np.uint8)
        self._origin = 0  # the position of the buffer's first sample
        self.stop = 0  # one past the newest sample

    def between(self, start: int, stop: int) -> Samples:
        """As many of them as have come. It is a view, good until the next `append`."""
        return self._samples[start - self._origin : min(stop, self.stop) - self._origin]

    def clipping(self, start: int, stop: int) -> float:
        """The share of these samples that came at full scale."""
        marks = self._clipped[start - self._origin : stop - self._origin]
        return np.count_nonzero(marks) / len(marks)

    def append(self, samples: Samples, oldest_needed: int) -> Samples:
        """Copy samples in, with zero for NaN and infinity, and return a view of the copy."""
        first = self.stop - self._origin
        if first + len(samples) > len(self._samples):
            kept = slice(oldest_needed - self._origin, first)
            self._origin, first = oldest_needed, self.stop - oldest_needed
            self._samples[:first], self._clipped[:first] = self._samples[kept], self._clipped[kept]
        added = self._samples[first : first + len(samples)]
        admit(samples, added, self._clipped[first : first + len(samples)])
        self.stop += len(samples)
        return added

    def skip(self, count: int, zeros: int) -> None:
        """Let `count` samples go by, and hold nothing but so many zeros before the next."""
        self.stop += count
        self._origin = self.stop - zeros
        self._samples[:zeros] = self._clipped[:zeros] = 0
