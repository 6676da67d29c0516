"""Selective-repeat ARQ, the sender's half: queue datagrams, segment them, and resend what is lost.

Every datagram offered is at all times exactly one of queued, delivered and dropped.

Nothing is sent past `max_age_s`. In an overload every datagram would reach the queue's head just
short of that age, and expire half sent, so the air would carry little but useless pieces. So once
datagrams expire in the queue, only those with half of their time left are taken from it.
"""

import math
from collections import Counter, deque
from dataclasses import dataclass

from controller.traffic.queues import Datagram, Fifo, Queue
from controller.traffic.segments import MAX_SPAN, PIECE_HEADER_BYTES, SEGMENT_ROOM, Piece, Segment
from radio_adapters.radio import Result

MAX_QUEUED_BYTES = 16 << 20  # whatever the count of datagrams
# Kept back from a packet's life, for the far host to decode it and pass it on.
HANDOVER_S, MAX_HANDOVER_SHARE = 0.05, 0.1


@dataclass(slots=True)
class _Pending:
    """A segment that is neither acknowledged nor given up."""

    born_s: float  # when its oldest datagram arrived
    pieces: tuple[Piece, ...]
    datagrams: list[Datagram]
    nacks: int = 0


class ArqSender:
    def __init__(
        self,
        stream: int,
        capacity: int,
        max_tries: int,
        max_age_s: float,
        queue: Queue | None = None,
    ) -> None:
        self.offered = self.delivered = self.queued = 0
        self.dropped: Counter[str] = Counter()
        self._stream = stream
        self._capacity, self._max_tries, self._max_age_s = capacity, max_tries, max_age_s
        self._handover_s = min(HANDOVER_S, MAX_HANDOVER_SHARE * max_age_s)
        self._queue = Fifo() if queue is None else queue
        self._split: Datagram | None = None  # partly sent; the rest starts the next segment
        self._overloaded_until_s = -math.inf
        self._pending: dict[int, _Pending] = {}  # by number, lowest first
        self._to_resend: deque[int] = deque()
        self._next_number = 0
        self._highest_acked = -1
        self._hole: int | None = None  # a segment given up, which the far end may be waiting for

    def offer(self, data: bytes, now_s: float) -> None:
        queue = self._queue
        while self.queued >= self._capacity or queue.size_bytes + len(data) > MAX_QUEUED_BYTES:
            if not queue.make_room(self._drop):
                self.refuse(1, "full")
                return
        self.offered += 1
        self.queued += 1
        queue.push(Datagram(data, now_s))

    def refuse(self, count: int, cause: str) -> None:
        """Count datagrams that were dropped before they reached the queue."""
        self.offered += count
        self.dropped[cause] += count

    def next_segment(self, now_s: float) -> Segment | None:
        """One to send again, or else a new one. Each must be settled before it comes up again."""
        while self._to_resend:
            number = self._to_resend.popleft()
            if (resent := self._pending[number]).born_s >= now_s - self._max_age_s:
                return self._segment(number, resent.pieces)
            self._give_up(number, "age")
        number = self._next_number
        if number - self._floor() >= MAX_SPAN or not (pending := self._fill_segment(now_s)):
            return None
        self._pending[number] = pending
        self._next_number += 1
        return self._segment(number, pending.pieces)

    def empty_segment(self) -> Segment:
        """For a probe or a poll. It carries only the floor."""
        return self._segment(self._next_number, ())

    @property
    def holds_up_far_end(self) -> bool:
        """Whether data waits in its reorder buffer for a segment that will never come."""
        return self._hole is not None and self._hole < min(self._floor(), self._highest_acked)

    @property
    def waiting_bytes(self) -> int:
        """Of the datagrams that have not been sent at all."""
        return self._queue.size_bytes

    def expires_s(self, number: int) -> float:
        """When this segment must have left the air."""
        return self._pending[number].born_s + self._max_age_s - self._handover_s

    def nacks(self, number: int) -> int:
        return self._pending[number].nacks

    def settle(self, number: int, result: Result) -> list[Datagram]:
        """Take a segment's outcome, and return the datagrams that it completes."""
        pending = self._pending[number]
        if result != "ack":
            pending.nacks += result == "nack"  # A fault does not count as a try.
            if pending.nacks < self._max_tries:
                self._to_resend.append(number)
            else:
                self._give_up(number, "tries")
            return []
        del self._pending[number]
        if number > self._highest_acked:
            self._highest_acked = number
        completed = []
        for datagram in pending.datagrams:
            datagram.unacked_pieces -= 1
            if not (datagram.settled or datagram.unacked_pieces or datagram is self._split):
                datagram.settled = True
                completed.append(datagram)
        self.delivered += len(completed)
        self.queued -= len(completed)
        return completed

    def settle_expired(self, number: int, now_s: float) -> None:
        """The radio could not send this segment in time, which is a sign of overload too."""
        self._overloaded_until_s = now_s + self._max_age_s
        self._give_up(number, "age")

    def expire(self, now_s: float) -> None:
        """Drop what is too old to send, without waiting for its turn."""
        oldest_s = now_s - self._max_age_s
        for number in [n for n in self._to_resend if self._pending[n].born_s < oldest_s]:
            self._to_resend.remove(number)
            self._give_up(number, "age")
        self._expire_split(now_s)
        for datagram in self._queue.pop_older(self._oldest_to_dequeue_s(now_s)):
            self._drop_expired(datagram, now_s)

    def _floor(self) -> int:
        """The lowest segment number that may still be sent."""
        return next(iter(self._pending), self._next_number)

    def _segment(self, number: int, pieces: tuple[Piece, ...]) -> Segment:
        floor = self._floor()
        if self._hole is not None and self._hole < floor:  # This tells the far end to skip it.
            self._hole = None
        return Segment(self._stream, number, floor, pieces)

    def _fill_segment(self, now_s: float) -> _Pending | None:
        """Take from the queue until a segment is full, splitting the datagram that overflows it."""
        self._expire_split(now_s)
        pieces, datagrams, born_s = [], [], math.inf
        room = SEGMENT_ROOM - PIECE_HEADER_BYTES
        while room > 0 and (datagram := self._split or self._dequeue(now_s)):
            start = datagram.segmented_bytes
            data = datagram.data[start : start + room]
            datagram.segmented_bytes += len(data)
            datagram.unacked_pieces += 1
            last = datagram.segmented_bytes == len(datagram.data)
            self._split = None if last else datagram
            pieces.append((start == 0, last, data))
            datagrams.append(datagram)
            if datagram.arrived_s < born_s:
                born_s = datagram.arrived_s
            room -= PIECE_HEADER_BYTES + len(data)
        return _Pending(born_s, tuple(pieces), datagrams) if pieces else None

    def _dequeue(self, now_s: float) -> Datagram | None:
        while datagram := self._queue.pop(now_s, self._drop):
            if datagram.arrived_s >= self._oldest_to_dequeue_s(now_s):
                return datagram
            self._drop_expired(datagram, now_s)
        return None

    def _oldest_to_dequeue_s(self, now_s: float) -> float:
        overloaded = now_s < self._overloaded_until_s
        return now_s - (self._max_age_s / 2 if overloaded else self._max_age_s)

    def _drop_expired(self, datagram: Datagram, now_s: float) -> None:
        self._overloaded_until_s = now_s + self._max_age_s
        self._drop(datagram, "age")

    def _expire_split(self, now_s: float) -> None:
        datagram = self._split
        if datagram and datagram.arrived_s < now_s - self._max_age_s:
            self._drop_expired(datagram, now_s)

    def _give_up(self, number: int, cause: str) -> None:
        self._hole = number if self._hole is None else min(self._hole, number)
        for datagram in self._pending.pop(number).datagrams:
            self._drop(datagram, cause)

    def _drop(self, datagram: Datagram, cause: str) -> None:
        if not datagram.settled:
            datagram.settled = True
            self.queued -= 1
            self.dropped[cause] += 1
        if datagram is self._split:
            self._split = None
