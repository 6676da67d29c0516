"""The transmit lead time: how long before its start a burst is built.

A longer lead adds to the ping, and a shorter one risks a late burst. So it grows by a step each
time that a burst is late, and by the shortfall when one is handed over with little time to spare.
Otherwise it shrinks: slowly on a busy link, and faster on an idle one, where a late burst costs
little. Half of it is the least time that a burst is given to be built and to reach the antenna;
the other half absorbs the host's delays.
"""

import math

from radio_adapters.turns import MAX_LEAD_S

GROWTH, GROWTH_S = 1.2, 1e-3
LEAST_LEAD_S = 7e-3
SPARE_S = 4e-3  # for the threads that carry a built burst to the device, and for the bus
BUSY_SHRINK_S, IDLE_SHRINK_S = 8.0, 1.5  # over which what is above the least falls by a factor of e
BUSY_S = 0.1  # for which a long packet, sent or heard, makes the link busy
ONE_EVENT_S = 0.02  # Reports this close are of one late burst, whose every packet draws one.


class Lead:
    """Times are in samples at `rate_hz`."""

    def __init__(
        self, rate_hz: float, least_s: float, first_s: float | None = None, now: int = 0
    ) -> None:
        self.seconds = first_s or least_s
        self._rate_hz, self.least_s = rate_hz, least_s
        self._shrunk_at = self._busy_until = now
        self._late_at: int | None = None

    def at(self, now: int) -> int:
        """The lead in samples, once it has shrunk for the time that has passed."""
        if now > self._shrunk_at:
            shrink_s = BUSY_SHRINK_S if now < self._busy_until else IDLE_SHRINK_S
            kept = math.exp((self._shrunk_at - now) / self._rate_hz / shrink_s)
            self.seconds = self.least_s + (self.seconds - self.least_s) * kept
            self._shrunk_at = now
        return round(self.seconds * self._rate_hz)

    def note_traffic(self, now: int) -> None:
        self._busy_until = now + round(BUSY_S * self._rate_hz)

    def grow(self, now: int) -> bool:
        """A burst was late. False if that was already known, from an earlier report."""
        if self._late_at is not None and now - self._late_at < ONE_EVENT_S * self._rate_hz:
            return False
        self._late_at = now
        self._rise_to(GROWTH * self.seconds + GROWTH_S, now)
        return True

    def handed_over(self, start: int, now: int) -> None:
        """A burst went to the device. If only just in time, the lead grows, by a step at most."""
        shortfall_s = SPARE_S - (start - now) / self._rate_hz
        if shortfall_s > 0:
            self._rise_to(min(self.seconds + shortfall_s, GROWTH * self.seconds), now)

    def _rise_to(self, seconds: float, now: int) -> None:
        self.seconds = max(min(seconds, MAX_LEAD_S), self.least_s)
        self._shrunk_at = now
