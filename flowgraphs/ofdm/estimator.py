"""Estimating the channel and the noise from symbols whose contents are known."""

import math

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Carriers, energy
from flowgraphs.ofdm.symbols import BINS, FFT_SIZE, PREFIX_SAMPLES

# The smoother is designed for 40 dB, so that its bias is far below what 64QAM can notice.
_DESIGN_NOISE = 1e-4
_SNR_LIMIT = 1e6  # reports stay within ±60 dB, and so finite


def _smoother() -> NDArray[np.complex64]:
    """The Wiener filter for echoes spread evenly over the prefix, and a sample either side.

    Such channels span about 19 of the 52 dimensions. The noise in the others is dropped.
    """
    spacing = np.subtract.outer(BINS, BINS) / FFT_SIZE
    covariance = np.sinc(spacing * (PREFIX_SAMPLES + 2))
    centred = np.linalg.solve(covariance + _DESIGN_NOISE * np.eye(len(BINS)), covariance)
    smoother: NDArray[np.complex64] = centred * np.exp(-1j * np.pi * spacing * PREFIX_SAMPLES)
    return smoother.astype(np.complex64)


_SMOOTHER = _smoother()


def estimate_channel(soundings: Carriers) -> NDArray[np.complex64]:
    """Each row of `soundings` is a symbol as received, divided by what was sent."""
    channel: NDArray[np.complex64] = np.einsum("ij,j->i", _SMOOTHER, soundings.sum(axis=0))
    return channel / np.float32(len(soundings))


def estimate_snr_db(soundings: Carriers, channel: NDArray[np.complex64]) -> float:
    """Signal power over the noise power in the whole sampled band."""
    fitted = float(_SMOOTHER.trace().real)
    noise_per_bin = energy(soundings - channel) / (soundings.size - fitted)
    signal = energy(channel) - noise_per_bin * fitted / len(soundings)
    noise = max(noise_per_bin * FFT_SIZE, signal / _SNR_LIMIT, np.finfo(float).tiny.item())
    return 10 * math.log10(max(signal / noise, 1 / _SNR_LIMIT))
