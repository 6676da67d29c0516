"""The K=7 code at rate 1/2: an encoder, and gr-fec's Viterbi decoder."""

import ctypes

import numpy as np
from gnuradio import fec
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Bits, SoftBits

TAIL_BITS = 6
POLYNOMIALS = (109, 79)  # 133 and 171 in octal, reversed: bit n taps the input n steps back
_DELAYS = [[n for n in range(TAIL_BITS + 1) if polynomial >> n & 1] for polynomial in POLYNOMIALS]

ERASED = 128  # the decoder's levels run from 0, a sure zero, to 255, a sure one
CLEAN_BIT_LEVELS = 56  # fewer drown in the decoder's rounding; more saturate its 8-bit metrics

_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p)(
    ("PyCapsule_New", ctypes.pythonapi)
)


def encode(bits: Bits) -> Bits:
    """Two coded bits for each bit. The caller supplies the tail."""
    # One long integer holds the whole frame, so a delay is a shift.
    octets = np.packbits(bits).tobytes()
    frame = int.from_bytes(octets, "big")
    coded = np.empty((len(bits), 2), np.uint8)
    for column, delays in enumerate(_DELAYS):
        parity = 0
        for delay in delays:
            parity ^= frame >> delay
        packed = np.frombuffer(parity.to_bytes(len(octets), "big"), np.uint8)
        coded[:, column] = np.unpackbits(packed, count=len(bits))
    return coded.ravel()


def quantise(soft_bits: SoftBits) -> NDArray[np.uint8]:
    levels = soft_bits * np.float32(CLEAN_BIT_LEVELS)
    levels += ERASED
    return np.clip(levels, 0, 255, out=levels).astype(np.uint8)


class Viterbi:
    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        # Both states are given as zero. Left to guess the last, the decoder wastes the tail.
        self._decoder = fec.cc_decoder.make(
            8 * max_bytes, TAIL_BITS + 1, 2, list(POLYNOMIALS), 0, 0, fec.CC_TERMINATED, False
        )

    def decode(self, levels: NDArray[np.uint8], byte_count: int) -> NDArray[np.uint8]:
        """The bytes whose code, tail included, begins `levels`."""
        # The decoder takes bare pointers, so nothing else stands between a slip and a crash.
        levels = np.ascontiguousarray(levels, np.uint8)
        if not 0 < byte_count <= self._max_bytes or levels.size < 2 * (8 * byte_count + TAIL_BITS):
            raise ValueError(f"cannot decode {byte_count} bytes from {levels.size} levels")
        bits = np.empty(8 * byte_count, np.uint8)
        self._decoder.set_frame_size(len(bits))
        self._decoder.generic_work(
            _capsule(levels.ctypes.data, None, None), _capsule(bits.ctypes.data, None, None)
        )
        return np.packbits(bits)
