"""Puncturing and interleaving. Both repeat every symbol, so together they are one look-up.

A symbol's bits are laid out as the constellation wants them: in planes, most significant first,
each with one bit for every axis (I, or I and Q) of every data carrier.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Bits, Indices
from flowgraphs.ofdm.convolutional import ERASED
from radio_adapters.mcs import DATA_CARRIERS, Mcs

# Which of the encoder's outputs are sent, as in 802.11.
PUNCTURING = {
    "1/2": (1, 1),
    "2/3": (1, 1, 1, 0),
    "3/4": (1, 1, 1, 0, 0, 1),
    "5/6": (1, 1, 1, 0, 0, 1, 1, 0, 0, 1),
}
COLUMNS = 16  # neighbouring coded bits land three carriers apart


def interleave(coded: Bits, mcs: Mcs) -> Bits:
    """From the encoder's output to a row of sent bits per symbol."""
    return coded.reshape(-1, 2 * mcs.data_bits_per_symbol).take(_sources(mcs), 1, mode="wrap")


def deinterleave(levels: NDArray[np.uint8], mcs: Mcs) -> NDArray[np.uint8]:
    """From a row of levels per symbol to the decoder's input, with punctured bits erased."""
    padded = np.empty((len(levels), levels.shape[1] + 1), np.uint8)
    padded[:, :-1], padded[:, -1] = levels, ERASED
    return padded.take(_places(mcs), 1, mode="wrap").ravel()


@cache
def _sources(mcs: Mcs) -> Indices:
    """For each of a symbol's sent bits, the coded bit that it carries."""
    pattern = np.resize(PUNCTURING[str(mcs.code_rate)], 2 * mcs.data_bits_per_symbol)
    kept = np.flatnonzero(pattern)
    planes = max(mcs.bits_per_carrier // 2, 1)
    row, column = np.divmod(np.arange(len(kept)), COLUMNS)
    axis, plane = np.divmod(column * len(kept) // COLUMNS + row, planes)
    plane = (plane - column) % planes  # neighbours take turns at the less reliable planes
    sources = np.empty_like(kept)
    sources[plane * (len(kept) // planes) + axis] = kept
    return sources


@cache
def _places(mcs: Mcs) -> Indices:
    """For each coded bit, where it was sent; one past the end if it was punctured."""
    sent_bits = DATA_CARRIERS * mcs.bits_per_carrier
    places = np.full(2 * mcs.data_bits_per_symbol, sent_bits, np.intp)
    places[_sources(mcs)] = np.arange(sent_bits)
    return places
