"""The envelope of every streaming frame: kind, link, session, number, body and tag.

A frame is signed together with a context that is not sent: a digest of the plan, and then as many
of the session's two nonces as both sides know. So it means nothing in any other session.

Where both stations can, frame numbers wrap, so that a header never outgrows its plan. The count of
wraps then joins the context, so that a frame from before a wrap means nothing after it.
"""

import hashlib
import struct
import zlib
from enum import IntEnum

from flowgraphs.mac.interface import RejectedFrameError
from flowgraphs.mac.signer import Signer
from flowgraphs.mac.streaming import varint
from radio_adapters.spec import RadioSpec
from radio_adapters.turns import KEYED_TAG_BYTES, OPEN_TAG_BYTES

NONCE_BYTES = 8
WRAP = 1 << 28  # what four bytes hold
_MARK, _FROM_RESPONDER, _KIND_BITS = 0x20, 0x04, 0x03  # A stop-and-wait frame begins with 0x01.
_HEADER = struct.Struct(">BHB")  # mark, sender and kind; link; a hint of the context


class Kind(IntEnum):
    CALL = 0
    ANSWER = 1
    CONTROL = 2
    PACKET = 3


class Framer:
    def __init__(self, spec: RadioSpec, key: bytes | None) -> None:
        self._link_id = spec.link_id
        self._signer = Signer(key or b"", KEYED_TAG_BYTES if key else OPEN_TAG_BYTES)
        self._own = _MARK | _FROM_RESPONDER * (spec.role == "responder")
        self._peer = self._own if spec.role == "bench" else self._own ^ _FROM_RESPONDER
        # Frames name channels by number, so stations whose plans differ must not meet.
        hertz = [round(channel.freq_hz) for channel in spec.plan.channels]
        self._plan = hashlib.sha256(varint.pack(round(spec.plan.bandwidth_hz), *hertz)).digest()

    def header_bytes(self, first: int, last: int, wraps: bool) -> int:
        """The longest header among the frames with these numbers."""
        if wraps:
            last = min(last - first + first % WRAP, WRAP - 1)
        return _HEADER.size + len(varint.pack(last))

    def pack(
        self, kind: Kind, nonces: bytes, number: int, body: bytes, wraps: bool = False
    ) -> bytes:
        laps, number = divmod(number, WRAP) if wraps else (0, number)
        context = self._context(nonces, laps)
        header = _HEADER.pack(self._own | kind, self._link_id, _hint(context))
        return self._signer.sign(header + varint.pack(number) + body, context)

    def kind_of(self, data: bytes) -> Kind:
        """Refuses a frame that does not claim to be the other station's."""
        if len(data) > _HEADER.size:
            first, link_id, _ = _HEADER.unpack_from(data)
            if link_id == self._link_id and first & ~_KIND_BITS == self._peer:
                return Kind(first & _KIND_BITS)
            if link_id == self._link_id and first & ~_KIND_BITS == self._own:
                raise RejectedFrameError("echoed")
        raise RejectedFrameError("foreign")

    def unpack(self, data: bytes, nonces: bytes, near: int | None = None) -> tuple[int, bytes]:
        """The number and body of a frame that `kind_of` has passed.

        If numbers wrap, `near` is one that was heard lately.
        """
        laps = 0
        if near is not None and near > WRAP // 2:
            laps = max(0, (near - varint.Reader(data, _HEADER.size).number() + WRAP // 2) // WRAP)
        context = self._context(nonces, laps)
        if data[_HEADER.size - 1] != _hint(context):
            raise RejectedFrameError("stale" if nonces else "foreign")
        reader = varint.Reader(self._signer.verify(data, _HEADER.size, context), _HEADER.size)
        return laps * WRAP + reader.number(), reader.rest()

    def _context(self, nonces: bytes, laps: int) -> bytes:
        return self._plan + nonces + (varint.pack(laps) if laps else b"")


def read_mark(first: int) -> tuple[bool, Kind] | None:
    """Whether a frame with this first byte is the responder's, and its kind, if it is streaming."""
    if first & ~(_FROM_RESPONDER | _KIND_BITS) != _MARK:
        return None
    return bool(first & _FROM_RESPONDER), Kind(first & _KIND_BITS)


def _hint(context: bytes) -> int:
    """Tells another session's frame from a forged one, all but once in 256."""
    return zlib.crc32(context) & 0xFF
