"""Holds and batches the probes of other channels, on a radio that takes time to retune.

A probe elsewhere costs two hops, which can last as long as dozens of packets. So:

- Batch: stay on a channel while any candidate there may yet beat the leader. One visit then
  settles that channel, and two channels that are about as good do not trade the lead by hops.
- Hold: hops are paid from an allowance that grows with link time. While it is spent, only the
  leader's channel is probed. A hop to the leader is never refused, but it is charged.

A full allowance ends a visit. On a dead link anything may beat the leader, and no visit would end.
"""

from controller.policies.options import Options
from controller.policies.ranking import Ranking

HOP_SHARE = 0.03  # of link time: about what the probes themselves cost on a slow channel
SAVED_HOPS_PER_CHANNEL = 4  # two round trips to each, so that a sudden change is met at once


class Hopping:
    def __init__(self, options: Options, ranking: Ranking) -> None:
        self._ranking = ranking
        self._rates = len(options.rates_mbps)
        self._retune_s = options.retune_s
        self._max_allowance_s = SAVED_HOPS_PER_CHANNEL * options.channels * options.retune_s
        self._allowance_s = self._max_allowance_s
        self._last_s = 0.0
        self._channel = 0

    def steer(self, wanted: int, budget: float, now: float) -> int:
        """The pair to play, given the one that would be played if hops were free."""
        if wanted // self._rates == self._channel:
            return wanted
        earned_s = HOP_SHARE * max(now - self._last_s, 0.0)
        self._allowance_s = min(self._allowance_s + earned_s, self._max_allowance_s)
        self._last_s = now
        ranking, first = self._ranking, self._channel * self._rates
        if self._allowance_s < self._max_allowance_s:
            rival = ranking.rival_among(range(first, first + self._rates), budget)
            if rival is not None:
                return rival
        pair = wanted if self._allowance_s > 0.0 else ranking.leader
        if pair // self._rates != self._channel:
            self._channel = pair // self._rates
            self._allowance_s = max(self._allowance_s - self._retune_s, -self._max_allowance_s)
        return pair
