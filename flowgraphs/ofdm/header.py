"""A frame's header: MCS, length and sequence number under a CRC-16, in BPSK.

Its 108 coded bits fill 144 carriers or more, so a third of them at least go twice. That and its
shortness keep it well ahead of the most robust payload. A mask on the CRC says whether another
frame follows in the same burst, and which *page* of sixteen MCS the four bits choose from.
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

# An MCS's code is its place here. Released stations read these from the air, so none may move.
_NAMES = (
    "bpsk-1/2", "bpsk-2/3", "bpsk-3/4", "bpsk-5/6",
    "qpsk-1/2", "qpsk-2/3", "qpsk-3/4", "qpsk-5/6",
    "16qam-1/2", "16qam-2/3", "16qam-3/4", "16qam-5/6",
    "64qam-1/2", "64qam-2/3", "64qam-3/4", "64qam-5/6",
    "bpsk-1/2-ldpc", "bpsk-2/3-ldpc", "bpsk-3/4-ldpc", "bpsk-5/6-ldpc",
    "qpsk-1/2-ldpc", "qpsk-2/3-ldpc", "qpsk-3/4-ldpc", "qpsk-5/6-ldpc",
    "16qam-1/2-ldpc", "16qam-2/3-ldpc", "16qam-3/4-ldpc", "16qam-5/6-ldpc",
    "64qam-1/2-ldpc", "64qam-2/3-ldpc", "64qam-3/4-ldpc", "64qam-5/6-ldpc",
    "256qam-1/2-ldpc", "256qam-2/3-ldpc", "256qam-3/4-ldpc", "256qam-5/6-ldpc",
)  # fmt: skip
_CODES = {name: code for code, name in enumerate(_NAMES)}
_PAGE_CODES = 16
_PAGE_MASKS = 0x0000, 0x5A3C, 0x36C9
_MORE_MASK = 0xFFFF
_MEANINGS = {
    mask ^ _MORE_MASK * more: (page, more)
    for page, mask in enumerate(_PAGE_MASKS)
    for more in (False, True)
}
_LENGTH_BITS = 12
_FIELDS = struct.Struct(">HH")  # MCS and length; sequence number


class Header(NamedTuple):
    mcs: Mcs
    payload_bytes: int
    seq: int
    more: bool  # another frame follows


def pack_header(header: Header) -> Octets:
    """With a last byte of zeros, for the code's tail."""
    page, code = divmod(_CODES[header.mcs.name], _PAGE_CODES)
    fields = _FIELDS.pack(code << _LENGTH_BITS | header.payload_bytes, header.seq)
    check = _crc(fields) ^ _PAGE_MASKS[page] ^ _MORE_MASK * header.more
    return np.frombuffer(bytearray(fields + check.to_bytes(2, "big") + b"\0"), np.uint8)


def unpack_header(decoded: Octets) -> Header | None:
    octets = decoded.tobytes()
    fields, check = octets[: _FIELDS.size], int.from_bytes(octets[_FIELDS.size :], "big")
    if not (meaning := _MEANINGS.get(check ^ _crc(fields))):
        return None
    (page, more), (mcs_and_length, seq) = meaning, _FIELDS.unpack(fields)
    code, payload_bytes = divmod(
        page * _PAGE_CODES << _LENGTH_BITS | mcs_and_length, 2**_LENGTH_BITS
    )
    if code >= len(_NAMES) or payload_bytes > MAX_FRAME_BYTES:
        return None
    return Header(MCS_BY_NAME[_NAMES[code]], payload_bytes, seq, more)


def _crc(fields: bytes) -> int:
    return binascii.crc_hqx(fields, 0xFFFF)
