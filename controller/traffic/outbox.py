"""The sending half of delivery: queue datagrams, cut them into segments, and try each again.

Every datagram offered is at all times exactly one of queued, delivered and dropped.
"""

from collections import Counter, deque
from dataclasses import dataclass, field

from controller.traffic.segments import PIECE_HEADER_BYTES, SEGMENT_ROOM, Piece, Segment
from radio_adapters.radio import Result

MAX_QUEUED_BYTES = 16 << 20  # whatever the count of datagrams
MAX_SPAN = 4096  # of segment numbers in play, which bounds what the far end must hold


@dataclass(eq=False, slots=True)
class _Datagram:
    data: bytes
    arrived_s: float
    cut_bytes: int = 0
    unacked_pieces: int = 0
    open: bool = True  # neither delivered nor dropped


@dataclass(slots=True)
class _Pending:
    born_s: float  # when its oldest datagram arrived
    pieces: list[Piece] = field(default_factory=list)
    datagrams: list[_Datagram] = field(default_factory=list)
    tries: int = 0


class Outbox:
    def __init__(self, stream: int, capacity: int, max_tries: int, max_age_s: float) -> None:
        self.offered = self.delivered = self.queued = 0
        self.dropped: Counter[str] = Counter()
        self._stream = stream
        self._capacity, self._max_tries, self._max_age_s = capacity, max_tries, max_age_s
        self._uncut: deque[_Datagram] = deque()
        self._uncut_bytes = 0
        self._pending: dict[int, _Pending] = {}  # by number, lowest first
        self._to_resend: deque[int] = deque()
        self._next_number = 0

    def offer(self, data: bytes, now_s: float) -> None:
        if self.queued >= self._capacity or self._uncut_bytes + len(data) > MAX_QUEUED_BYTES:
            self.refuse(1, "full")
            return
        self.offered += 1
        self.queued += 1
        self._uncut.append(_Datagram(data, now_s))
        self._uncut_bytes += len(data)

    def refuse(self, count: int, cause: str) -> None:
        self.offered += count
        self.dropped[cause] += count

    def next_segment(self, now_s: float) -> Segment | None:
        """One to send again, or else a new one. Each must be settled before it comes up again."""
        self.expire(now_s)
        if self._to_resend:
            return self._segment(self._to_resend.popleft())
        if not self._uncut or self._next_number - self._floor() >= MAX_SPAN:
            return None
        self._pending[self._next_number] = self._cut()
        self._next_number += 1
        return self._segment(self._next_number - 1)

    def probe(self) -> Segment:
        return Segment(self._stream, self._next_number, self._floor(), ())

    def settle(self, number: int, result: Result, now_s: float) -> list[float]:
        """Take a segment's outcome, and return the delay of each datagram that it completes."""
        pending = self._pending[number]
        if result != "ack":
            pending.tries += result == "nack"  # A fault was no try.
            if pending.tries < self._max_tries:
                self._to_resend.append(number)
            else:
                self._give_up(number, "tries")
            return []
        del self._pending[number]
        delays_s = []
        for datagram in pending.datagrams:
            datagram.unacked_pieces -= 1
            if (
                datagram.open
                and not datagram.unacked_pieces
                and datagram.cut_bytes == len(datagram.data)
            ):
                self._close(datagram)
                self.delivered += 1
                delays_s.append(now_s - datagram.arrived_s)
        return delays_s

    def expire(self, now_s: float) -> None:
        oldest_s = now_s - self._max_age_s
        for number in [n for n in self._to_resend if self._pending[n].born_s < oldest_s]:
            self._to_resend.remove(number)
            self._give_up(number, "age")
        while self._uncut and (self._uncut[0].arrived_s < oldest_s or not self._uncut[0].open):
            self._drop(self._pop_uncut(), "age")

    def _floor(self) -> int:
        return next(iter(self._pending), self._next_number)

    def _segment(self, number: int) -> Segment:
        return Segment(self._stream, number, self._floor(), tuple(self._pending[number].pieces))

    def _cut(self) -> _Pending:
        pending, room = _Pending(self._uncut[0].arrived_s), SEGMENT_ROOM
        while self._uncut and room > PIECE_HEADER_BYTES:
            datagram = self._uncut[0]
            start = datagram.cut_bytes
            data = datagram.data[start : start + room - PIECE_HEADER_BYTES]
            datagram.cut_bytes += len(data)
            datagram.unacked_pieces += 1
            last = datagram.cut_bytes == len(datagram.data)
            pending.pieces.append(Piece(start == 0, last, data))
            pending.datagrams.append(datagram)
            room -= PIECE_HEADER_BYTES + len(data)
            if last:
                self._pop_uncut()
        return pending

    def _pop_uncut(self) -> _Datagram:
        self._uncut_bytes -= len(self._uncut[0].data)
        return self._uncut.popleft()

    def _give_up(self, number: int, cause: str) -> None:
        for datagram in self._pending.pop(number).datagrams:
            self._drop(datagram, cause)

    def _drop(self, datagram: _Datagram, cause: str) -> None:
        if datagram.open:
            self._close(datagram)
            self.dropped[cause] += 1

    def _close(self, datagram: _Datagram) -> None:
        datagram.open = False
        self.queued -= 1
