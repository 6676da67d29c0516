"""The carrier plan, the training fields, and the way between carriers and samples.

A row of carriers holds the 48 data carriers and then the 4 pilots. On the air each is turned by
its own fixed phase, a chirp, so that even a row of equal values has a low peak.
"""

import numpy as np

from flowgraphs.ofdm.arrays import Carriers, Samples, phasors
from flowgraphs.ofdm.scrambler import SEQUENCE
from radio_adapters.mcs import DATA_CARRIERS, SYMBOL_SAMPLES

FFT_SIZE = 64
PREFIX_SAMPLES = SYMBOL_SAMPLES - FFT_SIZE

_PILOT_BINS = [-21, -7, 7, 21]
BINS = np.array([k for k in range(-26, 27) if k and k not in _PILOT_BINS] + _PILOT_BINS)
DATA = slice(DATA_CARRIERS)
PILOTS = slice(DATA_CARRIERS, None)
CHIRP = phasors(np.pi * BINS**2 / len(BINS))

FIELD_SAMPLES = 160  # of each training field
TRAINING_SAMPLES = 2 * FIELD_SAMPLES
SHORT_PERIOD = 16

# Every fourth carrier, at the same total power. The chirp runs backwards to be unlike the long's.
SHORT_CARRIERS = ((BINS % 4 == 0) * (52 / 12) ** 0.5 * CHIRP.conj() ** 2).astype(np.complex64)
LONG_CARRIERS = np.ones(len(BINS), np.complex64)

_PILOT_SIGNS = 1 - 2 * SEQUENCE.astype(np.float32)
_COLUMN_OF_BIN = np.full(FFT_SIZE, len(BINS))  # one past the end for an empty bin
_COLUMN_OF_BIN[BINS] = np.arange(len(BINS))


def pilot_signs(count: int) -> Carriers:
    """A column: what all four pilots carry in each symbol, from the header's first."""
    return _PILOT_SIGNS.take(np.arange(count), mode="wrap").astype(np.complex64)[:, None]


def add_pilots(points: Carriers) -> Carriers:
    carriers = np.empty((len(points), len(BINS)), np.complex64)
    carriers[:, DATA] = points
    carriers[:, PILOTS] = pilot_signs(len(points))
    return carriers


def to_samples(carriers: Carriers) -> Samples:
    """A row of FFT_SIZE samples, with no prefix, for each row of carriers."""
    padded = np.zeros((len(carriers), len(BINS) + 1), np.complex64)
    np.multiply(carriers, CHIRP, out=padded[:, :-1])
    return np.fft.ifft(padded.take(_COLUMN_OF_BIN, axis=1)).astype(np.complex64, copy=False)


def to_carriers(windows: Samples) -> Carriers:
    """The inverse of `to_samples`."""
    carriers: Carriers = np.fft.fft(windows).astype(np.complex64, copy=False).take(BINS, axis=1)
    carriers *= CHIRP.conj()
    return carriers


def _training_field(carriers: Carriers) -> Samples:
    """Two periods behind a prefix of twice the usual length."""
    period = to_samples(carriers[None])[0]
    return np.concatenate([period[-2 * PREFIX_SAMPLES :], period, period])


LONG_FIELD = _training_field(LONG_CARRIERS)
TRAINING = np.concatenate([_training_field(SHORT_CARRIERS), LONG_FIELD])
