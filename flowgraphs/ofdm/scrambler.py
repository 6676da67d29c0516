"""Whitening with the sequence of x^7 + x^4 + 1, so that dull payloads make ordinary symbols."""

import numpy as np

from flowgraphs.ofdm.arrays import Octets

PERIOD = 127
MAX_BYTES = 4096


def _one_period() -> Octets:
    bits = [1] * 7
    while len(bits) < PERIOD:
        bits.append(bits[-7] ^ bits[-4])
    return np.array(bits, np.uint8)


SEQUENCE = _one_period()
_MASK = np.packbits(np.resize(SEQUENCE, 8 * (MAX_BYTES + PERIOD)))


def scramble(octets: Octets, seed: int) -> Octets:
    """Its own inverse. The seed picks one of the sequence's 127 phases."""
    first = seed % PERIOD
    return octets ^ _MASK[first : first + len(octets)]
