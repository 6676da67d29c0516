"""The samples that the receiver still needs, in a buffer of fixed size."""

import math

import numpy as np

from flowgraphs.ofdm.arrays import Samples, energy


class Backlog:
    def __init__(self, capacity: int) -> None:
        self._buffer = np.zeros(capacity, np.complex64)
        self._start = self._stop = 0
        self.position = 0  # of the first sample held, in the stream

    @property
    def samples(self) -> Samples:
        """A view, good until the next `append`."""
        return self._buffer[self._start : self._stop]

    def append(self, samples: Samples) -> None:
        """Copy samples in, with zero for NaN and infinity. The caller sees that they fit."""
        if self._stop + len(samples) > len(self._buffer):
            kept = self.samples
            self._buffer[: len(kept)] = kept
            self._start, self._stop = 0, len(kept)
        added = self._buffer[self._stop : self._stop + len(samples)]
        added[:] = samples
        if not math.isfinite(energy(added)):
            added[~np.isfinite(added)] = 0
        self._stop += len(samples)

    def drop(self, count: int) -> None:
        self._start += count
        self.position += count

    def restart(self, zeros: int, skipped: int) -> None:
        """Let `skipped` samples go by, and hold nothing but this many zeros."""
        self.position += len(self.samples) + skipped - zeros
        self._buffer[:zeros] = 0
        self._start, self._stop = 0, zeros
