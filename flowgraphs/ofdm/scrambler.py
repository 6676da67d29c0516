"""Whitening with the sequence of x^7 + x^4 + 1, so that dull payloads make ordinary symbols."""

import numpy as np
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Bits

PERIOD = 127


def _one_period() -> Bits:
    bits = [1] * 7
    while len(bits) < PERIOD:
        bits.append(bits[-7] ^ bits[-4])
    return np.array(bits, np.uint8)


SEQUENCE = _one_period()
_SEQUENCE_BYTES = np.packbits(np.tile(SEQUENCE, 8)).tobytes()


def scramble(octets: NDArray[np.uint8], seed: int) -> NDArray[np.uint8]:
    """Its own inverse. The seed picks one of the sequence's 127 phases."""
    mask = _SEQUENCE_BYTES * (len(octets) // PERIOD + 2)
    return octets ^ np.frombuffer(mask, np.uint8, len(octets), seed % PERIOD)
