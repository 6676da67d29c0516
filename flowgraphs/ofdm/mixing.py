"""Between the modem's rate and the device's, and between a channel and its place in the band.

Frequencies here are in bandwidths. The carriers end at 0.41, or at 0.435 in the dense waveform. The
adjacent channel begins at 0.5, and the carriers of a neighbour, or of an image, as far beyond that.
"""

from typing import NamedTuple

import numpy as np

from flowgraphs.ofdm.arrays import Reals, Samples
from flowgraphs.ofdm.kernels.filters import count_peaks, decimate, interpolate, mix
from flowgraphs.ofdm.transmitter import PEAK_MAGNITUDE
from radio_adapters.waveform import parse_waveform


class LowPass(NamedTuple):
    """A Kaiser-windowed sinc."""

    delay: int  # half its length, in the modem's samples
    cutoff: float
    beta: float

    def branches(self, factor: int) -> Reals:
        """Row p holds taps p, p + factor, and so on. Together they have a gain of one."""
        times = np.arange(-self.delay * factor, self.delay * factor + 1) / factor
        taps = np.sinc(2 * self.cutoff * times) * np.kaiser(len(times), self.beta)
        columns = np.pad(taps / taps.sum(), (0, factor - 1)).reshape(-1, factor)
        return np.ascontiguousarray(columns.T, np.float32)


class Filters(NamedTuple):
    transmit: LowPass  # clears the whole adjacent channel
    receive: LowPass  # leaves a neighbour's carriers 60 dB down


USUAL = Filters(LowPass(delay=20, cutoff=0.456, beta=5.8), LowPass(delay=10, cutoff=0.5, beta=5.6))
STEEP = Filters(LowPass(delay=28, cutoff=0.468, beta=5.8), LowPass(delay=14, cutoff=0.5, beta=5.6))
FILTERS = {"short": USUAL, "long": USUAL, "dense": STEEP}


class Upconverter:
    def __init__(self, factor: int, waveform: str = "short") -> None:
        low_pass = FILTERS[parse_waveform(waveform).name].transmit
        self._factor = factor
        self.delay = low_pass.delay if factor > 1 else 0
        self._branches = factor * low_pass.branches(factor)[:, ::-1]

    def convert(self, burst: Samples, cycles: float) -> Samples:
        """The burst at the device's rate, shifted up by `cycles` per output sample.

        It gains `delay` of the modem's samples at each end.
        """
        if self._factor == 1 and not cycles:
            return burst
        burst = np.ascontiguousarray(burst, np.complex64)
        samples = np.empty((len(burst) + 2 * self.delay) * self._factor, np.complex64)
        if self._factor > 1:
            interpolate(burst, self._branches, self._factor, samples)
        if cycles:
            mix(samples if self._factor > 1 else burst, cycles, 0.0, samples)
        # Peaks grow between the modem's samples. Clipping one would spread the spectrum, so the
        # rare burst that has one is turned down as a whole.
        if count_peaks(samples, PEAK_MAGNITUDE):
            samples *= PEAK_MAGNITUDE / np.abs(samples).max()
        return samples


class Downconverter:
    def __init__(self, factor: int, waveform: str = "short") -> None:
        low_pass = FILTERS[parse_waveform(waveform).name].receive
        self._factor = factor
        self.delay = low_pass.delay if factor > 1 else 0
        self._branches = low_pass.branches(factor)
        self.reset()

    def reset(self) -> None:
        self._history = np.zeros(2 * self.delay * self._factor, np.complex64)
        self._phase_cycles = 0.0

    def convert(self, samples: Samples, cycles: float) -> Samples:
        """The stream's next samples at the modem's rate, shifted down by `cycles` per input."""
        if len(samples) % self._factor:
            raise ValueError(f"{len(samples)} samples are not a multiple of {self._factor}")
        if not len(samples) or (self._factor == 1 and not cycles):
            return samples
        kept = len(self._history)
        stream = np.empty(kept + len(samples), np.complex64)
        mix(np.ascontiguousarray(samples, np.complex64), -cycles, self._phase_cycles, stream[kept:])
        self._phase_cycles = (self._phase_cycles - cycles * len(samples)) % 1
        if self._factor == 1:
            return stream
        stream[:kept], self._history = self._history, stream[-kept:]
        filtered = np.empty(len(samples) // self._factor, np.complex64)
        decimate(stream, self._branches, self._factor, filtered)
        return filtered
