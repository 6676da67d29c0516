"""Block ACK within one session: which frames have arrived, and which await an outcome.

Frames are numbered as they are sent, and one that comes out of order is refused. So every number
below the highest heard has either arrived or never will, and a hole in the bitmap is a NACK.
Nothing is sent twice here: the daemon resends lost data, on a pair that it chooses afresh.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from flowgraphs.mac.interface import Packet, RejectedFrameError
from flowgraphs.mac.streaming.control import Bitmap

BITMAP_FRAMES = 1024  # several times what is ever in flight


class Sent(NamedTuple):
    number: int
    channel: int
    packet: Packet | None  # None for a control frame
    since: int  # A fault of the device's from this time on could have cost the packet.


class Session:
    def __init__(self, nonces: bytes) -> None:
        self.nonces = nonces
        self.next_number = 1
        self.unsettled: deque[Sent] = deque()
        self.bitmap = Bitmap()  # of the other station's frames
        self.has_news = True  # The bitmap holds an outcome that has not been sent yet.

    @property
    def unsettled_frames(self) -> int:
        """How far back the other station must still report holes."""
        oldest = self.unsettled[0].number if self.unsettled else self.next_number
        return min(self.next_number - oldest, BITMAP_FRAMES)

    def take_number(self, channel: int, packet: Packet | None = None, since: int = 0) -> int:
        self.unsettled.append(Sent(self.next_number, channel, packet, since))
        self.next_number += 1
        return self.next_number - 1

    def arrive(self, number: int, is_packet: bool, kept: bool = True) -> None:
        highest, holes = self.bitmap
        if number <= highest:
            raise RejectedFrameError("replayed")
        step = min(number - highest, BITMAP_FRAMES)
        holes = holes << step | (1 << step) - 2 | (not kept)
        self.bitmap = Bitmap(number, holes & (1 << BITMAP_FRAMES) - 1)
        self.has_news |= is_packet or step > 1

    def keep_last(self, frames: int) -> None:
        """The sender has its outcomes for everything further back."""
        highest, holes = self.bitmap
        self.bitmap = Bitmap(highest, holes & (2 << min(frames, BITMAP_FRAMES)) - 1)

    def settle(self, report: Bitmap) -> Iterator[tuple[Sent, bool]]:
        """Each frame that the other station's bitmap covers, and whether it arrived."""
        while self.unsettled and (back := report.highest - self.unsettled[0].number) >= 0:
            sent = self.unsettled.popleft()
            is_remembered = self.next_number - sent.number <= BITMAP_FRAMES
            yield sent, is_remembered and not report.holes >> back & 1
