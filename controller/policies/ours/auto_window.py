"""Recent counts while changes last, and the usual counts while they do not.

Outcomes come late, and a hop takes time, so a change is worth following only if it is still there
some dozens of packets later. A slow fade is, but an oven's burst or a fast fade is not, and then
the pair that is best on average does better than any chase.

So outcomes are counted twice: since each channel's last change, and over a long memory. After each
*round* of outcomes, both sets of counts forecast the round after next. The policy sees the set
whose forecasts have lately been closer.
"""

import math
from collections import Counter, deque

from controller.policies.options import Options
from controller.policies.ours.recent_window import FadingWindow, RecentWindow

USUAL_MEMORY_PACKETS = 8000
ROUND_PACKETS = 20  # about a streaming link's round trip and a hop
AWAITED_KEPT = 0.9  # of the awaited probes, at each round: some outcomes never come
LEAST_PACKETS = 1.3  # Recent counts that hold a single outcome make no forecast.
# Pairs are played most while they are good. If every packet weighed the same, a pair that came
# back would outweigh many that stayed away.
FULL_WEIGHT_PACKETS = 5
# How far the recent counts may get ahead, and behind, in squared errors of the chance of success.
MOST_AHEAD, MOST_BEHIND = 2.0, 3.0

# One lucky probe must not take the lead: a leader is ranked as if it had so many more NACKs. The
# usual counts need more, since between two bursts every probe is lucky.
RECENT_DOUBT_PACKETS, USUAL_DOUBT_PACKETS = 0.18, 2.4


class AutoWindow(FadingWindow):
    def __init__(self, options: Options) -> None:
        self._recent = RecentWindow(options)
        super().__init__(len(self._recent.sent))
        self._usual = FadingWindow(len(self.sent))
        self._advantage = MOST_AHEAD  # of the recent counts
        self._forecasts: deque[dict[int, tuple[float, float]]] = deque([{}, {}])
        self._round: list[tuple[int, bool]] = []
        self._show()

    @property
    def changes_last(self) -> bool:
        return self._advantage >= 0.0

    def expect(self, pair: int) -> None:
        self.awaited[pair] += 1
        self.changed.add(pair)

    def add(self, pair: int, acked: bool, now: float) -> None:
        if self.awaited[pair]:
            self.awaited[pair] = max(self.awaited[pair] - 1.0, 0.0)
        self._recent.add(pair, acked, now)
        self.add_to_usual(pair, acked, now)

    def add_to_usual(self, pair: int, acked: bool, now: float) -> None:
        self._usual.add(pair, acked, now)
        self._round.append((pair, acked))
        if len(self._round) == ROUND_PACKETS:
            self._end_round()

    def _end_round(self) -> None:
        recent, usual, lasted = self._recent, self._usual, self.changes_last
        self._score(self._forecasts.popleft())
        self._round.clear()
        self._forecasts.append(
            {
                pair: (recent.acked[pair] / sent, usual.acked[pair] / usual.sent[pair])
                for pair, sent in enumerate(recent.sent)
                if sent > LEAST_PACKETS and usual.sent[pair]
            }
        )
        usual.fade(range(len(self.sent)), math.exp(-ROUND_PACKETS / USUAL_MEMORY_PACKETS))
        if self.changes_last != lasted:
            self._show()
        for pair, count in enumerate(self.awaited):
            if count:
                self.awaited[pair] = count * AWAITED_KEPT if count > 0.5 else 0.0
                self.changed.add(pair)

    def _score(self, forecasts: dict[int, tuple[float, float]]) -> None:
        outcomes = Counter(self._round)
        for pair in forecasts.keys() & {pair for pair, _ in outcomes}:
            sent = outcomes[pair, True] + outcomes[pair, False]
            success, (recent, usual) = outcomes[pair, True] / sent, forecasts[pair]
            weight = min(sent / FULL_WEIGHT_PACKETS, 1.0)
            self._advantage += weight * ((success - usual) ** 2 - (success - recent) ** 2)
        self._advantage = min(max(self._advantage, -MOST_BEHIND), MOST_AHEAD)

    def _show(self) -> None:
        """Share the better set's lists, so that the policy reads them and hears when they move."""
        counts = self._recent if self.changes_last else self._usual
        self._recent.changed, self._usual.changed = set(), set()
        self.sent, self.acked, counts.changed = counts.sent, counts.acked, self.changed
        self.doubt_packets = RECENT_DOUBT_PACKETS if self.changes_last else USUAL_DOUBT_PACKETS
        self.changed.update(range(len(self.sent)))
