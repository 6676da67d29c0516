"""Tells a burst of interference from a weak signal, on one channel.

A weak signal spares a slower rate, and interference does not. So after a run of NACKs, one packet
goes a rate lower. If it arrives, the signal is weak. If not, the channel is *blocked*, and the
first rate is tried until it works again. In case the signal fell further, a few of those tries are
at the lowest rate. The lowest rate itself has none slower, and is tried once more.
"""

from collections import deque
from collections.abc import Sequence
from enum import Enum, auto

FIRST_LOWEST_TRY = 6
LOWEST_TRY_SPACING = 16  # a factor: such a packet is long, and wastes the end of a burst
RARE_CHANCE = 0.001  # three NACKs on a pair that loses a tenth, and seven if it loses a third
HELD_OUTCOMES = 12  # more than a policy needs to see a change


class Finding(Enum):
    OPEN = auto()
    CHANCE = auto()  # the rate worked before the run was long enough to test
    WEAK_SIGNAL = auto()
    BURST = auto()  # and it has ended


class LossCheck:
    """`rates` rise to the one that failed, whose usual `success` is given. `nacks` make a run.

    Where bursts are the usual cause, `presume_burst` leaves out the packet at the next rate down.
    """

    def __init__(
        self,
        channel: int,
        rates: Sequence[int],
        success: float,
        nacks: int,
        now: float,
        presume_burst: bool,
    ) -> None:
        self.channel = channel
        self.rate = self.next_rate = rates[-1]
        self.started_s = now
        self.blocked = False
        self.slower_works = False
        self.held: deque[tuple[int, bool]] = deque(maxlen=HELD_OUTCOMES)  # (rate, acked)
        self._rates = rates
        self._nacks = nacks
        self._blocked_nacks = nacks if presume_burst else nacks + 1
        self._tries = 0
        self._lowest_try = FIRST_LOWEST_TRY
        self._usual_loss = 1 - success
        self._run_chance = 1.0

    @property
    def beyond_chance(self) -> bool:
        """Whether the NACKs so far are too many for the pair's usual loss to explain."""
        return self._run_chance < RARE_CHANCE

    def take(self, rate: int, acked: bool, tries_lowest: bool) -> Finding:
        self.held.append((rate, acked))
        self._tries += 1
        if not acked:
            self._run_chance *= self._usual_loss
        slower = rate != self.rate
        if not self.blocked:
            if acked:
                return Finding.WEAK_SIGNAL if slower else Finding.CHANCE
            self.blocked = self._tries >= self._blocked_nacks
        elif acked and not slower:
            return Finding.BURST
        elif self.slower_works:
            return Finding.WEAK_SIGNAL
        self.slower_works = acked  # or the burst has just ended, which the next try will show
        self.next_rate = self._next_rate(tries_lowest and not acked)
        return Finding.OPEN

    def _next_rate(self, tries_lowest: bool) -> int:
        if not self.blocked and self._tries >= self._nacks:
            return self._rates[-2:][0]
        if self.blocked and tries_lowest and self._tries >= self._lowest_try:
            self._lowest_try *= LOWEST_TRY_SPACING
            return self._rates[0]
        return self.rate
