"""Counts that reach about as far back as each channel's last change.

Counts fade instead of sliding out. A channel's *memory* is the number of the link's outcomes over
which its counts fall to 1/e, and it grows while the channel holds still. So a steady channel is
probed ever more seldom, and one that has just changed is probed soon, in case it changes back.

Two CUSUM tests, one for a rise and one for a fall, weigh each outcome against its pair's counts.
The rates of a channel share one signal, so an alarm drops the counts of the whole channel.
"""

import math
from itertools import pairwise

from controller.policies.graph import rate_groups
from controller.policies.options import Options
from controller.policies.window import Window, check_link_time

# In place of log n + 3 log log n, which guards evidence that is kept for ever. Fading brings every
# pair up for trial again, so a bound may often be wrong.
RECENT_BUDGET = 1.5

MIN_MEMORY_PACKETS = 40  # enough to try each of a leader's neighbours a few times
MAX_MEMORY_PACKETS = 1500  # Probes cost about 1% by then, and more would only delay good news.
MEMORY_PER_PACKET = 0.17
# No outcome tells of a change during a pause, so a long one cuts the memory.
IDLE_S, IDLE_MEMORY_PACKETS = 10.0, 200
ROUND_PACKETS = 16  # Counts fade once in a *round*, which is about a narrow link's round trip.
NEGLIGIBLE = 0.02  # of a packet, or of a pair's NACKs: one old ACK must not lead a dead link

CHANGE_ODDS = 10.0  # The tests look for this factor in the odds of an ACK, as from 0.9 to 0.5.
ALARM_RATIO = 10_000.0  # of likelihoods: five NACKs on a clean pair, and seldom reached by chance
STEP_DOWN_ACKS = 4


class FadingWindow(Window):
    """Counts that its owner fades."""

    advance = staticmethod(check_link_time)

    @property
    def packets(self) -> int:
        return round(sum(self.sent))

    def fade(self, pairs: range, factor: float) -> None:
        sent, acked = self.sent, self.acked
        for pair in pairs:
            if sent[pair]:
                acks, nacks = acked[pair] * factor, (sent[pair] - acked[pair]) * factor
                acked[pair] = acks = acks if acks > NEGLIGIBLE and acks > NEGLIGIBLE * nacks else 0
                sent[pair] = acks + nacks if nacks > NEGLIGIBLE else acks
                self.changed.add(pair)


class RecentWindow(FadingWindow):
    fixed_budget = RECENT_BUDGET

    def __init__(self, options: Options) -> None:
        rates = self._rates = len(options.rates_mbps)
        super().__init__(options.channels * rates)
        self._steps_down = {
            rate: rate - below
            for group in rate_groups(rates, options.modes)
            for below, rate in pairwise(group)
        }
        self._pairs = [range(first, first + rates) for first in range(0, len(self.sent), rates)]
        self._memory_packets = [float(MIN_MEMORY_PACKETS)] * options.channels
        self._rise = [1.0] * len(self.sent)  # the likelihood ratio of a change, by pair
        self._fall = [1.0] * len(self.sent)
        self._outcomes, self._faded_s = 0, math.inf

    def add(self, pair: int, acked: bool, now: float) -> None:
        if self._shows_change(pair, acked):
            self._restart(pair, acked)
        self._count(pair, acked, 1)
        self._outcomes += 1
        if self._outcomes % ROUND_PACKETS == 0:
            is_idle, self._faded_s = now - self._faded_s > IDLE_S, now
            most = IDLE_MEMORY_PACKETS if is_idle else MAX_MEMORY_PACKETS
            for channel, memory in enumerate(self._memory_packets):
                self.fade(self._pairs[channel], math.exp(-ROUND_PACKETS / memory))
                memory += MEMORY_PER_PACKET * ROUND_PACKETS
                self._memory_packets[channel] = min(memory, most)

    def lose(self, channel: int) -> None:
        """The most robust MCS has failed there, and so would every rate."""
        if any(self.acked[pair] for pair in self._pairs[channel]):
            self._forget(channel)
        for pair in self._pairs[channel]:
            self._count(pair, False, 1)

    def _shows_change(self, pair: int, acked: bool) -> bool:
        """Weigh an outcome under odds CHANGE_ODDS times higher, and lower, against the counts."""
        ack = (self.acked[pair] + 0.5) / (self.sent[pair] + 1.0)  # never quite 0 or 1
        rise = self._rise[pair] * (CHANGE_ODDS if acked else 1.0) / (1 - ack + ack * CHANGE_ODDS)
        fall = self._fall[pair] * (1.0 if acked else CHANGE_ODDS) / (ack + (1 - ack) * CHANGE_ODDS)
        self._rise[pair] = rise if rise > 1.0 else 1.0
        self._fall[pair] = fall if fall > 1.0 else 1.0
        return rise > ALARM_RATIO or fall > ALARM_RATIO

    def _restart(self, pair: int, acked: bool) -> None:
        if self.success(pair) == acked:  # No change: a long run of like outcomes also trips a test.
            self._rise[pair] = self._fall[pair] = 1.0
            return
        channel, rate = divmod(pair, self._rates)
        self._forget(channel)
        # The failed pair's past implies that the rate below it worked. With no counts at all, the
        # lead would fall to the lowest rate, and each step back up takes a round trip.
        if not acked and rate in self._steps_down:
            self._count(pair - self._steps_down[rate], True, STEP_DOWN_ACKS)

    def _forget(self, channel: int) -> None:
        self._memory_packets[channel] = MIN_MEMORY_PACKETS
        self.fade(self._pairs[channel], 0.0)
        for pair in self._pairs[channel]:
            self._rise[pair] = self._fall[pair] = 1.0
