"""Tells a burst of interference from a weak signal, on one channel.

A weak signal spares a slower rate, and interference does not. So after a run of NACKs, one packet
goes two rates lower. If it arrives, the signal is weak. If not, the channel is *blocked*, and the
first rate is tried until it works again. In case the signal fell by more than two rates, a few of
those tries are at the lowest. The lowest rate itself has none slower, and is tried once more.
"""

from collections import deque
from collections.abc import Sequence
from enum import Enum, auto

RATES_LOWER = 2  # The next rate down may fail for the same weak signal.
FIRST_LOWEST_TRY = 6
LOWEST_TRY_SPACING = 16  # a factor: such a packet is long, and wastes the end of a burst
HELD_OUTCOMES = 12  # more than a policy needs to see a change


class Finding(Enum):
    OPEN = auto()
    CHANCE = auto()  # the rate worked before the run was long enough to test
    WEAK_SIGNAL = auto()
    BURST = auto()  # and it has ended


class LossCheck:
    """`ladder` is the rates up to the one that failed. `nacks` of them make a run."""

    def __init__(self, channel: int, ladder: Sequence[int], nacks: int, now: float) -> None:
        self.channel = channel
        self.rate = self.next_rate = ladder[-1]
        self.started_s = now
        self.blocked = False
        self.held: deque[tuple[int, bool]] = deque(maxlen=HELD_OUTCOMES)  # (rate, acked)
        self._ladder = ladder
        self._nacks = nacks
        self._tries = 0
        self._lowest_try = FIRST_LOWEST_TRY
        self.slower_works = False

    def take(self, rate: int, acked: bool, tries_lowest: bool) -> Finding:
        self.held.append((rate, acked))
        self._tries += 1
        slower = rate != self.rate
        if not self.blocked:
            if acked:
                return Finding.WEAK_SIGNAL if slower else Finding.CHANCE
            self.blocked = self._tries > self._nacks
        elif acked and not slower:
            return Finding.BURST
        elif self.slower_works:
            return Finding.WEAK_SIGNAL
        self.slower_works = acked  # or the burst has just ended, which the next try will show
        self.next_rate = self._next_rate(tries_lowest and not acked)
        return Finding.OPEN

    def _next_rate(self, tries_lowest: bool) -> int:
        if not self.blocked and self._tries >= self._nacks:
            return self._ladder[-1 - RATES_LOWER :][0]
        if self.blocked and tries_lowest and self._tries >= self._lowest_try:
            self._lowest_try *= LOWEST_TRY_SPACING
            return self._ladder[0]
        return self.rate
