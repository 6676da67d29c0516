"""One channel's rates in one mode, and the confidence bounds that CRS-T tests on them."""

import math
from collections.abc import Sequence

from controller.policies.kl import lower_bound_reaches, upper_bound
from controller.policies.window import Window


class RateGroup:
    """Call `refresh` when the counts of one of its pairs change."""

    def __init__(self, pairs: list[int], counts: Window, pair_rates_mbps: Sequence[float]) -> None:
        self.pairs = pairs  # from the lowest rate up
        self._counts = counts
        self._rates_mbps = pair_rates_mbps
        self._throughputs = dict.fromkeys(pairs, 0.0)
        self._neighbours = {
            pair: [pairs[k] for k in (place - 1, place + 1) if 0 <= k < len(pairs)]
            for place, pair in enumerate(pairs)
        }
        self.leader = pairs[0]
        self.proved_budget = -math.inf  # the group is settled at any budget up to this,
        self.proved_bar_mbps = math.inf  # while the global leader's lower bound clears this

    def refresh(self, pair: int) -> bool:
        """Returns whether the leader changed. The lower rate wins a tie."""
        self.proved_budget = -math.inf
        throughputs, old_leader, acked = self._throughputs, self.leader, self._counts.acked[pair]
        mbps = self._rates_mbps[pair] * (acked / self._counts.sent[pair]) if acked else 0.0
        if mbps == throughputs[pair]:
            return False
        throughputs[pair] = mbps
        self.leader = max(throughputs, key=throughputs.__getitem__)
        return self.leader != old_leader

    def least_played(self) -> list[int]:
        """Of the leader and its neighbours, those with the fewest outcomes."""
        sent, candidates = self._counts.sent, (self.leader, *self._neighbours[self.leader])
        fewest = min(map(sent.__getitem__, candidates))
        return [pair for pair in candidates if sent[pair] == fewest]

    def passes_test(self, budget: float) -> bool:
        """The paper's U: the leader's lower bound is at least its neighbours' upper bounds."""
        acked, sent, leader = self._counts.acked, self._counts.sent, self.leader
        neighbour_mbps = 0.0
        for pair in self._neighbours[leader]:
            index = self._rates_mbps[pair] * upper_bound(acked[pair], sent[pair], budget)
            if index > neighbour_mbps:
                neighbour_mbps = index
        success = neighbour_mbps / self._rates_mbps[leader]
        return lower_bound_reaches(acked[leader], sent[leader], budget, success)

    def potential_mbps(self, budget: float) -> float:
        """The most that any rate may deliver, given that none succeeds more than a lower one."""
        acked, sent = self._counts.acked, self._counts.sent
        success, potential = 1.0, 0.0
        for pair in self.pairs:
            if acked[pair] < sent[pair]:
                success = min(success, upper_bound(acked[pair], sent[pair], budget))
            if (mbps := self._rates_mbps[pair] * success) > potential:
                potential = mbps
        return potential
