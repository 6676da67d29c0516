"""The receiver's steps, each of them one call: a preamble, a later header, and a payload.

They leave it to the caller to check a header's CRC, and to decode a payload.
"""

import cmath
import math

import numpy as np

from flowgraphs.ofdm.arrays import Carriers, Indices, Levels, Octets, Samples
from flowgraphs.ofdm.kernels.binding import kernel
from flowgraphs.ofdm.kernels.channel import ChannelEstimate
from flowgraphs.ofdm.kernels.coding import decode
from flowgraphs.ofdm.kernels.equaliser import equalise
from flowgraphs.ofdm.kernels.estimator import estimate_channel, sound_header
from flowgraphs.ofdm.kernels.offsets import derotate
from flowgraphs.ofdm.kernels.transform import analyse
from flowgraphs.ofdm.layout import HEADER_CODED_BITS, Layout

HEADER_CFO_SHARE = 0.8  # The header lies further from the LTF than the STF does, so it says more.
CFO_VARIANCE_RAD = 2e-3  # of the turn in one symbol, after a preamble whose carriers have 0 dB
CLOCK_DEVIATION = 40e-6  # between two sample clocks, before any pilot has been seen


@kernel
def read_preamble(layout: Layout, burst: Samples, channel: ChannelEstimate, header: Octets) -> None:
    """Decode the first header, and fill in a channel that has only its scale and its CFO.

    The LTF gives a channel good enough for the header. The header is then more known symbols,
    which refine both the channel and the CFO.
    """
    training, size = len(layout.training), layout.fft_size
    header_windows = training + layout.windows[: layout.header_symbols]
    windows = np.array([training - 2 * size, training - size, *header_windows], np.int32)
    carriers = _analyse(layout, burst, windows, channel)
    ltf, header_carriers = carriers[:2], carriers[2:]
    estimate_channel(layout, ltf, channel)
    _decode_header(layout, header_carriers, channel, header)

    gains = channel.gains(layout.width)
    sound_header(layout, header, header_carriers)
    turn_rad = cmath.phase(np.vdot(gains, header_carriers.sum(axis=0)))
    header_carriers *= cmath.rect(1, -turn_rad)
    estimate_channel(layout, carriers, channel)
    # From here on, phase is counted from the start of the frame.
    gains *= np.exp(1j * (turn_rad + math.tau * channel.cfo * training))
    distance = windows[2:].mean() - windows[:2].mean()
    channel.cfo += HEADER_CFO_SHARE * turn_rad / (math.tau * distance)
    rad_per_cfo = math.tau * layout.symbol_samples
    channel.cfo_variance = channel.noise * CFO_VARIANCE_RAD / rad_per_cfo**2
    channel.clock_variance = CLOCK_DEVIATION**2


@kernel
def read_header(layout: Layout, frame: Samples, channel: ChannelEstimate, header: Octets) -> None:
    """Decode a later frame's header. The channel is left as it was."""
    carriers = _analyse(layout, frame, layout.windows[: layout.header_symbols], channel)
    _decode_header(layout, carriers, channel, header)


@kernel
def read_payload(
    layout: Layout, frame: Samples, bits: int, channel: ChannelEstimate, levels: Levels
) -> None:
    """A payload's soft bits, at `bits` a carrier. It follows the channel from the header on."""
    windows = layout.windows[: len(frame) // layout.symbol_samples]
    carriers = _analyse(layout, frame, windows, channel)
    derotate(layout, carriers, channel)
    equalise(layout, carriers, layout.header_symbols, bits, channel, levels)


@kernel
def advance(layout: Layout, samples: int, channel: ChannelEstimate) -> int:
    """Turn the gains on past a frame of `samples`. Returns how far the next frame's windows lie."""
    drift = -channel.clock_offset * samples
    slip = math.floor(channel.lateness + drift + 0.5)
    channel.lateness += drift - slip
    cycles = layout.freqs * (slip - drift) + channel.cfo * (samples + slip)
    channel.gains(layout.width)[:] *= np.exp(2j * np.pi * cycles)
    return samples + slip


def _analyse(
    layout: Layout, samples: Samples, windows: Indices, channel: ChannelEstimate
) -> Carriers:
    carriers = np.empty((len(windows), layout.width), np.complex64)
    analyse(layout, samples, windows, channel, carriers)
    return carriers


def _decode_header(
    layout: Layout, carriers: Carriers, channel: ChannelEstimate, header: Octets
) -> None:
    levels = np.empty(2 * carriers.size, np.int8)
    equalise(layout, carriers, 0, 1, channel.copy(), levels)
    decode(levels, layout.header_sources, HEADER_CODED_BITS, header)
