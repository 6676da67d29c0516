"""A payload's bytes to points, and its soft bits back to bytes: a CRC-32, scrambling and a code."""

import zlib

import numpy as np

from flowgraphs.ofdm.arrays import Carriers, Levels
from flowgraphs.ofdm.header import Header
from flowgraphs.ofdm.interleaver import interleaver
from flowgraphs.ofdm.kernels.coding import TAIL_BITS, decode, encode
from flowgraphs.ofdm.kernels.ldpc import ldpc_decode, ldpc_encode
from flowgraphs.ofdm.layout import Layout
from flowgraphs.ofdm.ldpc_code import ldpc_code
from flowgraphs.ofdm.scrambler import scramble

CRC_BYTES = 4


def encode_payload(payload: bytes, header: Header, layout: Layout, rows: Carriers) -> None:
    checked, bits = b"".join([payload, _crc(payload)]), header.mcs.bits_per_carrier
    if header.mcs.ldpc:
        octets = scramble(np.frombuffer(checked, np.uint8), header.seq)
        ldpc_encode(ldpc_code(len(checked), bits, layout), octets, rows)
        return
    sources, coded_bits = interleaver(header.mcs, layout)
    padded = checked.ljust(len(rows) * coded_bits // 16 + 1, b"\0")
    octets = scramble(np.frombuffer(padded, np.uint8), header.seq)
    octets[len(checked)] &= 0xFF >> TAIL_BITS
    encode(octets, sources, coded_bits, bits, rows)


def decode_payload(levels: Levels, header: Header, layout: Layout) -> bytes | None:
    """None if it fails its CRC."""
    octets = np.empty(header.payload_bytes + CRC_BYTES, np.uint8)
    if header.mcs.ldpc:
        ldpc_decode(ldpc_code(len(octets), header.mcs.bits_per_carrier, layout), levels, octets)
    else:
        decode(levels, *interleaver(header.mcs, layout), octets)
    checked = scramble(octets, header.seq).tobytes()
    payload, crc = checked[:-CRC_BYTES], checked[-CRC_BYTES:]
    return payload if crc == _crc(payload) else None


def _crc(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(CRC_BYTES, "little")
