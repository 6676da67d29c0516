"""Recent counts while changes last, and the usual counts while they do not.

Outcomes come late, and a hop takes time, so a change is worth following only if it is still there
some dozens of packets later. A slow fade is, but an oven's burst or a fast fade is not, and then
the pair that is best on average does better than any chase.

So outcomes are counted twice: since each channel's last change, and over a long memory. After each
round of outcomes, both sets of counts forecast the round after next. The policy sees the set whose
forecasts have lately been closer.
"""

import math
from collections import deque

from controller.policies.options import Options
from controller.policies.ours.recent_window import ROUND_PACKETS, FadingWindow, RecentWindow

USUAL_MEMORY_PACKETS = 4000
# Where the usual counts serve, a few probes may all meet one burst, or all miss it. So the index
# has the paper's own wide budget there, and a pair needs more ACKs to take the lead.
RECENT_DOUBT_PACKETS, USUAL_DOUBT_PACKETS = 0.1, 2.0

# Pairs are played most while they are good. If every packet weighed the same in a round's score,
# one pair that came back would outweigh many that stayed away.
FULL_WEIGHT_PACKETS = 3
# How far the recent counts may get ahead, and fall behind. A forecast that was all wrong costs 1.
MOST_AHEAD, MOST_BEHIND = 2.0, 5.0

AWAITED_NACKS = 0.625  # what a probe counts as until its outcome comes
AWAITED_KEPT = 0.9  # at each round, since some outcomes never come


class AutoWindow(FadingWindow):
    def __init__(self, options: Options) -> None:
        self.recent = RecentWindow(options)
        super().__init__(len(self.recent.sent))
        self._usual = FadingWindow(len(self.sent))
        self._advantage = MOST_AHEAD  # of the recent counts' forecasts
        self._forecasts: deque[dict[int, tuple[float, float]]] = deque([{}, {}])  # recent, usual
        self._round: dict[int, list[bool]] = {}  # its outcomes, by pair
        self._outcomes = 0
        self._show()

    @property
    def changes_last(self) -> bool:
        return self._advantage >= 0.0

    def expect(self, pair: int) -> None:
        self.awaited[pair] += AWAITED_NACKS
        self.changed.add(pair)

    def add(self, pair: int, acked: bool, now: float) -> None:
        if self.awaited[pair]:
            self.awaited[pair] = max(self.awaited[pair] - AWAITED_NACKS, 0.0)
        self.recent.add(pair, acked, now)
        self.add_to_usual(pair, acked, now)

    def add_to_usual(self, pair: int, acked: bool, now: float) -> None:
        self._usual.add(pair, acked, now)
        self._round.setdefault(pair, []).append(acked)
        self._outcomes += 1
        if self._outcomes % ROUND_PACKETS == 0:
            self._score_round()
            self._start_round()

    def _score_round(self) -> None:
        forecasts, lasted = self._forecasts.popleft(), self.changes_last
        for pair, acks in self._round.items():
            if pair in forecasts:
                success, (recent, usual) = sum(acks) / len(acks), forecasts[pair]
                weight = min(len(acks) / FULL_WEIGHT_PACKETS, 1.0)
                self._advantage += weight * ((success - usual) ** 2 - (success - recent) ** 2)
        self._advantage = min(max(self._advantage, -MOST_BEHIND), MOST_AHEAD)
        if self.changes_last != lasted:
            self._show()

    def _start_round(self) -> None:
        recent, usual = self.recent, self._usual
        self._round.clear()
        self._forecasts.append(
            {
                pair: (recent.acked[pair] / sent, usual.acked[pair] / usual.sent[pair])
                for pair, sent in enumerate(recent.sent)
                if sent > 1.0 and usual.sent[pair]  # A single outcome makes no forecast.
            }
        )
        if self._outcomes % (step := ROUND_PACKETS**2) == 0:  # A long memory can fade seldom.
            usual.fade(range(len(self.sent)), math.exp(-step / USUAL_MEMORY_PACKETS))
        if any(self.awaited):
            self.changed.update(pair for pair, nacks in enumerate(self.awaited) if nacks)
            self.awaited = [n * AWAITED_KEPT if n > AWAITED_NACKS / 2 else 0 for n in self.awaited]

    def _show(self) -> None:
        """Share the better set's lists, so that the policy reads them and hears when they move."""
        counts = self.recent if self.changes_last else self._usual
        self.recent.changed, self._usual.changed = set(), set()
        self.sent, self.acked, counts.changed = counts.sent, counts.acked, self.changed
        self.fixed_budget = counts.fixed_budget
        self.doubt_packets = RECENT_DOUBT_PACKETS if self.changes_last else USUAL_DOUBT_PACKETS
        self.changed.update(range(len(self.sent)))
