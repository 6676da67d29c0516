"""How loud the other station is, and how far above the noise.

The modem's SNR counts distortion as noise. It stops rising at the devices' own error floor, and
falls when an amplifier or a converter is overdriven, so it cannot tell how much power is to spare.
The *quiet SNR* can: it compares a control frame with the silence just before that frame's turn.
"""

import math
import statistics
from collections import defaultdict, deque
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowgraphs.mac.interface import RxFrame
from flowgraphs.ofdm.arrays import Samples, energy
from radio_adapters.turns import RAMP_SAMPLES

TIMING_ERROR = 6  # samples, by which a burst may begin before the modem says that it does
SILENCE_SAMPLES = RAMP_SAMPLES + TIMING_ERROR  # that are needed before a turn
SIGNAL_SAMPLES = 256
KEPT_SAMPLES = 8192  # more than a control frame and the silence before it
NOISE_READINGS = 5  # Their median ignores an impulse, or the end of a late turn of our own.
OCCUPIED = 0.8  # of a channel's bandwidth
LEAST_POWER = 1e-20


class Levels(NamedTuple):
    level_dbfs: float  # of the whole sampled band, since that is what the converter must hold
    quiet_snr_db: float  # within the frame's channel


class Meter:
    def __init__(self, factor: int) -> None:
        self._factor = factor
        self._pieces: deque[tuple[int, Samples]] = deque()  # each with its first sample's place
        self._noises: dict[int, deque[float]] = defaultdict(lambda: deque(maxlen=NOISE_READINGS))
        self.steady_from = 0

    def feed(self, samples: Samples, first: int) -> None:
        pieces = self._pieces
        while pieces and pieces[0][0] + len(pieces[0][1]) < first - KEPT_SAMPLES * self._factor:
            pieces.popleft()
        pieces.append((first, samples.copy()))  # The stream's buffer will be written again.

    def restart(self, time: int) -> None:
        """The receiver's gain is changing, and will be steady from this time."""
        self.steady_from = time
        self._noises.clear()

    def measure(self, frame: RxFrame, cycles: float) -> Levels | None:
        """Of a frame that opens a turn, and whose channel lies at `cycles` in the band."""
        if (start := frame.burst_start - SILENCE_SAMPLES) < self.steady_from:
            return None
        signal = self._between(frame.end - SIGNAL_SAMPLES, frame.end)
        silence = self._between(start, start + RAMP_SAMPLES)
        if signal is None or silence is None:
            return None
        noises = self._noises[frame.channel]
        noises.append(self._density_db(silence, cycles))
        quiet_snr_db = self._density_db(signal, cycles) - statistics.median(noises)
        return Levels(_decibels(energy(signal) / len(signal)), quiet_snr_db)

    def _between(self, start: int, end: int) -> Samples | None:
        start, end = start * self._factor, end * self._factor
        parts = [each[max(0, start - at) : end - at] for at, each in self._pieces if at < end]
        return np.concatenate(parts) if sum(map(len, parts)) == end - start else None

    def _density_db(self, samples: Samples, cycles: float) -> float:
        """The mean over the channel, without DC, where our own transmitter's carrier leaks in."""
        window, bins = _window(len(samples)), round(OCCUPIED * len(samples) / self._factor)
        spectrum = np.fft.fft(window * (samples - np.dot(window, samples) / window.sum()))
        lowest = round(cycles * len(samples) - bins / 2)
        channel = spectrum.take(np.arange(lowest, lowest + bins), mode="wrap")
        return _decibels(float(np.vdot(channel, channel).real) / bins)


@cache
def _window(length: int) -> NDArray[np.float64]:
    """Hann's, with unit energy."""
    window = np.hanning(length)
    return np.asarray(window / np.linalg.norm(window))


def _decibels(power: float) -> float:
    return (
        10 * math.log10(power) if LEAST_POWER < power < math.inf else 10 * math.log10(LEAST_POWER)
    )
