"""Reading a preamble: from a rough detection to timing, frequency, channel and header.

1. The long field shows the echoes, and so where the FFT windows go.
2. The phase gained between the two training fields refines the frequency offset.
3. The long field gives a channel good enough for the header.
4. A header that passes its CRC is three more known symbols, and the channel is estimated again.
"""

import cmath
from typing import NamedTuple

import numpy as np

from flowgraphs.ofdm.arrays import TINY, Carriers, Samples, phasors
from flowgraphs.ofdm.convolutional import Viterbi
from flowgraphs.ofdm.detector import Detection
from flowgraphs.ofdm.estimator import Channel, estimate_channel, smooth
from flowgraphs.ofdm.header import HEADER_SYMBOLS, Header, decode_header, encode_header
from flowgraphs.ofdm.symbols import (
    DATA,
    FFT_SIZE,
    FIELD_SAMPLES,
    PILOT_SIGNS,
    PILOTS,
    PREFIX_SAMPLES,
    SHORT_CARRIERS,
    TRAINING_SAMPLES,
    add_pilots,
    to_carriers,
)
from flowgraphs.ofdm.timing import find_start
from radio_adapters.mcs import PREAMBLE_SAMPLES, SYMBOL_SAMPLES

# How far a burst may start from its detection, either way.
SLACK_SAMPLES = 96
SPAN_SAMPLES = PREAMBLE_SAMPLES + 2 * SLACK_SAMPLES

# The FFT windows, from the burst's start: two in each training field, then the header's.
_TRAINING, _LONG, _HEADER = slice(4), slice(2, 4), slice(4, None)
_WINDOW_STARTS = np.concatenate(
    [
        np.add.outer([FIELD_SAMPLES, TRAINING_SAMPLES], [-2 * FFT_SIZE, -FFT_SIZE]).ravel(),
        TRAINING_SAMPLES + PREFIX_SAMPLES + SYMBOL_SAMPLES * np.arange(HEADER_SYMBOLS),
    ]
)
_WINDOWS = np.add.outer(_WINDOW_STARTS, np.arange(FFT_SIZE))
_TIMES = np.arange(SPAN_SAMPLES, dtype=np.float32)
_WINDOW_TIMES = _TIMES[_WINDOWS]


class Preamble(NamedTuple):
    start: int  # in the span; early enough that every echo follows it
    offset_rad_per_sample: float
    amplitude: float  # what the samples were divided by
    channel: Channel
    header: Header


def read_preamble(span: Samples, detection: Detection, viterbi: Viterbi) -> Preamble | None:
    """`span` is SPAN_SAMPLES long, and begins SLACK_SAMPLES before the detection."""
    offset = detection.offset_rad_per_sample
    span = span * phasors(-offset * _TIMES) * np.float32(1 / detection.amplitude)
    start = find_start(span, latest=2 * SLACK_SAMPLES)
    if start is None:
        return None

    windows = span[start:].take(_WINDOWS)
    residual = _residual_offset(to_carriers(windows[_TRAINING]))
    carriers = to_carriers(windows * phasors(-residual * _WINDOW_TIMES))
    channel = estimate_channel(carriers[_LONG])
    header = decode_header(carriers[_HEADER, DATA], channel, viterbi)
    if header is None:
        return None

    soundings = carriers[_LONG.start :]
    soundings[-HEADER_SYMBOLS:] *= add_pilots(encode_header(header))
    turns = soundings.dot(channel.gains.conj())
    soundings *= (turns.conj() / (np.abs(turns) + TINY))[:, None]
    channel = estimate_channel(soundings)
    return Preamble(start, offset + residual, detection.amplitude, channel, header)


def read_next_header(samples: Samples, last: Preamble, viterbi: Viterbi) -> Preamble | None:
    """The header of a later frame, which begins `samples`. It sounds the channel afresh."""
    untwist = phasors(-last.offset_rad_per_sample * _TIMES[: len(samples)]) / last.amplitude
    carriers = to_carriers((samples * untwist).reshape(-1, SYMBOL_SAMPLES)[:, PREFIX_SAMPLES:])
    pilots = carriers[:, PILOTS] * PILOT_SIGNS[:HEADER_SYMBOLS]
    turn = pilots.dot(last.channel.gains[PILOTS].conj()).sum()
    carriers *= np.complex64(cmath.rect(1, -cmath.phase(turn)))
    header = decode_header(carriers[:, DATA], last.channel, viterbi)
    if header is None:
        return None
    channel = estimate_channel(carriers * add_pilots(encode_header(header)))
    return last._replace(channel=channel, header=header)


def _residual_offset(training: Carriers) -> float:
    short, long = training[::2] + training[1::2]
    return cmath.phase(np.vdot(short, smooth(long) * SHORT_CARRIERS)) / FIELD_SAMPLES
