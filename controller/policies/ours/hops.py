"""KL-UCB-U on a radio that takes time to retune. With free hops, it is the paper's exactly.

A *scan*, the probing of another channel than the leader's, costs two hops, which can last as long
as dozens of packets. So a channel is scanned only once the throughput that may have been missed
since it was left, by its index, is many times the cost of a hop. A link whose leader has died
then scans at once, and one that has little to gain seldom does. Beside the hops a few more packets
cost little, so a scan tries every rate that may work and whose index is above the leader's.
"""

import math
from collections.abc import Iterable
from itertools import chain
from random import Random

from controller.policies.graph import Graph
from controller.policies.options import Options
from controller.policies.ours.recent_window import RECENT_BUDGET
from controller.policies.paper.kl_ucb_u import KlUcbU
from controller.policies.paper.ranking import Ranking
from controller.policies.window import Window
from radio_adapters.plan import PACKET_BITS

# Another channel takes the lead only for a gain that repays the hop within so many packets, plus
# as many as the leader's counts hold: a link that has held still is likely to go on doing so.
PAYBACK_PACKETS = 150
# What must have been missed before a scan, in hops. It is multiplied by the number of other
# channels, so that scans take the same share of the time on a large plan as on a small one.
MISSED_HOPS = 20
SCAN_SHARE = 0.5  # A scan makes way for one that is due once its index is this share of that one's.
SCAN_HOPS = 3  # A scan with no outcome after so long was never sent, and is due again.
SCAN_PAUSE_S = 0.5  # After so long with no choice, the radio is back on the leader's channel.


class HopRanking(Ranking):
    """Also knows which channel the radio is on, and what it costs to leave it."""

    def __init__(self, counts: Window, options: Options, graph: Graph, random: Random) -> None:
        self.retune_s = options.retune_s
        self._rates = len(options.rates_mbps)
        super().__init__(counts, options.rates_mbps * options.channels, graph, random)
        self._tuned = self._packets = 0
        self._last_packets = [-math.inf] * options.channels  # when each channel was last used
        self._heard_packets = self._last_packets.copy()  # and when its last outcome came

    def tune(self, pair: int) -> None:
        """Hear of every packet that is chosen."""
        self._packets += 1
        self._tuned = pair // self._rates
        self._last_packets[self._tuned] = self._packets

    def hear(self, pair: int) -> None:
        self._heard_packets[pair // self._rates] = self._packets

    def weigh_hops(self, wanted: int, budget: float) -> int:
        """The pair to play, where the paper's algorithm would play `wanted`."""
        rates, home, tuned = self._rates, self.leader // self._rates, self._tuned
        if wanted // rates == home == tuned and self._throughputs[self.leader]:
            return wanted
        best = [(0.0, 0.0, self.leader)] * 3  # at home, for a new scan, and for the present one
        for pair, ceiling in self._ceilings.items():
            if ceiling > self._throughputs[self.leader] and self._may_work(pair):
                kind = 0 if pair // rates == home else 2 if pair // rates == tuned else 1
                if (surplus := self._scan_surplus(pair) if kind == 1 else 0.0) >= 0.0:
                    merit = surplus, self._index(pair, budget), pair
                    if merit[:2] > best[kind][:2] and not self._leader_reaches(merit[1], budget):
                        best[kind] = merit
        at_home, new, present = best
        return (present if present[1] > new[1] * SCAN_SHARE else new if new[1] else at_home)[2]

    def _may_work(self, pair: int) -> bool:
        """Beyond the leader's neighbours, a rate is not tried above one that mostly fails."""
        sent, acked, mbps = self._counts.sent, self._counts.acked, self._rates_mbps
        slower = (k for k in range(pair - pair % self._rates, pair) if mbps[k] < mbps[pair])
        return pair in self._near or not any(sent[k] > 2 * acked[k] for k in slower)

    def _scan_surplus(self, pair: int) -> float:
        """What may have been missed on this pair's channel, less the price of a scan."""
        # Always at the narrow budget: a wide one finds hope on every channel that fades.
        index, leading_mbps = self._index(pair, RECENT_BUDGET), self._throughputs[self.leader]
        away_packets = self._packets - self._last_packets[pair // self._rates]
        if away_packets > SCAN_HOPS * self._hop_packets():
            away_packets = self._packets - self._heard_packets[pair // self._rates]
        price = MISSED_HOPS * (len(self._last_packets) - 1) * self._hop_packets() * leading_mbps
        return (index - leading_mbps) * away_packets - price if index > leading_mbps else -1.0

    def _neighbours(self, leader: int) -> Iterable[int]:
        home, near = leader // self._rates, self._graph[leader]
        self._near = set(near)
        far = (pair for pair in self._allowed if pair // self._rates != home)
        return chain(near, far) if self.retune_s else near

    def _elect(self) -> None:
        """The leader's channel and the tuned one are at hand. Any other must repay its hop."""
        if not self.retune_s:
            super()._elect()
            return
        throughputs, rates, home = self._throughputs, self._rates, self.leader // self._rates
        near = [channel * rates + rate for channel in (home, self._tuned) for rate in range(rates)]
        winner, best = max(near, key=throughputs.__getitem__), max(throughputs)
        payback_packets = PAYBACK_PACKETS + self._counts.sent[self.leader]
        if best > throughputs[winner] * (1 + self._hop_packets() / payback_packets):
            winner = throughputs.index(best)
        if winner != self.leader and (throughputs[winner] > throughputs[self.leader] or not best):
            self._set_leader(winner)

    def _hop_packets(self) -> float:
        return self.retune_s * self._rates_mbps[self.leader] * 1e6 / PACKET_BITS


class HoppingKlUcbU(KlUcbU):
    _ranking: HopRanking
    _chosen_s = math.inf  # when the last pair was

    def _make_ranking(self, options: Options, graph: Graph) -> Ranking:
        return HopRanking(self._outcomes, options, graph, self._random)

    def _choose(self, now: float) -> int:
        self._ranking.retune_s = self.retune_s  # The daemon may have changed it.
        if now - self._chosen_s > SCAN_PAUSE_S:
            self._ranking.tune(self._ranking.leader)
        self._chosen_s = now
        pair = super()._choose(now)
        self._ranking.tune(pair)
        return pair

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        self._ranking.hear(pair)
        super()._learn(pair, acked, now)

    def _decide(self, now: float) -> int:
        wanted = super()._decide(now)
        return self._ranking.weigh_hops(wanted, self._lead_budget) if self.retune_s else wanted
