"""From a payload to one burst: training fields, header, data symbols."""

import math
from collections.abc import Sequence

import numpy as np

from flowgraphs.ofdm.arrays import Samples, energy
from flowgraphs.ofdm.header import MAX_FRAME_BYTES, SEQ_MODULUS, Header, encode_header
from flowgraphs.ofdm.payload import encode_payload
from flowgraphs.ofdm.symbols import (
    PREFIX_SAMPLES,
    TRAINING,
    TRAINING_SAMPLES,
    add_pilots,
    to_samples,
)
from radio_adapters.errors import InputError
from radio_adapters.mcs import SYMBOL_SAMPLES, Mcs, parse_mcs
from radio_adapters.waveform import parse_waveform

BURST_POWER = 1 / 16  # 12 dB under full scale: about one sample in ten million needs limiting
PEAK_MAGNITUDE = 0.999  # under 1 by more than rounding, here or in a 12-bit converter


def modulate(payload: bytes, mcs: Mcs | str, seq: int, waveform: str = "short") -> Samples:
    """A burst of one frame."""
    scheme = parse_mcs(mcs) if isinstance(mcs, str) else mcs
    return modulate_burst([(payload, scheme, seq)], waveform)


def modulate_burst(frames: Sequence[tuple[bytes, Mcs, int]], waveform: str = "short") -> Samples:
    """Frames of (payload, MCS, sequence number) behind one preamble, at BURST_POWER."""
    parse_waveform(waveform)
    rows = []
    for count, (payload, mcs, seq) in enumerate(frames, 1):
        if len(payload) > MAX_FRAME_BYTES:
            raise InputError(
                f"a frame of {len(payload)} bytes is too large for the modem: "
                f"send at most {MAX_FRAME_BYTES}"
            )
        header = Header(mcs, len(payload), seq % SEQ_MODULUS, more=count < len(frames))
        rows.append(add_pilots(encode_header(header), encode_payload(payload, header)))
    periods = to_samples(np.concatenate(rows))

    burst = np.empty(TRAINING_SAMPLES + len(periods) * SYMBOL_SAMPLES, np.complex64)
    burst[:TRAINING_SAMPLES] = TRAINING
    symbols = burst[TRAINING_SAMPLES:].reshape(-1, SYMBOL_SAMPLES)
    symbols[:, :PREFIX_SAMPLES] = periods[:, -PREFIX_SAMPLES:]
    symbols[:, PREFIX_SAMPLES:] = periods

    burst *= np.float32(math.sqrt(BURST_POWER * len(burst) / energy(burst)))
    _limit_peaks(burst)
    return burst


def _limit_peaks(burst: Samples) -> None:
    magnitudes = np.abs(burst)
    if magnitudes[magnitudes.argmax()] > PEAK_MAGNITUDE:
        peaks = magnitudes > PEAK_MAGNITUDE
        burst[peaks] *= PEAK_MAGNITUDE / magnitudes[peaks]
