"""A user's policy that has every member that a policy may."""


class Steady:
    def __init__(self, *, channels, rates_mbps, seed):
        self._success = [[None] * len(rates_mbps) for _ in range(channels)]
        self.leader = None

    def set_costs(self, overhead_s, retune_s):
        self.leader = 0, 0

    def select(self, now, allowed=None):
        assert self.leader, "it was not told the costs"
        return self.leader

    def update(self, channel, rate, acked, now):
        self._success[channel][rate] = float(acked)

    def estimates(self):
        return self._success
