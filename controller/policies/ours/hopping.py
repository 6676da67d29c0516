"""KL-UCB-U on a radio that takes time to retune.

A *scan* of another channel costs two hops, which can last as long as dozens of packets. So:

- Another channel takes the lead, or draws a scan, only for a gain that repays the hop.
- A scan tries every rate that may beat the leader, so that one scan settles that channel.
- A token bucket (scan_bucket.py) limits the time spent on scans. A hop to the leader is never
  refused.
"""

from collections.abc import Iterator
from random import Random

from controller.policies.graph import Graph, rate_groups
from controller.policies.kl import upper_bound
from controller.policies.options import Options
from controller.policies.ours.scan_bucket import ScanBucket
from controller.policies.paper.kl_ucb_u import KlUcbU
from controller.policies.paper.ranking import Ranking
from controller.policies.window import Window
from radio_adapters.plan import PACKET_BITS

# A hop must be repaid within so many packets, plus a share of those that the leader has lasted.
PAYBACK_PACKETS = 120
PAYBACK_PER_LEADER_PACKET = 0.15
SCAN_HOPS = 3  # there, back while its outcomes are awaited, and there again to stay
MAX_SCAN_PACKETS = 32  # On a dead link anything may beat the leader, and no scan would end.
SCAN_BUDGET = 2.5  # at most: a scan drops a rate sooner than a probe without a hop would
FASTER_RATE_BUDGET = 1.0  # A rate's NACKs rule out the faster ones sooner than the rate itself.


class HoppingRanking(Ranking):
    """Also knows which channel the radio is on, and what it costs to leave it."""

    def __init__(self, counts: Window, options: Options, graph: Graph, random: Random) -> None:
        super().__init__(counts, options.rates_mbps * options.channels, graph, random)
        self.tuned = 0
        self._hops = 0
        self._left_at_hop = [0] * options.channels
        self._rates = len(options.rates_mbps)
        self._groups = rate_groups(self._rates, options.modes)
        self._retune_s = options.retune_s

    @property
    def leading_mbps(self) -> float:
        return self._throughputs[self.leader]

    def tune(self, channel: int) -> None:
        if channel != self.tuned:
            self._hops += 1
            self._left_at_hop[self.tuned], self.tuned = self._hops, channel

    def may_repay_scan(self, wanted: int, budget: float) -> bool:
        """The scan would go on from the wanted pair to faster rates, which may gain much more."""
        to_beat = self.leading_mbps * self._hop_factor(SCAN_HOPS)
        return self._index(wanted, budget) > to_beat or any(
            most_mbps > to_beat and self._index(pair, min(budget, SCAN_BUDGET)) > to_beat
            for pair, most_mbps in self._hopefuls(wanted // self._rates)
        )

    def home_choice(self, budget: float) -> int:
        """The pair of highest index, of the leader and its neighbours on its own channel."""
        first = self.leader - self.leader % self._rates
        choice, to_beat = self.leader, self.leading_mbps
        for pair in range(first, first + self._rates):
            if self._ceilings.get(pair, 0.0) > to_beat:
                index = self._index(pair, budget)
                if index > to_beat and not self._leader_reaches(index, budget):
                    choice, to_beat = pair, index
        return choice

    def scan_choice(self, budget: float) -> int | None:
        """The pair of highest index on the tuned channel, if any there may beat the leader."""
        if self.tuned * self._rates not in self._allowed:
            return None
        choice, to_beat = None, self.leading_mbps
        for pair, _ in self._hopefuls(self.tuned):
            if (index := self._index(pair, budget)) > to_beat:
                choice, to_beat = pair, index
        return choice

    def _hopefuls(self, channel: int) -> Iterator[tuple[int, float]]:
        """The pairs that may beat the leader, each with the most that slower rates leave it."""
        counts = self._counts
        for group in self._groups:
            success = 1.0
            for pair in (channel * self._rates + rate for rate in group):
                if (most_mbps := self._rates_mbps[pair] * success) > self.leading_mbps:
                    yield pair, most_mbps
                    bound = upper_bound(counts.acked[pair], counts.sent[pair], FASTER_RATE_BUDGET)
                    success = min(success, bound)

    def _best_neighbours(self, budget: float) -> tuple[float, list[int]]:
        """Scans are too rare to leave to chance, so a tie goes to the channel left longest ago."""
        index, pairs = super()._best_neighbours(budget)
        return index, sorted(pairs, key=lambda pair: self._left_at_hop[pair // self._rates])[:1]

    def _challenge(self, best: int) -> None:
        near, factor = (self.tuned, self.leader // self._rates), self._hop_factor(1)
        winner, to_beat = self.leader, self.leading_mbps
        for pair, mbps in enumerate(self._throughputs):
            net_mbps = mbps if pair // self._rates in near else mbps / factor
            if net_mbps > to_beat:
                winner, to_beat = pair, net_mbps
        if winner != self.leader:
            self._set_leader(winner)

    def _hop_factor(self, hops: int) -> float:
        """How many times the leader's throughput another channel needs, to be worth the hops."""
        hop_packets = self._retune_s * self._rates_mbps[self.leader] * 1e6 / PACKET_BITS
        lasted = self._counts.sent[self.leader]
        return 1 + hops * hop_packets / (PAYBACK_PACKETS + PAYBACK_PER_LEADER_PACKET * lasted)


class HoppingKlUcbU(KlUcbU):
    _ranking: HoppingRanking

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._bucket = ScanBucket(options)
        self._scan_packets = 0

    def _make_ranking(self, options: Options, graph: Graph) -> Ranking:
        return HoppingRanking(self._outcomes, options, graph, self._random)

    def _choose(self, now: float) -> int:
        pair = super()._choose(now)
        self._ranking.tune(pair // len(self.rates_mbps))
        return pair

    def _decide(self, now: float) -> int:
        ranking, rates = self._ranking, len(self.rates_mbps)
        wanted, budget = super()._decide(now), self._lead_budget
        self._bucket.refill(ranking.leading_mbps, now)
        at_home = ranking.tuned == ranking.leader // rates
        if at_home and wanted // rates == ranking.tuned:
            return wanted
        if at_home:
            # Probes of the leader's channel go before a scan, but not once the bucket is full:
            # they may never end.
            pair = ranking.home_choice(budget)
            if pair != ranking.leader and not self._bucket.is_full:
                return pair
        elif (probe := self._scan(budget)) is not None:
            return probe
        else:
            pair = ranking.leader
        if wanted // rates != ranking.tuned and self._bucket.allows_scan(onward=not at_home):
            pair = wanted if ranking.may_repay_scan(wanted, budget) else pair
        if pair // rates != ranking.tuned:
            self._bucket.charge_hop()
            self._scan_packets = 0
        return pair

    def _scan(self, budget: float) -> int | None:
        self._scan_packets += 1
        if self._scan_packets > MAX_SCAN_PACKETS:
            return None
        return self._ranking.scan_choice(min(budget, SCAN_BUDGET))
