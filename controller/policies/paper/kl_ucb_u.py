"""KL-UCB-U with a sliding window: Algorithm 3 of Combes and Proutiere's paper.

Throughput is taken to have no local maximum on a graph of the pairs, so only the neighbours of
the leader l, the pair of highest empirical throughput, need exploring. With v the number of
times that l has led, and γ the graph's largest out-degree:

    first, play every pair once
    then play l                                    if (v - 1) / γ is a whole number
              argmax of b over l and its neighbours    otherwise

    b = max {q in [0, r] : t I(μ / r, q / r) <= log v + 3 log log v}

for a pair of rate r, played t times for a throughput μ. In b, all of t, μ and v are counted over
the window. docs/paper.md says where this differs from the printed text, and why.
"""

from controller.policies.graph import max_degree
from controller.policies.kl import exploration_budget
from controller.policies.options import Options
from controller.policies.paper.index_policy import IndexPolicy
from controller.policies.window import Window, make_window

# On a link of two pairs γ is 1, which would force the leader on every packet.
MIN_GAMMA = 2


class KlUcbU(IndexPolicy):
    def __init__(self, options: Options, counts: Window | None = None) -> None:
        graph = options.graph()
        super().__init__(options, graph, counts)
        self._gamma = max(max_degree(graph), MIN_GAMMA)
        self._recent_leads = make_window(len(graph), options.window)  # v in the index
        # v in the forced play. A windowed count would stick at the window's size under a steady
        # leader, and if it stuck on a forced step, nothing would ever be explored again.
        self._leads = [0] * len(graph)
        self._lead_budget = 0.0  # the right-hand side in b

    def _decide(self, now: float) -> int:
        leader = self._ranking.leader
        self._leads[leader] += 1
        self._lead_budget = self._outcomes.fixed_budget or self._count_lead(leader, now)
        forced = (self._leads[leader] - 1) % self._gamma == 0
        return leader if forced else self._ranking.highest_index(self._lead_budget)

    def _count_lead(self, leader: int, now: float) -> float:
        """Count one more lead in the window, and return log v + 3 log log v."""
        self._recent_leads.add(leader, False, now)
        return exploration_budget(self._recent_leads.sent[leader])
