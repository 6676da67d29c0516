"""A frame's header: MCS, length and sequence number under a CRC-16, in BPSK.

Its 108 coded bits fill 144 carriers or more, so a third of them at least go twice. That and its
shortness keep it well ahead of the most robust payload. The CRC is inverted if another frame
follows in the same burst.
"""

import binascii
import struct
from typing import NamedTuple

import numpy as np

from flowgraphs.ofdm.arrays import Octets
from radio_adapters.mcs import MCS_BY_NAME, Mcs
from radio_adapters.plan import MAX_PACKET_BYTES

MAX_FRAME_BYTES = MAX_PACKET_BYTES + 96  # room for a link header
SEQ_MODULUS = 2**16

# Released stations read these numbers from the air, so none may change.
_CODES = {
    "bpsk-1/2": 0,
    "bpsk-2/3": 1,
    "bpsk-3/4": 2,
    "bpsk-5/6": 3,
    "qpsk-1/2": 4,
    "qpsk-2/3": 5,
    "qpsk-3/4": 6,
    "qpsk-5/6": 7,
    "16qam-1/2": 8,
    "16qam-2/3": 9,
    "16qam-3/4": 10,
    "16qam-5/6": 11,
    "64qam-1/2": 12,
    "64qam-2/3": 13,
    "64qam-3/4": 14,
    "64qam-5/6": 15,
}
_MCS_BY_CODE = {code: MCS_BY_NAME[name] for name, code in _CODES.items()}
_LENGTH_BITS = 12
_FIELDS = struct.Struct(">HH")  # MCS and length; sequence number


class Header(NamedTuple):
    mcs: Mcs
    payload_bytes: int
    seq: int
    more: bool  # another frame follows


def pack_header(header: Header) -> Octets:
    """With a last byte of zeros, for the code's tail."""
    mcs_and_length = _CODES[header.mcs.name] << _LENGTH_BITS | header.payload_bytes
    fields = _FIELDS.pack(mcs_and_length, header.seq)
    return np.frombuffer(bytearray(fields + _crc(fields, header.more) + b"\0"), np.uint8)


def unpack_header(decoded: Octets) -> Header | None:
    octets = decoded.tobytes()
    fields, crc = octets[: _FIELDS.size], octets[_FIELDS.size :]
    mcs_and_length, seq = _FIELDS.unpack(fields)
    mcs_code, payload_bytes = divmod(mcs_and_length, 2**_LENGTH_BITS)
    more = crc != _crc(fields, more=False)
    if crc != _crc(fields, more) or payload_bytes > MAX_FRAME_BYTES:
        return None
    return Header(_MCS_BY_CODE[mcs_code], payload_bytes, seq, more)


def _crc(fields: bytes, more: bool) -> bytes:
    return (binascii.crc_hqx(fields, 0xFFFF) ^ 0xFFFF * more).to_bytes(2, "big")
