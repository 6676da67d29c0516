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
PLACES = range(-2, PREFIX_SAMPLES + 3)
# The strongest echo's squared correlation coefficient: 0.5 for a lone path at 0 dB, under 0.05
# for noise. This only saves work: the header's CRC has the last word.
MIN_MATCH = 0.05
# A place is good if it leaves little more than the best does (noise alone moves that by a tenth
# or so), or if what it leaves is 33 dB down.
GOOD_RATIO = 1.3
NEGLIGIBLE = 5e-4


def _basis() -> NDArray[np.complex64]:
    """Orthonormal columns that span the channels within a prefix centred on zero."""
    strengths, vectors = np.linalg.eigh(echo_covariance(PREFIX_SAMPLES))
    return np.ascontiguousarray(vectors[:, strengths > 10 * NEGLIGIBLE], np.complex64)


_BASIS = _basis()
# For each place, what centres the prefix on zero. The strongest echo is measured at PREFIX_SAMPLES.
_SHIFTS = phasors(2 * np.pi * np.outer(1.5 * PREFIX_SAMPLES - np.array(PLACES), BINS) / FFT_SIZE)
_LONG_ENERGY = energy(LONG_FIELD)


def find_start(span: Samples, latest: int) -> int | None:
    """Where to take a burst to start, from 0 to `latest`. None if there is no long field."""
    stretch = span[FIELD_SAMPLES + PLACES[-1] : 2 * FIELD_SAMPLES + latest + PLACES[0]]
    echoes = np.abs(np.correlate(stretch, LONG_FIELD))
    peak = int(echoes.argmax())
    perfect = _LONG_ENERGY * energy(stretch) * FIELD_SAMPLES / len(stretch)
    if not float(echoes[peak]) ** 2 > MIN_MATCH * perfect:
        return None
    strongest = PLACES[-1] + peak

    # The long field's double prefix has room for echoes on both sides of the strongest.
    periods = span[strongest + FIELD_SAMPLES + PREFIX_SAMPLES :]
    channel = to_carriers(periods[None, :FFT_SIZE] + periods[FFT_SIZE : 2 * FFT_SIZE])
    parts, total = (_SHIFTS * channel).dot(_BASIS).view(np.float32), energy(channel)
    unexplained = (total - np.einsum("pb,pb->p", parts, parts)).tolist()
    limit = GOOD_RATIO * min(unexplained) + NEGLIGIBLE * total
    good = [place for place, left in zip(PLACES, unexplained, strict=True) if left <= limit]
    return strongest - (good[0] + good[-1]) // 2 if good else None
