"""When to send a probe: a full packet with no data, from which the policy learns of the channel."""

import math

STREAMING_AIR_SHARE = 0.02
MAX_ALLOWANCE_S = 0.4  # It starts full, which pays for a packet on each pair of a small plan.


class ProbeSchedule:
    """Probes stand in for full packets: one is due when none has been sent for 1 / `rate_hz`.

    Their airtime is paid from an allowance, which grows by `air_share` of the time that passes.
    """

    def __init__(self, rate_hz: float, air_share: float | None) -> None:
        self._spacing_s = 1 / rate_hz if rate_hz else math.inf
        self._air_share = air_share
        self._full_packet_s = -math.inf
        self._repaid_s = -math.inf  # when the allowance will be whole again

    def due(self, now_s: float) -> bool:
        owed_s = (self._repaid_s - now_s) * self._air_share if self._air_share else 0.0
        return now_s - self._full_packet_s > self._spacing_s and owed_s < MAX_ALLOWANCE_S

    def put_off(self, now_s: float) -> None:
        """A full packet has been sent, whether a probe or not."""
        self._full_packet_s = now_s

    def charge(self, airtime_s: float, now_s: float) -> None:
        if self._air_share:
            self._repaid_s = max(self._repaid_s, now_s) + airtime_s / self._air_share
