"""The carrier plan, the training fields, and the way between carriers and samples.

A row of carriers holds the 48 data carriers and then the 4 pilots. On the air each is turned by
its own fixed phase, a chirp, so that even a row of equal values has a low peak.
"""

import numpy as np

from flowgraphs.ofdm.arrays import Carriers, Samples, phasors
from flowgraphs.ofdm.fftw import Fft
from flowgraphs.ofdm.scrambler import SEQUENCE
from radio_adapters.mcs import DATA_CARRIERS, SYMBOL_SAMPLES

FFT_SIZE = 64
PREFIX_SAMPLES = SYMBOL_SAMPLES - FFT_SIZE

_PILOT_BINS = [-21, -7, 7, 21]
BINS = np.array([k for k in range(-26, 27) if k and k not in _PILOT_BINS] + _PILOT_BINS)
DATA = slice(DATA_CARRIERS)
PILOTS = slice(DATA_CARRIERS, None)
CHIRP_RAD = np.pi * BINS**2 / len(BINS)
CHIRP = phasors(CHIRP_RAD)

FIELD_SAMPLES = 160  # of each training field
TRAINING_SAMPLES = 2 * FIELD_SAMPLES
SHORT_PERIOD = 16

# Every fourth carrier, at the same total power. The chirp runs backwards to be unlike the long's.
SHORT_CARRIERS = ((BINS % 4 == 0) * (52 / 12) ** 0.5 * CHIRP.conj() ** 2).astype(np.complex64)
LONG_CARRIERS = np.ones(len(BINS), np.complex64)

MAX_SYMBOLS = 1024  # more than the longest burst has
# What all four pilots carry in each symbol, from the header's first.
PILOT_SIGNS = np.resize(1 - 2.0 * SEQUENCE, (MAX_SYMBOLS, 1)).astype(np.complex64)

_FFT = Fft(FFT_SIZE, batches=(64, 8))
_BIN_OF_COLUMN = BINS % FFT_SIZE
_ANALYSIS = (np.fft.fft(np.eye(FFT_SIZE))[:, BINS] * CHIRP.conj()).astype(np.complex64, order="C")
# A forward transform of the mirrored spectrum is an inverse one. Empty bins get no gain.
_COLUMN_OF_BIN = np.zeros(FFT_SIZE, np.intp)
_COLUMN_OF_BIN[-BINS] = np.arange(len(BINS))
_GAIN_OF_BIN = np.zeros(FFT_SIZE, np.complex64)
_GAIN_OF_BIN[-BINS] = CHIRP / FFT_SIZE


def add_pilots(*points: Carriers) -> Carriers:
    """The rows of each of `points` in turn, with their pilots."""
    carriers = np.empty((sum(map(len, points)), len(BINS)), np.complex64)
    np.concatenate(points, out=carriers[:, DATA])
    carriers[:, PILOTS] = PILOT_SIGNS[: len(carriers)]
    return carriers


def to_samples(carriers: Carriers) -> Samples:
    """A row of FFT_SIZE samples, with no prefix, for each row of carriers."""
    rows = carriers.take(_COLUMN_OF_BIN, axis=1, mode="wrap")
    rows *= _GAIN_OF_BIN
    _FFT.in_place(rows)
    return rows


def to_carriers(windows: Samples) -> Carriers:
    """The inverse of `to_samples`, for a few symbols."""
    carriers: Carriers = windows.dot(_ANALYSIS)
    return carriers


def to_chirped_carriers(windows: Samples) -> Carriers:
    """Like `to_carriers` for many symbols, but it leaves the chirp on and overwrites `windows`."""
    _FFT.in_place(windows)
    carriers: Carriers = windows.take(_BIN_OF_COLUMN, axis=1, mode="wrap")
    return carriers


def _training_field(carriers: Carriers) -> Samples:
    """Two periods behind a prefix of twice the usual length."""
    period = to_samples(carriers[None])[0]
    return np.concatenate([period[-2 * PREFIX_SAMPLES :], period, period])


LONG_FIELD = _training_field(LONG_CARRIERS)
TRAINING = np.concatenate([_training_field(SHORT_CARRIERS), LONG_FIELD])
