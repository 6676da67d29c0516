"""Placing the FFT windows so that every echo falls within the prefix.

Correlating with the long field finds the strongest echo, but its sidelobes hide the weak ones
that still matter to 64QAM. So each place that the strongest could take in the prefix is tried, to
see how much of the measured channel it leaves unexplained. The middle of the places that explain
it well leaves the most room for the sample clock to drift.
"""

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Samples, energy, phasors
from flowgraphs.ofdm.estimator import echo_covariance
from flowgraphs.ofdm.symbols import (
    BINS,
    FFT_SIZE,
    FIELD_SAMPLES,
    LONG_FIELD,
    PREFIX_SAMPLES,
    to_carriers,
)

# The delays tried for the strongest echo. Two extra at each end keep the middle unbiased.
PLACES = np.arange(-2, PREFIX_SAMPLES + 3)
# The strongest echo's squared correlation coefficient: 0.5 for a lone path at 0 dB, under 0.05
# for noise. This only saves work: the header's CRC has the last word.
MIN_MATCH = 0.05
# A place is good if it leaves little more than the best does (noise alone moves that by a tenth
# or so), or if what it leaves is 33 dB down.
GOOD_RATIO = 1.3
NEGLIGIBLE = 5e-4


def _bases() -> NDArray[np.complex64]:
    """For each place, orthonormal rows that span the channels within the prefix."""
    strengths, vectors = np.linalg.eigh(echo_covariance(PREFIX_SAMPLES))
    basis = vectors[:, strengths > 10 * NEGLIGIBLE].T
    # The channel is measured with its strongest echo at PREFIX_SAMPLES; the basis centres on zero.
    advances = PREFIX_SAMPLES - PLACES + PREFIX_SAMPLES / 2
    shifts = phasors(2 * np.pi * np.outer(advances, BINS) / FFT_SIZE)
    return np.ascontiguousarray(shifts[:, None] * basis, np.complex64)


_BASES = _bases()


def find_start(span: Samples, latest: int) -> int | None:
    """Where to take a burst to start, from 0 to `latest`. None if there is no long field."""
    stretch = span[FIELD_SAMPLES + PLACES[-1] : 2 * FIELD_SAMPLES + latest + PLACES[0]]
    echoes = np.abs(np.correlate(stretch, LONG_FIELD)) ** 2
    perfect = energy(LONG_FIELD) * energy(stretch) * FIELD_SAMPLES / len(stretch)
    if not echoes.max() > MIN_MATCH * perfect:
        return None
    strongest = int(PLACES[-1] + echoes.argmax())

    # The long field's double prefix has room for echoes on both sides of the strongest.
    periods = span[strongest + FIELD_SAMPLES + PREFIX_SAMPLES :][: 2 * FFT_SIZE]
    channel = to_carriers(periods.reshape(2, FFT_SIZE)).sum(axis=0)
    explained = (np.abs(np.einsum("pbk,k->pb", _BASES, channel)) ** 2).sum(axis=1)
    unexplained = 1 - explained / energy(channel)
    good = PLACES[unexplained <= GOOD_RATIO * unexplained.min() + NEGLIGIBLE]
    return strongest - int(good[0] + good[-1]) // 2 if len(good) else None
