"""The K=7 code at rate 1/2: an encoder, and gr-fec's Viterbi decoder."""

import ctypes

import numpy as np
from gnuradio import fec
from numpy.typing import NDArray

from flowgraphs.ofdm.arrays import Bits, SoftBits

TAIL_BITS = 6
POLYNOMIALS = (109, 79)  # 133 and 171 in octal, reversed: bit n taps the input n steps back
# With a gap after each input bit, either output's taps are shifts, and the second's fill the gaps.
_SHIFTS = [
    2 * delay + output
    for output, polynomial in enumerate(POLYNOMIALS)
    for delay in range(TAIL_BITS + 1)
    if polynomial >> delay & 1
]
_WITH_GAPS = np.array([2 * int(f"{octet:b}", 4) for octet in range(256)], ">u2")

ERASED = 128  # the decoder's levels run from 0, a sure zero, to 255, a sure one
CLEAN_BIT_LEVELS = 56  # fewer drown in the decoder's rounding; more saturate its 8-bit metrics
_SCALE, _LOWEST, _MIDDLE, _HIGHEST = map(np.float32, (CLEAN_BIT_LEVELS, 0, ERASED, 255))

_capsule = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p)(
    ("PyCapsule_New", ctypes.pythonapi)
)


def encode(octets: bytes, bit_count: int) -> Bits:
    """Two coded bits for each of the first `bit_count` bits. The caller supplies the tail."""
    # One long integer holds the whole frame, so a delay is a shift.
    frame = int.from_bytes(_WITH_GAPS.take(np.frombuffer(octets, np.uint8)).tobytes(), "big")
    coded = 0
    for shift in _SHIFTS:
        coded ^= frame >> shift
    packed = np.frombuffer(coded.to_bytes(2 * len(octets), "big"), np.uint8)
    return np.unpackbits(packed, count=2 * bit_count)


def quantise(soft_bits: SoftBits) -> NDArray[np.uint8]:
    """It overwrites `soft_bits`."""
    soft_bits *= _SCALE
    soft_bits += _MIDDLE
    np.maximum(soft_bits, _LOWEST, out=soft_bits)
    np.minimum(soft_bits, _HIGHEST, out=soft_bits)
    return soft_bits.astype(np.uint8)


class Viterbi:
    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        # Both states are given as zero. Left to guess the last, the decoder wastes the tail.
        self._decoder = fec.cc_decoder.make(
            8 * max_bytes, TAIL_BITS + 1, 2, list(POLYNOMIALS), 0, 0, fec.CC_TERMINATED, False
        )
        self._levels = np.empty(2 * (8 * max_bytes + TAIL_BITS), np.uint8)
        self._bits = np.empty(8 * max_bytes, np.uint8)
        self._pointers = [_capsule(b.ctypes.data, None, None) for b in (self._levels, self._bits)]

    def decode(self, levels: NDArray[np.uint8], byte_count: int) -> NDArray[np.uint8]:
        """The bytes whose code, tail included, begins `levels`."""
        # The decoder takes bare pointers, so nothing else stands between a slip and a crash.
        needed = 2 * (8 * byte_count + TAIL_BITS)
        if not 0 < byte_count <= self._max_bytes or levels.size < needed:
            raise ValueError(f"cannot decode {byte_count} bytes from {levels.size} levels")
        self._levels[:needed] = levels[:needed]
        self._decoder.set_frame_size(8 * byte_count)
        self._decoder.generic_work(*self._pointers)
        return np.packbits(self._bits[: 8 * byte_count])
