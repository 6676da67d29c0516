"""What the paper's three algorithms share: the window, the first round and the leader."""

from abc import abstractmethod

from controller.policies.base import Policy
from controller.policies.graph import Graph
from controller.policies.kl import exploration_budget
from controller.policies.options import Options
from controller.policies.paper.ranking import Ranking
from controller.policies.window import Window, make_window


class IndexPolicy(Policy):
    """Plays every pair once, then follows `_decide`.

    `graph` names a leader's neighbours, and `counts` replaces the window that `options` gives.
    """

    def __init__(self, options: Options, graph: Graph, counts: Window | None) -> None:
        super().__init__(options)
        self._outcomes = counts or make_window(len(graph), options.window)  # the paper's t and μ
        self._outcomes_seen = 0
        self._ranking = self._make_ranking(options, graph)
        self._unplayed = set(range(len(graph)))
        self._first_round = sorted(self._unplayed, reverse=True)  # those allowed, next one last

    @property
    def leader(self) -> tuple[int, int]:
        return self._pairs[self._ranking.leader]

    @property
    def window_packets(self) -> float | None:
        return self._outcomes.packets

    @abstractmethod
    def _decide(self, now: float) -> int:
        """The pair for a packet after the first round."""

    def _make_ranking(self, options: Options, graph: Graph) -> Ranking:
        return Ranking(self._outcomes, options.rates_mbps * options.channels, graph, self._random)

    def _budget(self) -> float:
        """log n + 3 log log n, for the n outcomes remembered. In a full window, n is τ."""
        if self._outcomes.fixed_budget:
            return self._outcomes.fixed_budget
        held = self._outcomes.packets
        return exploration_budget((self._outcomes_seen if held is None else held) or 1)

    def _choose(self, now: float) -> int:
        self._outcomes.advance(now)
        if self._outcomes.changed:
            self._refresh()
        if self._first_round:
            pair = self._first_round.pop()
            self._unplayed.remove(pair)
        else:
            pair = self._decide(now)
        if pair != self._ranking.leader:
            self._outcomes.expect(pair)
        return pair

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        self._outcomes_seen += 1
        self._outcomes.add(pair, acked, now)
        if self._outcomes.changed:
            self._refresh()

    def _refresh(self) -> None:
        """Take in the counts that have changed."""
        self._ranking.refresh()

    def _success(self, pair: int) -> float | None:
        return self._outcomes.success(pair)

    def _restrict(self, pairs: list[int]) -> None:
        self._ranking.restrict(pairs)
        self._first_round = sorted(self._unplayed.intersection(pairs), reverse=True)
