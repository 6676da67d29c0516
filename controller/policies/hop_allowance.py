"""How much link time may go on hops that look for a better channel.

While the leader delivers what the link usually does, another channel is seldom much better, and
the allowance is a trickle. The further the leader falls short of that, the faster it grows.
"""

from controller.policies.options import Options

STEADY_SHARE = 0.012  # of link time, while the leader delivers as usual
SEARCH_SHARE = 0.5  # more, for each unit of shortfall
USUAL_SHORTFALL = 0.1  # about one step between fast rates, which is no reason to search
USUAL_PACKETS = 4000  # the usual throughput is a mean over so many
HOPEFUL_PACKETS = 300  # That mean starts as so many at the top rate, so a poor start is searched.
HOPEFUL_HOPS_PER_CHANNEL = 2  # over which they fade: by then every channel is known to be poor
SAVED_HOPS_PER_CHANNEL = 1.5  # enough to visit them all at once, when the leader fails


class HopAllowance:
    def __init__(self, options: Options) -> None:
        self._retune_s = options.retune_s
        self._full_s = self._left_s = SAVED_HOPS_PER_CHANNEL * options.channels * options.retune_s
        self._top_mbps, self._mean_mbps = max(options.rates_mbps), 0.0
        self._packets, self._hopeful_packets = 0, float(HOPEFUL_PACKETS)
        self._hope_kept = 1 - 1 / (HOPEFUL_HOPS_PER_CHANNEL * options.channels)
        self._last_s = 0.0

    @property
    def is_open(self) -> bool:
        return self._left_s > 0.0

    @property
    def is_full(self) -> bool:
        return self._left_s >= self._full_s

    def earn(self, leading_mbps: float, now: float) -> None:
        """Call once for each packet."""
        self._packets += self._packets < USUAL_PACKETS
        self._mean_mbps += (leading_mbps - self._mean_mbps) / self._packets
        if now > self._last_s:
            hope = self._hopeful_packets / (self._hopeful_packets + self._packets)
            usual_mbps = self._mean_mbps + hope * (self._top_mbps - self._mean_mbps)
            shortfall = 1 - leading_mbps / usual_mbps if leading_mbps else 1.0
            share = STEADY_SHARE + SEARCH_SHARE * max(shortfall - USUAL_SHORTFALL, 0.0)
            self._left_s = min(self._left_s + share * (now - self._last_s), self._full_s)
        self._last_s = now

    def spend(self) -> None:
        """Charge one hop. The debt is bounded, so that a bad spell is not paid for long after."""
        self._left_s = max(self._left_s - self._retune_s, -self._full_s)
        self._hopeful_packets *= self._hope_kept
