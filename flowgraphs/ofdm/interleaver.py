"""The convolutional code's puncturing and interleaving: one look-up, the same in every symbol."""

from functools import cache
from typing import NamedTuple

import numpy as np

from flowgraphs.ofdm.arrays import Indices
from flowgraphs.ofdm.kernels.coding import bits_per_axis
from flowgraphs.ofdm.layout import Layout
from radio_adapters.mcs import Mcs

# Which of the encoder's outputs are sent, as in 802.11.
PUNCTURING = {
    "1/2": (1, 1),
    "2/3": (1, 1, 1, 0),
    "3/4": (1, 1, 1, 0, 0, 1),
    "5/6": (1, 1, 1, 0, 0, 1, 1, 0, 0, 1),
}
MOST_COLUMNS = 16  # Neighbouring coded bits land about a sixteenth of the band apart.


class Interleaver(NamedTuple):
    sources: Indices  # by plane, carrier and axis: the coded bit that is sent there, or -1
    coded_bits: int  # of one symbol, before puncturing


@cache
def interleaver(mcs: Mcs, layout: Layout) -> Interleaver:
    coded_bits = 2 * layout.waveform.data_bits_per_symbol(mcs)
    kept = np.flatnonzero(np.resize(PUNCTURING[str(mcs.code_rate)], coded_bits))
    planes = bits_per_axis(mcs.bits_per_carrier)
    columns = max(n for n in range(1, MOST_COLUMNS + 1) if layout.waveform.data_carriers % n == 0)
    row, column = np.divmod(np.arange(len(kept)), columns)
    place, plane = np.divmod(column * len(kept) // columns + row, planes)
    plane = (plane - column) % planes  # neighbours take turns at the less reliable planes
    carrier, axis = np.divmod(place, mcs.bits_per_carrier // planes)
    sources = np.full((planes, layout.width, 2), -1, np.int32)
    sources[plane, layout.data[carrier], axis] = kept
    return Interleaver(sources.ravel(), coded_bits)
