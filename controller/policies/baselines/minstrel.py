"""Linux Minstrel-HT's published rules, applied to all pairs: our implementation, as a peer.

Each channel stands for one of Minstrel's groups of rates. Packets go to the best pair of the last
refresh, except for a probe now and then. There is no retry chain, since each try is a packet here.
"""

import math
from dataclasses import dataclass
from itertools import cycle

from controller.policies.base import Policy
from controller.policies.options import Options

REFRESH_S = 0.05
PROBE_S = 0.02
PROBE_PACKETS = 10  # our addition, or a link with packets longer than PROBE_S would only probe
PROBE_KINDS = ("step", "jump", "step", "jump", "step", "slow")
LEAST_SUCCESS = 0.1  # anything under it counts as nothing
MOST_SUCCESS = 0.9  # so that chance collisions do not favour a slow rate
SURE_SUCCESS = 0.95  # a slow pair above it needs no probe
COLLAPSE_ATTEMPTS, COLLAPSE_SUCCESS = 30, 0.25  # step down without waiting for the refresh
# The two-pole filter's weights for its last two outputs, in Linux's fixed point.
LAST_WEIGHT, EARLIER_WEIGHT = 5273 / 4096, -2350 / 4096


@dataclass
class Statistics:
    mbps: float
    attempts: int = 0  # since the last refresh
    acks: int = 0
    success: float | None = None
    earlier: float = 0.0

    @property
    def throughput_mbps(self) -> float:
        success = self.success or 0.0
        return self.mbps * min(success, MOST_SUCCESS) if success >= LEAST_SUCCESS else 0.0

    def refresh(self) -> None:
        if not self.attempts:
            return
        latest = self.acks / self.attempts
        last, earlier = (latest, latest) if self.success is None else (self.success, self.earlier)
        smooth = latest + LAST_WEIGHT * (last - latest) + EARLIER_WEIGHT * (earlier - latest)
        self.success, self.earlier = min(max(smooth, 0.0), 1.0), last
        self.attempts = self.acks = 0


class Minstrel(Policy):
    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._statistics = [Statistics(mbps) for mbps in self.rates_mbps * self.channels]
        self._probe_kinds = cycle(PROBE_KINDS)
        self._since_probe = 0
        self._refreshed_s = self._probed_s = -math.inf
        self._restrict(list(range(len(self._pairs))))

    @property
    def leader(self) -> tuple[int, int]:
        return self._pairs[self._best]

    @property
    def window_packets(self) -> float | None:
        return None  # Its memory is a filter's, with no count of packets.

    def _choose(self, now: float) -> int:
        if now - self._refreshed_s >= REFRESH_S:
            self._refreshed_s = now
            for statistics in self._statistics:
                statistics.refresh()
            self._best = self._best_of(self._candidates)
        self._since_probe += 1
        if now - self._probed_s >= PROBE_S and self._since_probe >= PROBE_PACKETS:
            self._probed_s, self._since_probe = now, 0
            return self._random.choice(self._worth_probing(next(self._probe_kinds)) or [self._best])
        return self._best

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        statistics = self._statistics[pair]
        statistics.attempts += 1
        statistics.acks += acked
        collapsed = statistics.acks < COLLAPSE_SUCCESS * statistics.attempts
        if pair == self._best and statistics.attempts >= COLLAPSE_ATTEMPTS and collapsed:
            self._best = self._best_of(self._no_faster() or [pair])

    def _success(self, pair: int) -> float | None:
        return self._statistics[pair].success

    def _restrict(self, pairs: list[int]) -> None:
        self._candidates = pairs
        self._next_channel = cycle(sorted({self._pairs[pair][0] for pair in pairs}))
        self._best = self._best_of(pairs)

    def _best_of(self, pairs: list[int]) -> int:
        """Where none counts for anything, the likeliest: Linux would fall back to that."""
        table = self._statistics
        return max(pairs, key=lambda p: (table[p].throughput_mbps, table[p].success or 0.0))

    def _no_faster(self) -> list[int]:
        best, table = self._best, self._statistics
        return [p for p in self._candidates if p != best and table[p].mbps <= table[best].mbps]

    def _worth_probing(self, kind: str) -> list[int]:
        """The next rate up on each channel in turn, any faster pair, or a doubtful slower one."""
        table = self._statistics
        faster = [pair for pair in self._candidates if table[pair].mbps > table[self._best].mbps]
        if kind == "slow" or not faster:
            return [pair for pair in self._no_faster() if (table[pair].success or 0) < SURE_SUCCESS]
        if kind == "jump":
            return faster
        channel = next(self._next_channel)
        on_channel = (pair for pair in faster if self._pairs[pair][0] == channel)
        return [min(on_channel, key=lambda pair: table[pair].mbps)]
