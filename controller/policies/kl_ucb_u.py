"""KL-UCB-U with a sliding window: Algorithm 3 of Combes and Proutiere's paper.

Throughput is taken to have no local maximum on a graph of the pairs, so only the neighbours of
the leader l, the pair of highest empirical throughput, need exploring. With v the number of
times that l has led, and γ the graph's largest out-degree:

    first, play every pair once
    then play l                                    if (v - 1) / γ is a whole number
              argmax of b over l and its neighbours    otherwise

    b = max {q in [0, r] : t I(μ / r, q / r) <= log v + 3 log log v}

for a pair of rate r, played t times for a throughput μ. In b, all of t, μ and v are counted over
the window. docs/policies.md says where this differs from the printed text, and why.
"""

from collections.abc import Iterable

from controller.policies.base import Policy
from controller.policies.graph import max_degree, paper_graph
from controller.policies.kl import exploration_budget
from controller.policies.ranking import Ranking
from controller.policies.window import Duration, make_window

# On a link of two pairs γ is 1, which would force the leader on every packet.
MIN_GAMMA = 2


class KlUcbU(Policy):
    def __init__(
        self,
        channels: int,
        rates_mbps: Iterable[float],
        *,
        window: int | Duration | None,
        seed: int | None,
    ) -> None:
        super().__init__(channels, rates_mbps, seed)
        graph = paper_graph(self.channels, len(self.rates_mbps))
        self._gamma = max(max_degree(graph), MIN_GAMMA)
        self._outcomes = make_window(len(graph), window)  # t and μ
        self._recent_leads = make_window(len(graph), window)  # v in the index
        # v in the forced play. A windowed count would stick at the window's size under a steady
        # leader, and if it stuck on a forced step, nothing would ever be explored again.
        self._leads = [0] * len(graph)
        self._ranking = Ranking(
            self._outcomes, self.rates_mbps * self.channels, graph, self._random
        )
        self._unplayed = set(range(len(graph)))
        self._first_round = sorted(self._unplayed, reverse=True)  # those allowed, next one last

    @property
    def leader(self) -> tuple[int, int]:
        return self._pairs[self._ranking.leader]

    @property
    def window_packets(self) -> float | None:
        return self._outcomes.packets

    def _choose(self, now: float) -> int:
        self._outcomes.advance(now)
        if self._outcomes.changed:
            self._ranking.refresh()

        if self._first_round:
            pair = self._first_round.pop()
            self._unplayed.remove(pair)
            return pair

        leader = self._ranking.leader
        self._leads[leader] += 1
        self._recent_leads.add(leader, False, now)
        if (self._leads[leader] - 1) % self._gamma == 0:
            return leader
        return self._ranking.highest_index(exploration_budget(self._recent_leads.sent[leader]))

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        self._outcomes.add(pair, acked, now)
        if self._outcomes.changed:
            self._ranking.refresh()

    def _success(self, pair: int) -> float | None:
        return self._outcomes.success(pair)

    def _restrict(self, pairs: list[int]) -> None:
        self._ranking.restrict(pairs)
        self._first_round = sorted(self._unplayed.intersection(pairs), reverse=True)
