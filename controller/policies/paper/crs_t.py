"""CRS-T with a sliding window: Algorithm 2 of Combes and Proutiere's paper.

Throughput is taken to be unimodal in the rate on each channel (with MIMO, in each mode of it: a
*rate group*). A group's leader is its rate of highest empirical throughput. With KL-UCB's upper
bound q and the matching lower bound, a group is *settled* when

    its leader's lower bound >= the q of that leader's neighbours      (the paper's test)
    or the global leader's lower bound >= all that it may yet deliver  (for dead channels)

    first, play every pair once
    then play the least played of a leader and its neighbours,  on each unsettled group in turn
              the argmax of q over the groups' leaders         if all are settled

Bounds widen with the budget, so a group that is settled at a budget rounded up stays settled
until the budget passes that or its own counts move. Most packets therefore test one group.
"""

import math

from controller.policies.graph import complete_graph, rate_groups
from controller.policies.kl import lower_bound_reaches
from controller.policies.options import Options
from controller.policies.paper.index_policy import IndexPolicy
from controller.policies.paper.ranking import BUDGET_STEP
from controller.policies.paper.rate_group import RateGroup
from controller.policies.window import Window

# Exploring stops as soon as a group is settled, so many are settled by less than a whole step.
FINE_BUDGET_STEP = BUDGET_STEP / 64


class CrsT(IndexPolicy):
    def __init__(self, options: Options, counts: Window | None = None) -> None:
        rates = len(options.rates_mbps)
        super().__init__(options, complete_graph(options.channels * rates), counts)
        self._pair_rates_mbps = self.rates_mbps * self.channels
        self._groups = [
            RateGroup([channel * rates + k for k in members], self._outcomes, self._pair_rates_mbps)
            for channel in range(self.channels)
            for members in rate_groups(rates, options.modes)
        ]
        self._group_of = {pair: group for group in self._groups for pair in group.pairs}
        self._turns = self._groups  # those allowed, the next to be tested first
        self._rank_leaders()

    def _decide(self, now: float) -> int:
        budget, turns = self._budget(), self._turns
        for group in turns:
            proved = budget <= group.proved_budget and (
                not group.proved_bar_mbps or self._leader_clears(group.proved_bar_mbps, budget)
            )
            if not proved and not self._is_settled(group, budget):
                after = turns.index(group) + 1
                self._turns = turns[after:] + turns[:after]
                return self._random.choice(group.least_played())
        return self._ranking.highest_index(budget)

    def _is_settled(self, group: RateGroup, budget: float) -> bool:
        # The global leader's counts move with most packets, and its group is seldom in doubt.
        coarse = math.ceil(budget / BUDGET_STEP) * BUDGET_STEP
        if group.leader == self._ranking.leader and self._prove(group, coarse):
            return True
        if not self._prove(group, budget):
            return False
        self._prove(group, math.ceil(budget / FINE_BUDGET_STEP) * FINE_BUDGET_STEP)  # to last
        return True

    def _prove(self, group: RateGroup, budget: float) -> bool:
        """Whether the group is settled at this budget. If it is, it keeps the proof."""
        bar_mbps = 0.0 if group.passes_test(budget) else group.potential_mbps(budget)
        if bar_mbps and not self._leader_clears(bar_mbps, budget):
            return False
        group.proved_budget, group.proved_bar_mbps = budget, bar_mbps
        return True

    def _leader_clears(self, mbps: float, budget: float) -> bool:
        leader, counts = self._ranking.leader, self._outcomes
        success = mbps / self._pair_rates_mbps[leader]
        return lower_bound_reaches(counts.acked[leader], counts.sent[leader], budget, success)

    def _refresh(self) -> None:
        new_leaders = False
        for pair in self._outcomes.changed:
            new_leaders |= self._group_of[pair].refresh(pair)
        super()._refresh()
        if new_leaders:
            self._rank_leaders()

    def _restrict(self, pairs: list[int]) -> None:
        super()._restrict(pairs)
        self._turns = list(dict.fromkeys(self._group_of[pair] for pair in pairs))
        self._rank_leaders()

    def _rank_leaders(self) -> None:
        self._ranking.restrict([group.leader for group in self._turns])
