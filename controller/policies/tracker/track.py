"""One channel in one MIMO mode: its best rate, and what a probe of it is worth.

A probe of a rate loses, for one airtime, whatever that rate is expected to fall short of the
leader. Should the rate turn out better, the link gains the difference over some horizon:

    bid = horizon × E[max(throughput - leader's, 0)] - airtime × (leader's - E[throughput])

The horizon grows with the time since the last probe, since the next would be about as far off.
Probes thus go to the rates most likely to beat the leader, and most often on a lively channel.
"""

import math
from collections.abc import Sequence

from controller.policies.tracker.belief import Belief

HORIZON_PACKETS = 40  # about what it takes to confirm a find
HORIZON_PER_AGE = 0.3  # half would be right for a sudden change, if one probe settled it
REFRESH_PACKETS = 8  # with the next: how long a bid stands, unless an outcome comes
REFRESH_PER_AGE = 0.25


class Track:
    def __init__(self, channel: int, pairs: list[int], rates_mbps: Sequence[float]) -> None:
        self.channel = channel
        self.pairs = pairs
        self.rates_mbps = rates_mbps
        self.belief = Belief(rates_mbps)
        self.heard = False
        self.visited_tick = 0
        self.due_tick = 0.0  # of the next refresh
        self.awaited: int | None = None  # the rate of a probe whose outcome has yet to come
        self.patient_tick = 0  # after which that outcome counts as lost
        self.bid, self.bid_rate = -math.inf, 0
        self.refresh(0)

    def refresh(self, tick: int) -> None:
        self.belief.refresh(tick)
        self.best_mbps = max(self.belief.mbps)
        self.best_rate = self.belief.mbps.index(self.best_mbps)
        self.due_tick = tick + REFRESH_PACKETS + REFRESH_PER_AGE * (tick - self.visited_tick)
        self.rival_mbps = math.inf  # what the bid was made against

    def doubt(self, share: float) -> None:
        self.belief.doubt(share)
        self.due_tick = 0

    def make_bid(self, leader: "Track", tick: int) -> None:
        """Price the best probe, in Mbit/s × airtimes of the leader."""
        self.rival_mbps = rival_mbps = leader.best_mbps
        leader_rate_mbps = leader.rates_mbps[leader.best_rate]
        horizon = HORIZON_PACKETS + HORIZON_PER_AGE * (tick - self.visited_tick)
        gains_mbps = self.belief.gains_mbps(rival_mbps)
        bids = [
            horizon * gain - (rival_mbps - mbps) * leader_rate_mbps / rate_mbps
            for gain, mbps, rate_mbps in zip(
                gains_mbps, self.belief.mbps, self.rates_mbps, strict=True
            )
        ]
        self.bid = max(bids)
        self.bid_rate = bids.index(self.bid)
