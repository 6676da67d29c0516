"""Reading a preamble: from a rough detection to timing, frequency, channel and header.

1. Correlating with the long field shows the echoes. The FFT windows go where the prefix covers
   them best.
2. The phase gained between the two training fields refines the frequency offset.
3. The long field gives a channel good enough for the header.
4. A header that passes its CRC is three more known symbols, and the channel is estimated again.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Carriers, Samples, energy, phasors
from flowgraphs.ofdm.convolutional import Viterbi
from flowgraphs.ofdm.detector import Detection
from flowgraphs.ofdm.estimator import estimate_channel, estimate_snr_db
from flowgraphs.ofdm.header import HEADER_SYMBOLS, Header, decode_header, encode_header
from flowgraphs.ofdm.symbols import (
    DATA,
    FFT_SIZE,
    FIELD_SAMPLES,
    LONG_FIELD,
    PREFIX_SAMPLES,
    SHORT_CARRIERS,
    TRAINING_SAMPLES,
    add_pilots,
    to_carriers,
)
from radio_adapters.mcs import PREAMBLE_SAMPLES, SYMBOL_SAMPLES

SLACK_SAMPLES = FIELD_SAMPLES // 2  # how far a burst may start from its detection, either way
SPAN_SAMPLES = PREAMBLE_SAMPLES + 2 * SLACK_SAMPLES

# The strongest echo's squared correlation coefficient: 0.5 for a lone path at 0 dB, under 0.05
# for noise. This only saves work: the header's CRC has the last word.
MIN_MATCH = 0.05
# Peaks this far under the strongest are noise or sidelobes, and must not move the window.
ECHO_FLOOR = 0.02

# What an echo is worth at each delay from the window's start. Beyond the prefix it leaks into the
# next symbol. Within, a slight pull to the middle leaves room for the sample clock's drift.
_MARGIN = 8
_FROM_MIDDLE = np.abs(np.arange(-_MARGIN, PREFIX_SAMPLES + _MARGIN + 1) - PREFIX_SAMPLES / 2)
_ECHO_WORTH = np.minimum(1, (_FROM_MIDDLE[0] - _FROM_MIDDLE) / _MARGIN) * (
    1 - 0.03 * (2 * _FROM_MIDDLE / PREFIX_SAMPLES) ** 2
)

# The FFT windows, from the burst's start: two in each training field, then the header's.
_SHORT, _LONG, _HEADER = slice(0, 2), slice(2, 4), slice(4, None)
_WINDOW_STARTS = np.concatenate(
    [
        np.add.outer([FIELD_SAMPLES, TRAINING_SAMPLES], [-2 * FFT_SIZE, -FFT_SIZE]).ravel(),
        TRAINING_SAMPLES + PREFIX_SAMPLES + SYMBOL_SAMPLES * np.arange(HEADER_SYMBOLS),
    ]
)
_WINDOWS = np.add.outer(_WINDOW_STARTS, np.arange(FFT_SIZE))


@dataclass(frozen=True)
class Preamble:
    start: int  # in the span; early enough that every echo follows it
    offset_rad_per_sample: float
    amplitude: float  # what the samples were divided by
    channel: NDArray[np.complex64]
    header: Header
    snr_db: float


def read_preamble(span: Samples, detection: Detection, viterbi: Viterbi) -> Preamble | None:
    """`span` is SPAN_SAMPLES long, and begins SLACK_SAMPLES before the detection."""
    offset = detection.offset_rad_per_sample
    span = span * phasors(-offset * np.arange(len(span))) * np.float32(1 / detection.amplitude)
    start = _find_start(span)
    if start is None:
        return None

    windows = span[start + _WINDOWS]
    residual = _residual_offset(to_carriers(windows[: _LONG.stop]))
    carriers = to_carriers(windows * phasors(-residual * _WINDOWS))
    channel = estimate_channel(carriers[_LONG])
    header = decode_header(carriers[_HEADER, DATA], channel[DATA], viterbi)
    if header is None:
        return None

    soundings = carriers[_LONG.start :]
    soundings[-HEADER_SYMBOLS:] *= add_pilots(encode_header(header))
    soundings *= phasors(-np.angle(np.einsum("ij,j->i", soundings, channel.conj())))[:, None]
    channel = estimate_channel(soundings)
    snr_db = estimate_snr_db(soundings, channel)
    return Preamble(start, offset + residual, detection.amplitude, channel, header, snr_db)


def _find_start(span: Samples) -> int | None:
    stretch = span[FIELD_SAMPLES - _MARGIN :][: 2 * SLACK_SAMPLES + FIELD_SAMPLES + 2 * _MARGIN]
    echoes = np.abs(np.correlate(stretch, LONG_FIELD)) ** 2
    strongest = echoes.max()
    perfect = energy(LONG_FIELD) * energy(stretch) * FIELD_SAMPLES / len(stretch)
    if not strongest > MIN_MATCH * perfect:
        return None
    echoes[echoes < ECHO_FLOOR * strongest] = 0
    return int(np.correlate(echoes, _ECHO_WORTH).argmax())


def _residual_offset(training: Carriers) -> float:
    expected = estimate_channel(training[_LONG]) * SHORT_CARRIERS
    return float(np.angle((expected * training[_SHORT].conj()).sum())) / FIELD_SAMPLES
