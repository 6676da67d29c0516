"""A payload's bytes as the encoder sees them: with a CRC-32, a tail and padding, and scrambled."""

import zlib

import numpy as np

from flowgraphs.ofdm.arrays import Octets
from flowgraphs.ofdm.kernels.coding import TAIL_BITS
from flowgraphs.ofdm.scrambler import scramble

CRC_BYTES = 4


def pack_payload(payload: bytes, seq: int, bit_count: int) -> Octets:
    """Padded to at least `bit_count` bits."""
    checked = b"".join([payload, _crc(payload)])
    octets = scramble(np.frombuffer(checked.ljust(bit_count // 8 + 1, b"\0"), np.uint8), seq)
    octets[len(checked)] &= 0xFF >> TAIL_BITS
    return octets


def unpack_payload(decoded: Octets, seq: int) -> bytes | None:
    checked = scramble(decoded, seq).tobytes()
    payload, crc = checked[:-CRC_BYTES], checked[-CRC_BYTES:]
    return payload if crc == _crc(payload) else None


def _crc(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(CRC_BYTES, "little")
