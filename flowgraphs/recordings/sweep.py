"""Which of a receiver's samples go into a recording: so many at each tuning in turn."""

from collections.abc import Sequence

from flowgraphs.ofdm.arrays import Samples
from radio_adapters.sigmf.writer import RecordingWriter


class Sweep:
    """Times are in the device's samples, counting those that it lost."""

    def __init__(self, writer: RecordingWriter, tunings_hz: Sequence[float], dwell: int) -> None:
        self._writer, self._dwell = writer, dwell
        self._tunings_hz = list(tunings_hz)  # those that are not finished
        self._settled: int | None = None
        self._written = 0  # at this tuning
        self._next = 0

    @property
    def is_done(self) -> bool:
        return not self._tunings_hz

    @property
    def wanted_hz(self) -> float | None:
        """Where the device must be tuned before any more is recorded."""
        return self._tunings_hz[0] if self._tunings_hz and self._settled is None else None

    def tuned(self, settled: int) -> None:
        """Samples from this time on are of `wanted_hz`."""
        self._settled = settled

    def take(self, samples: Samples, first: int) -> None:
        if self._settled is None:
            return
        early = max(0, self._settled - first)
        samples, first = samples[early : early + self._dwell - self._written], first + early
        if not len(samples):
            return
        start = self._writer.samples
        self._writer.write(samples, first, self._tunings_hz[0])
        if self._written and first > self._next:
            self._writer.mark_overflow(start, first - self._next)
        self._written, self._next = self._written + len(samples), first + len(samples)
        if self._written == self._dwell:
            self._settled, self._written = None, 0
            self._tunings_hz.pop(0)
