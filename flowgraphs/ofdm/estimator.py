"""Estimating the channel and the noise from symbols whose contents are known."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Carriers, energy
from flowgraphs.ofdm.symbols import BINS, FFT_SIZE, PREFIX_SAMPLES

# The smoother is designed for 40 dB, so that its bias is far below what 64QAM can notice.
_DESIGN_NOISE = 1e-4
_FLOOR = 1e-6  # 60 dB under a preamble scaled to unit power: it keeps every ratio finite
_SPACING = np.subtract.outer(BINS, BINS) / FFT_SIZE  # between carriers, in cycles per sample


def echo_covariance(spread_samples: int) -> NDArray[np.float64]:
    """Between carriers, for echoes spread evenly over this many samples, centred on zero."""
    return np.asarray(np.sinc(_SPACING * spread_samples))


def _smoother() -> NDArray[np.complex64]:
    """The Wiener filter for echoes spread evenly over the prefix, and a sample either side.

    Such channels span about 19 of the 52 dimensions. The noise in the others is dropped.
    """
    covariance = echo_covariance(PREFIX_SAMPLES + 2)
    centred = np.linalg.solve(covariance + _DESIGN_NOISE * np.eye(len(BINS)), covariance)
    smoother: NDArray[np.complex64] = centred * np.exp(-1j * np.pi * _SPACING * PREFIX_SAMPLES)
    return smoother.astype(np.complex64)


_SMOOTHER = _smoother()
_DIMENSIONS = float(_SMOOTHER.trace().real)


class Channel(NamedTuple):
    gains: NDArray[np.complex64]  # one for each carrier
    noise: float  # the power on one carrier

    @property
    def snr_db(self) -> float:
        """Signal power over the noise power in the whole sampled band."""
        return 10 * math.log10(max(energy(self.gains), _FLOOR) / (self.noise * FFT_SIZE))


def smooth(sounding: Carriers) -> Carriers:
    gains: Carriers = _SMOOTHER.dot(sounding)
    return gains


def estimate_channel(soundings: Carriers) -> Channel:
    """Each row of `soundings` is a symbol as received, divided by what was sent."""
    gains = smooth(np.add.reduce(soundings)) * np.float32(1 / len(soundings))
    noise = energy(soundings - gains) / (soundings.size - _DIMENSIONS)
    return Channel(gains, max(noise, _FLOOR))
