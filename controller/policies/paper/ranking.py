"""The leader and the highest index, found without working through every pair for each packet.

The leader has the highest empirical throughput. It can lose its place only when its own
throughput falls or another pair's passes it, so most outcomes need one comparison.

The index of a pair is its rate times `upper_bound`. On most packets the leader's is the highest,
and proving that is cheaper than computing any index:

- An index grows with the budget. Taken at a budget rounded up, it is a *ceiling* on the true
  one, which holds from packet to packet until that pair's own counts move.
- Whether the leader's index reaches a given value takes one divergence and no inversion.

So the leader is tested against its neighbours' highest ceiling. Only if it falls short are true
indices computed, from the highest ceiling down. The choices are those of the plain formula.
"""

import math
from collections.abc import Iterable, Sequence
from random import Random

from controller.policies.graph import Graph
from controller.policies.kl import bound_reaches, upper_bound
from controller.policies.window import Window

# Finer steps renew the ceilings more often; coarser ones leave more close calls to settle.
BUDGET_STEP = 1 / 8


class Ranking:
    """Ranks the allowed pairs by the counts in a window. Call `refresh` when those change."""

    def __init__(
        self, counts: Window, pair_rates_mbps: Sequence[float], graph: Graph, random: Random
    ) -> None:
        self._counts = counts
        self._rates_mbps = pair_rates_mbps
        self._graph = graph
        self._random = random
        self._ceilings: dict[int, float] = {}  # of the leader's neighbours
        self._stale: set[int] = set()  # the neighbours whose ceilings no longer hold
        self._top_ceiling = 0.0
        self.restrict(range(len(graph)))

    def restrict(self, pairs: Sequence[int]) -> None:
        """Rank only these pairs."""
        self._allowed = frozenset(pairs)
        self._throughputs = [self._throughput(pair) for pair in range(len(self._graph))]
        self._set_leader(self._throughputs.index(max(self._throughputs)))

    def refresh(self) -> None:
        """Take in the counts that have changed, and find the leader."""
        throughputs, leader, changed = self._throughputs, self.leader, self._counts.changed
        to_beat = throughputs[leader]
        contested = False
        while changed:
            pair = changed.pop()
            throughputs[pair] = throughput = self._throughput(pair)
            if pair == leader:
                contested |= throughput < to_beat
            else:
                contested |= throughput > to_beat
                if pair in self._ceilings:
                    self._stale.add(pair)
        if contested:
            self._elect()

    def highest_index(self, budget: float) -> int:
        """Of the leader and its neighbours, the pair of highest index. The leader wins a tie."""
        if self._stale or budget > self._ceilings_budget:
            self._renew_ceilings(budget)
        if self._leader_reaches(self._top_ceiling, budget):
            return self.leader
        index, neighbours = self._best_neighbours(budget)
        if self._leader_reaches(index, budget):
            return self.leader
        # In a fixed order, a short window could forget the first before the last had a turn.
        return self._random.choice(neighbours)

    def _elect(self) -> None:
        # A tie keeps the leader, unless nothing gets through. The first pair then leads: it has the
        # lowest rate, and its neighbours are the likeliest to come back.
        best = max(self._throughputs)
        if best == 0.0 or best > self._throughputs[self.leader]:
            self._set_leader(self._throughputs.index(best))

    def _throughput(self, pair: int) -> float:
        if pair not in self._allowed:
            return -math.inf
        counts = self._counts
        acked, sent = counts.acked[pair], counts.sent[pair] + counts.doubt_packets
        return self._rates_mbps[pair] * (acked / sent) if acked else 0.0

    def _set_leader(self, leader: int) -> None:
        self.leader = leader
        self._ceilings = {p: math.inf for p in self._neighbours(leader) if p in self._allowed}
        self._ceilings.pop(leader, None)
        self._stale.clear()
        self._ceilings_budget = -math.inf  # the ceilings hold for any budget up to this

    def _neighbours(self, leader: int) -> Iterable[int]:
        return self._graph[leader]

    def _index(self, pair: int, budget: float) -> float:
        counts = self._counts
        # A probe counts as lost until its outcome comes, or late feedback would have it repeated.
        sent = counts.sent[pair] + counts.awaited[pair]
        return self._rates_mbps[pair] * upper_bound(counts.acked[pair], sent, budget)

    def _renew_ceilings(self, budget: float) -> None:
        ceilings, stale = self._ceilings, self._stale
        if budget > self._ceilings_budget:
            self._ceilings_budget = math.ceil(budget / BUDGET_STEP) * BUDGET_STEP
            stale.update(ceilings)
        leading_mbps = self._throughputs[self.leader]
        while stale:
            pair = stale.pop()
            rate_mbps = self._rates_mbps[pair]
            # The rate is a ceiling too, and a close enough one if the leader delivers more.
            too_slow = rate_mbps < leading_mbps
            ceilings[pair] = rate_mbps if too_slow else self._index(pair, self._ceilings_budget)
        self._top_ceiling = max(ceilings.values()) if ceilings else 0.0

    def _leader_reaches(self, index: float, budget: float) -> bool:
        leader, counts = self.leader, self._counts
        success = index / self._rates_mbps[leader]
        return bound_reaches(counts.acked[leader], counts.sent[leader], budget, success)

    def _best_neighbours(self, budget: float) -> tuple[float, list[int]]:
        """The highest index among the leader's neighbours, and all those that have it."""
        ceilings = self._ceilings
        highest, best = -math.inf, []
        for pair in sorted(ceilings, key=ceilings.__getitem__, reverse=True):
            if ceilings[pair] < highest:
                break
            index = self._index(pair, budget)
            if index > highest:
                highest, best = index, [pair]
            elif index == highest:
                best.append(pair)
        return highest, best
