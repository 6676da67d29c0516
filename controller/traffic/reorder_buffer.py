"""ARQ, the receiver's half: a reorder buffer that gives whole datagrams, once and in order.

A missing segment is waited for until the sender's floor passes it, or for `timeout_s` if the
sender says no more. Each run of the sender is a stream of its own.
"""

from controller.traffic.segments import MAX_DATAGRAM_BYTES, MAX_SPAN, Piece, Segment
from radio_adapters.radio import Bookmark, Checkpoint

MAX_STREAMS = 4  # Earlier ones are remembered, so that a late packet of theirs is not taken as new.


class ReorderBuffer:
    def __init__(self, timeout_s: float) -> None:
        self.timeout_s = timeout_s
        self._streams: dict[int, _Stream] = {}  # the one heard from most lately is last

    def accept(self, segment: Segment, now_s: float, serial: int | None = None) -> list[bytes]:
        """`serial` is the number under which the radio keeps this packet, if it does."""
        datagrams = []
        if (stream := self._streams.pop(segment.stream, None)) is None:
            stream = _Stream(segment.floor)
            for earlier in self._streams.values():  # Their holes will never be filled.
                datagrams += earlier.flush()
            if len(self._streams) == MAX_STREAMS:
                del self._streams[next(iter(self._streams))]
        self._streams[segment.stream] = stream
        return datagrams + stream.accept(segment, now_s, serial)

    def expire(self, now_s: float) -> list[bytes]:
        oldest_s = now_s - self.timeout_s
        return [data for stream in self._streams.values() for data in stream.expire(oldest_s)]

    def checkpoint(self) -> Checkpoint:
        """What another buffer would need, to go on from here."""
        if not self._streams:
            return Checkpoint(None, None)
        number, stream = next(reversed(self._streams.items()))
        return Checkpoint(stream.needed_serial(), Bookmark(number, stream.position()))

    def resume(self, bookmark: Bookmark | None) -> None:
        """The radio's serials start afresh. A new buffer goes on from the bookmark."""
        for stream in self._streams.values():
            stream.serials.clear()
        if bookmark and not self._streams:
            number, begun = divmod(bookmark.position, 2)
            self._streams[bookmark.stream] = _Stream(number, bool(begun))


class _Stream:
    """With `begun`, all but the last piece of segment `expected` has been delivered already."""

    def __init__(self, expected: int, begun: bool = False) -> None:
        self.serials: dict[int, int] = {}  # the radio's, by segment number, as they came
        self._expected = expected
        self._held: dict[int, tuple[float, tuple[Piece, ...]]] = {}  # by number, as they came
        self._partial: bytes | None = None  # a datagram whose last piece is yet to come
        self._partial_from = expected if begun else None  # the segment with its first piece
        self._heard_s = 0.0

    def accept(self, segment: Segment, now_s: float, serial: int | None) -> list[bytes]:
        _, number, floor, pieces = segment
        if pieces and number >= self._first_unfinished():
            self._heard_s = now_s
            if serial is not None:
                self.serials.setdefault(number, serial)
            if number >= self._expected:
                self._held.setdefault(number, (now_s, pieces))
        return self._skip_to(max(floor, number - MAX_SPAN))

    def expire(self, oldest_s: float) -> list[bytes]:
        if self._heard_s < oldest_s:  # A datagram that is never finished must not fill the radio.
            self.serials.clear()
        late = [number for number, (came_s, _) in self._held.items() if came_s < oldest_s]
        return self._skip_to(max(late, default=0))

    def flush(self) -> list[bytes]:
        return self._skip_to(max(self._held, default=0))

    def position(self) -> int:
        """Twice the first unfinished segment's number, plus 1 if only its last piece is left."""
        return 2 * self._first_unfinished() + (self._partial_from is not None)

    def needed_serial(self) -> int | None:
        """The serial of the oldest packet whose data has not all been delivered."""
        return next(iter(self.serials.values()), None)

    def _first_unfinished(self) -> int:
        return self._expected if self._partial_from is None else self._partial_from

    def _skip_to(self, floor: int) -> list[bytes]:
        """Deliver what can be, waiting for nothing below `floor`."""
        datagrams = []
        while self._expected in self._held or self._expected < floor:
            if held := self._held.pop(self._expected, None):
                begun = self._partial_from == self._expected
                datagrams += self._reassemble(held[1][-1:] if begun else held[1])
                self._expected += 1
            else:
                self._expected = min([floor, *self._held])
                self._partial = self._partial_from = None
        while self.serials and (number := next(iter(self.serials))) < self._first_unfinished():
            del self.serials[number]
        return datagrams

    def _reassemble(self, pieces: tuple[Piece, ...]) -> list[bytes]:
        datagrams = []
        for first, last, data in pieces:
            before = b"" if first else self._partial
            began_in = self._expected if first else self._partial_from
            self._partial = self._partial_from = None
            if before is not None and len(before) + len(data) <= MAX_DATAGRAM_BYTES:
                if last:
                    datagrams.append(before + data)
                else:
                    self._partial, self._partial_from = before + data, began_in
        return datagrams
