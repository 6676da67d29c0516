"""The receiving half of delivery: whole datagrams, once and in order.

A missing segment is waited for until the sender's floor passes it, or for `patience_s` if the
sender says no more.
"""

from controller.traffic.outbox import MAX_SPAN
from controller.traffic.segments import Piece, Segment

MAX_DATAGRAM_BYTES = 65_535


class Inbox:
    def __init__(self, patience_s: float) -> None:
        self._patience_s = patience_s
        self._stream: int | None = None
        self._expected = 0
        self._held: dict[int, tuple[float, tuple[Piece, ...]]] = {}  # by number, as they came
        self._partial: bytes | None = None

    def accept(self, segment: Segment, now_s: float) -> list[bytes]:
        datagrams = []
        if segment.stream != self._stream:
            datagrams += self._skip_to(max(self._held, default=0))
            self._stream, self._expected, self._partial = segment.stream, segment.floor, None
        if segment.pieces and segment.number >= self._expected:
            self._held.setdefault(segment.number, (now_s, segment.pieces))
        return datagrams + self._skip_to(max(segment.floor, segment.number - MAX_SPAN))

    def expire(self, now_s: float) -> list[bytes]:
        late = [n for n, (came_s, _) in self._held.items() if now_s - came_s > self._patience_s]
        return self._skip_to(max(late, default=0))

    def _skip_to(self, floor: int) -> list[bytes]:
        """Deliver what can be, waiting for nothing below `floor`."""
        datagrams = []
        while self._expected in self._held or self._expected < floor:
            if held := self._held.pop(self._expected, None):
                datagrams += self._join(held[1])
                self._expected += 1
            else:
                self._expected, self._partial = min([floor, *self._held]), None
        return datagrams

    def _join(self, pieces: tuple[Piece, ...]) -> list[bytes]:
        datagrams = []
        for first, last, data in pieces:
            before = b"" if first else self._partial
            self._partial = None
            if before is not None and len(before) + len(data) <= MAX_DATAGRAM_BYTES:
                if last:
                    datagrams.append(before + data)
                else:
                    self._partial = before + data
        return datagrams
