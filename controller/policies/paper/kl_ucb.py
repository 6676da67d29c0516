"""KL-UCB with a sliding window: Algorithm 1 of Combes and Proutiere's paper.

It assumes nothing about how one pair's success bears on another's. After n outcomes:

    first, play every pair once
    then play the argmax of q over all pairs

    q = max {q in [0, r] : t I(μ / r, q / r) <= log n + 3 log log n}

for a pair of rate r, played t times for a throughput μ. All of n, t and μ are counted over the
window.
"""

from controller.policies.graph import complete_graph
from controller.policies.options import Options
from controller.policies.paper.index_policy import IndexPolicy
from controller.policies.window import Window


class KlUcb(IndexPolicy):
    def __init__(self, options: Options, counts: Window | None = None) -> None:
        pairs = options.channels * len(options.rates_mbps)
        super().__init__(options, complete_graph(pairs), counts)

    def _decide(self, now: float) -> int:
        return self._ranking.highest_index(self._budget())
