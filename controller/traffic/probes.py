"""When to send a probe: a full packet with no data, from which the policy learns of the channel."""

import math

PROBE_AIR_SHARE = 0.01
MAX_BUDGET_S = 0.2  # It starts full, which pays for a packet on each pair of a small plan.
# A policy takes a second with no packet for idleness, and forgets what it knew. So a probe goes
# this often even when the budget is spent, unless that would take too much of a slow link. It
# then stays on the policy's leader, since a hop holds up the users' packets too.
LONGEST_PAUSE_S, LARGEST_AIR_SHARE = 0.8, 0.08


class ProbeSchedule:
    """Probes stand in for full packets: one is due when none has been sent for 1 / `rate_hz`.

    Their airtime comes from a budget (a token bucket), which fills at `air_share` seconds a second.
    """

    def __init__(self, rate_hz: float, air_share: float | None) -> None:
        self._spacing_s = 1 / rate_hz if rate_hz else math.inf
        self._air_share = air_share
        self._full_packet_s = -math.inf
        self._repaid_s = -math.inf  # when the budget will be whole again
        self._longest_pause_s = LONGEST_PAUSE_S

    def due(self, now_s: float) -> bool:
        pause_s = now_s - self._full_packet_s
        return pause_s > self._spacing_s and (
            self.may_explore(now_s) or pause_s > self._longest_pause_s
        )

    def may_explore(self, now_s: float) -> bool:
        return not self._air_share or (self._repaid_s - now_s) * self._air_share < MAX_BUDGET_S

    def put_off(self, now_s: float) -> None:
        """A full packet has been sent, whether a probe or not."""
        self._full_packet_s = now_s

    def charge(self, airtime_s: float, now_s: float) -> None:
        if self._air_share:
            self._longest_pause_s = max(LONGEST_PAUSE_S, airtime_s / LARGEST_AIR_SHARE)
            if self.may_explore(now_s):
                self._repaid_s = max(self._repaid_s, now_s) + airtime_s / self._air_share
