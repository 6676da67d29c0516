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

_MCS_BY_CODE = tuple(MCS_BY_NAME.values())
_CODES = {mcs.name: code for code, mcs in enumerate(_MCS_BY_CODE)}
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
