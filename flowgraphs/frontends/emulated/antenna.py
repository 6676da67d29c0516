"""What an emulated receiver samples. Silence is skipped, so a quiet air costs nothing."""

import numpy as np

from flowgraphs.frontends.emulated.signal import Signal
from flowgraphs.ofdm.arrays import Samples

LONGEST_PIECE = 1 << 16  # at the device's rate


def next_stop(signal: Signal, now: int) -> int:
    """The clock stops at a signal's end, so that a frame is answered as soon as it can be."""
    return min(signal.end, max(now, signal.start) + LONGEST_PIECE // signal.factor)


class Antenna:
    def __init__(self, tuning_hz: float, factor: int) -> None:
        self.arriving: list[Signal] = []
        self._tuning_hz, self._factor = tuning_hz, factor
        self._settled = 0

    def tune(self, tuning_hz: float, settled: int) -> None:
        if tuning_hz != self._tuning_hz:
            self._tuning_hz, self._settled = tuning_hz, settled

    def read(self, now: int, until: int) -> tuple[int, Samples]:
        """The start of the piece that ends at `until`, and its samples."""
        factor = self._factor
        first = max(now, self._settled, until - LONGEST_PIECE // factor)
        audible = [
            signal
            for signal in self.arriving
            if (signal.tuning_hz, signal.factor) == (self._tuning_hz, factor)
            and max(first, signal.start) < min(until, signal.end)
        ]
        self.arriving = [signal for signal in self.arriving if signal.end > until]
        start = min((max(first, signal.start) for signal in audible), default=until - 1)
        samples = np.zeros((until - start) * factor, np.complex64)
        for signal in audible:
            low = max(start, signal.start)
            part = signal.samples[(low - signal.start) * factor : (until - signal.start) * factor]
            samples[(low - start) * factor :][: len(part)] += part
        return start, samples
