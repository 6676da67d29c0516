"""When to send a probe: a full packet with no data, from which the policy learns of the channel."""

import math

STREAMING_AIR_SHARE = 0.02
MAX_ALLOWANCE_S = 0.2  # It starts full, which pays for a packet on each pair of a small plan.
# A policy takes a second with no packet for idleness, and forgets what it knew. So a probe goes
# this often even when the allowance is spent, unless that would take too much of a slow link.
LONGEST_PAUSE_S, LARGEST_AIR_SHARE = 0.8, 0.08


class ProbeSchedule:
    """Probes stand in for full packets: one is due when none has been sent for 1 / `rate_hz`.

    Their airtime is paid from an allowance, which grows by `air_share` of the time that passes.
    """

    def __init__(self, rate_hz: float, air_share: float | None) -> None:
        self._spacing_s = 1 / rate_hz if rate_hz else math.inf
        self._air_share = air_share
        self._full_packet_s = -math.inf
        self._repaid_s = -math.inf  # when the allowance will be whole again
        self._longest_pause_s = LONGEST_PAUSE_S

    def due(self, now_s: float) -> bool:
        owed_s = (self._repaid_s - now_s) * self._air_share if self._air_share else 0.0
        pause_s = now_s - self._full_packet_s
        affordable = owed_s < MAX_ALLOWANCE_S or pause_s > self._longest_pause_s
        return affordable and pause_s > self._spacing_s

    def put_off(self, now_s: float) -> None:
        """A full packet has been sent, whether a probe or not."""
        self._full_packet_s = now_s

    def charge(self, airtime_s: float, now_s: float) -> None:
        if self._air_share:
            start_s = min(max(self._repaid_s, now_s), now_s + MAX_ALLOWANCE_S / self._air_share)
            self._repaid_s = start_s + airtime_s / self._air_share
            self._longest_pause_s = max(LONGEST_PAUSE_S, airtime_s / LARGEST_AIR_SHARE)
