"""Between the modem's rate and the device's, and between a channel and its place in the band.

Frequencies here are in bandwidths. The carriers end at 0.41, the adjacent channel begins at 0.5,
and the carriers of a neighbour, or of an image, begin at 0.59.
"""

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Samples, phasors
from flowgraphs.ofdm.transmitter import PEAK_MAGNITUDE
from radio_adapters.waveform import parse_waveform

UP_DELAY, UP_CUTOFF, UP_KAISER_BETA = 20, 0.456, 5.8
DOWN_DELAY, DOWN_CUTOFF, DOWN_KAISER_BETA = 10, 0.5, 5.6


def _low_pass(factor: int, delay: int, cutoff: float, beta: float) -> NDArray[np.float32]:
    times = np.arange(-delay * factor, delay * factor + 1) / factor
    taps = np.sinc(2 * cutoff * times) * np.kaiser(len(times), beta)
    return np.asarray(taps / taps.sum(), np.float32)


def _shift(samples: Samples, cycles: float, phase_cycles: float = 0.0) -> Samples:
    return samples * phasors(2 * np.pi * ((phase_cycles + cycles * np.arange(len(samples))) % 1))


class Upconverter:
    def __init__(self, factor: int, waveform: str = "short") -> None:
        parse_waveform(waveform)
        self._factor = factor
        self.delay = UP_DELAY if factor > 1 else 0
        taps = factor * _low_pass(factor, self.delay, UP_CUTOFF, UP_KAISER_BETA)
        self._branches = np.pad(taps, (0, factor - 1)).reshape(-1, factor).T

    def convert(self, burst: Samples, cycles: float) -> Samples:
        """The burst at the device's rate, shifted up by `cycles` per output sample."""
        if self._factor == 1:
            return _shift(burst, cycles) if cycles else burst
        columns = np.empty((len(burst) + 2 * self.delay, self._factor), np.complex64)
        for column, branch in zip(columns.T, self._branches, strict=True):
            column.real = np.convolve(burst.real, branch)
            column.imag = np.convolve(burst.imag, branch)
        samples = _shift(columns.ravel(), cycles)
        # Peaks grow between the modem's samples. Clipping one would spread the spectrum.
        peak = np.abs(samples).max()
        if peak > PEAK_MAGNITUDE:
            samples *= PEAK_MAGNITUDE / peak
        return samples


class Downconverter:
    def __init__(self, factor: int, waveform: str = "short") -> None:
        parse_waveform(waveform)
        self._factor = factor
        self.delay = DOWN_DELAY if factor > 1 else 0
        self._taps = _low_pass(factor, self.delay, DOWN_CUTOFF, DOWN_KAISER_BETA)
        self.reset()

    def reset(self) -> None:
        self._history = np.zeros(len(self._taps) - 1, np.complex64)
        self._phase_cycles = 0.0

    def convert(self, samples: Samples, cycles: float) -> Samples:
        """The stream's next samples at the modem's rate, shifted down by `cycles` per input."""
        if len(samples) % self._factor:
            raise ValueError(f"{len(samples)} samples are not a multiple of {self._factor}")
        if cycles or self._phase_cycles:
            samples = _shift(samples, -cycles, self._phase_cycles)
            self._phase_cycles = (self._phase_cycles - cycles * len(samples)) % 1
        if self._factor == 1 or not len(samples):
            return samples
        stream = np.concatenate([self._history, samples])
        self._history = stream[len(samples) :]
        windows = np.lib.stride_tricks.sliding_window_view(stream, len(self._taps))
        filtered: Samples = np.einsum("nt,t->n", windows[:: self._factor], self._taps)
        return filtered
