"""The header: MCS, length and sequence number under a CRC-16, in three BPSK symbols.

Its 108 coded bits fill 144 carriers, so a third of them go twice. That and its shortness keep
it well ahead of the most robust payload.
"""

import binascii
import struct
from typing import NamedTuple

import numpy as np

from flowgraphs.ofdm.arrays import Carriers
from flowgraphs.ofdm.constellation import demap, map_bits
from flowgraphs.ofdm.convolutional import TAIL_BITS, Viterbi, encode, quantise
from flowgraphs.ofdm.estimator import Channel
from radio_adapters.mcs import DATA_CARRIERS, MCS_BY_NAME, Mcs
from radio_adapters.plan import MAX_PACKET_BYTES

MAX_FRAME_BYTES = MAX_PACKET_BYTES + 96  # room for a link header
SEQ_MODULUS = 2**16
HEADER_SYMBOLS = 3

_MCS_BY_CODE = tuple(MCS_BY_NAME.values())
_CODES = {mcs: code for code, mcs in enumerate(_MCS_BY_CODE)}
_LENGTH_BITS = 12
_FIELDS = struct.Struct(">HH")  # MCS and length; sequence number
_HEADER_BYTES = _FIELDS.size + 2
_CODED_BITS = 2 * (8 * _HEADER_BYTES + TAIL_BITS)
# The coded bit on each carrier. A stride of 7 puts neighbours, and repeats, far apart in the band.
_SOURCES = 7 * np.arange(HEADER_SYMBOLS * DATA_CARRIERS) % _CODED_BITS
_POINTS = map_bits(np.array([[0, 1]], np.uint8), 1)


class Header(NamedTuple):
    mcs: Mcs
    payload_bytes: int
    seq: int
    more: bool  # another frame follows in this burst; sent by inverting the CRC


def encode_header(header: Header) -> Carriers:
    mcs_and_length = _CODES[header.mcs] << _LENGTH_BITS | header.payload_bytes
    fields = _FIELDS.pack(mcs_and_length, header.seq)
    coded = encode(fields + _crc(fields, header.more) + b"\0", _CODED_BITS // 2)
    return _POINTS.take(coded.take(_SOURCES)).reshape(HEADER_SYMBOLS, -1)


def decode_header(points: Carriers, channel: Channel, viterbi: Viterbi) -> Header | None:
    soft_bits = np.bincount(_SOURCES, demap(points, channel, 1).ravel()).astype(np.float32)
    octets = viterbi.decode(quantise(soft_bits), _HEADER_BYTES).tobytes()
    fields, crc = octets[: _FIELDS.size], octets[_FIELDS.size :]
    mcs_and_length, seq = _FIELDS.unpack(fields)
    mcs_code, payload_bytes = divmod(mcs_and_length, 2**_LENGTH_BITS)
    more = crc == _crc(fields, more=True)
    if crc != _crc(fields, more) or payload_bytes > MAX_FRAME_BYTES:
        return None
    return Header(_MCS_BY_CODE[mcs_code], payload_bytes, seq, more)


def _crc(fields: bytes, more: bool) -> bytes:
    return (binascii.crc_hqx(fields, 0xFFFF) ^ 0xFFFF * more).to_bytes(2, "big")
