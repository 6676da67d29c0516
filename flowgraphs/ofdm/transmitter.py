"""From payloads to one burst: the training fields, and then each frame's header and payload."""

import math
from collections.abc import Sequence

import numpy as np

from flowgraphs.ofdm.arrays import Carriers, Samples, energy
from flowgraphs.ofdm.header import MAX_FRAME_BYTES, SEQ_MODULUS, Header, pack_header
from flowgraphs.ofdm.kernels.coding import encode
from flowgraphs.ofdm.kernels.filters import count_peaks
from flowgraphs.ofdm.kernels.transform import synthesise
from flowgraphs.ofdm.layout import HEADER_CODED_BITS, Layout, layout_of
from flowgraphs.ofdm.payload import encode_payload
from radio_adapters.mcs import Mcs, parse_mcs
from radio_adapters.support.errors import InputError

BURST_POWER = 1 / 16  # 12 dB under full scale: about one sample in ten million needs limiting
PEAK_MAGNITUDE = 0.999  # under 1 by more than rounding, here or in a 12-bit converter


def modulate(payload: bytes, mcs: Mcs | str, seq: int, waveform: str = "short") -> Samples:
    """A burst of one frame."""
    scheme = parse_mcs(mcs) if isinstance(mcs, str) else mcs
    return modulate_burst([(payload, scheme, seq)], waveform)


def modulate_burst(frames: Sequence[tuple[bytes, Mcs, int]], waveform: str = "short") -> Samples:
    """Frames of (payload, MCS, sequence number) behind one preamble, at BURST_POWER."""
    if not frames:
        raise InputError("a burst needs at least one frame")
    layout = layout_of(waveform)
    lengths = [layout.waveform.frame_samples(mcs, len(payload)) for payload, mcs, _ in frames]
    start = len(layout.training)
    burst = np.empty(start + sum(lengths), np.complex64)
    burst[:start] = layout.training
    for (payload, mcs, seq), length in zip(frames, lengths, strict=True):
        header = Header(mcs, len(payload), seq % SEQ_MODULUS, more=start + length < len(burst))
        carriers = _frame_carriers(payload, header, length // layout.symbol_samples, layout)
        synthesise(layout, carriers, burst[start : start + length])
        start += length

    parts = burst.view(np.float32)
    parts *= math.sqrt(BURST_POWER * len(burst) / energy(burst))
    if count_peaks(burst, PEAK_MAGNITUDE):
        burst *= PEAK_MAGNITUDE / np.maximum(np.abs(burst), PEAK_MAGNITUDE)
    return burst


def _frame_carriers(payload: bytes, header: Header, symbols: int, layout: Layout) -> Carriers:
    if len(payload) > MAX_FRAME_BYTES:
        raise InputError(
            f"a frame of {len(payload)} bytes is too large for the modem: "
            f"send at most {MAX_FRAME_BYTES}"
        )
    carriers = np.empty((symbols, layout.width), np.complex64)
    header_rows, payload_rows = carriers[: layout.header_symbols], carriers[layout.header_symbols :]
    encode(pack_header(header), layout.header_sources, HEADER_CODED_BITS, 1, header_rows)
    encode_payload(payload, header, layout, payload_rows)
    return carriers
