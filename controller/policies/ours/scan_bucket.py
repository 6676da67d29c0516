"""A token bucket of the link time that may go on hops in search of a better channel.

While the leader delivers what the link usually does, another channel is seldom much better, and
the bucket fills slowly. The further the leader falls short of that, the faster it fills.
"""

from controller.policies.options import Options

STEADY_SHARE = 0.012  # of link time, while the leader delivers as usual
SEARCH_SHARE = 0.5  # more, for each unit of shortfall
USUAL_SHORTFALL = 0.1  # about one step between fast rates, which is no reason to search
USUAL_PACKETS = 4000  # the usual throughput is a mean over so many
PRIOR_PACKETS = 300  # That mean starts as so many at the top rate, so a poor start is searched.
PRIOR_HOPS_PER_CHANNEL = 2  # over which the prior fades: by then every channel has been scanned
SAVED_HOPS_PER_CHANNEL = 1.5  # enough to scan them all at once, when the leader fails


class ScanBucket:
    def __init__(self, options: Options) -> None:
        self._retune_s = options.retune_s
        self._full_s = self._left_s = SAVED_HOPS_PER_CHANNEL * options.channels * options.retune_s
        self._top_mbps, self._mean_mbps = max(options.rates_mbps), 0.0
        self._packets, self._prior_packets = 0, float(PRIOR_PACKETS)
        self._prior_decay = 1 - 1 / (PRIOR_HOPS_PER_CHANNEL * options.channels)
        self._last_s = 0.0

    @property
    def is_full(self) -> bool:
        return self._left_s >= self._full_s

    def allows_scan(self, onward: bool) -> bool:
        """A scan `onward` from another costs one hop, not two, so that hop may be borrowed."""
        return self._left_s > (-self._retune_s if onward else 0.0)

    def refill(self, leading_mbps: float, now: float) -> None:
        """Call once for each packet."""
        self._packets += self._packets < USUAL_PACKETS
        self._mean_mbps += (leading_mbps - self._mean_mbps) / self._packets
        if now > self._last_s:
            prior = self._prior_packets / (self._prior_packets + self._packets)
            usual_mbps = self._mean_mbps + prior * (self._top_mbps - self._mean_mbps)
            shortfall = 1 - leading_mbps / usual_mbps if leading_mbps else 1.0
            share = STEADY_SHARE + SEARCH_SHARE * max(shortfall - USUAL_SHORTFALL, 0.0)
            self._left_s = min(self._left_s + share * (now - self._last_s), self._full_s)
        self._last_s = now

    def charge_hop(self) -> None:
        """The debt is bounded, so that a bad spell is not paid for long after."""
        self._left_s = max(self._left_s - self._retune_s, -self._full_s)
        self._prior_packets *= self._prior_decay
