"""How long before its time a burst is built.

A longer lead adds to the ping, and a shorter one risks a late burst. So it grows by a step each
time that a burst is late, and shrinks slowly while none is. Half of it is the least time that a
burst is given to reach the antenna; the other half absorbs the host's delays.
"""

import math

GROWTH, GROWTH_S = 1.2, 1e-3
LEAST_LEAD_S, MAX_LEAD_S = 7e-3, 0.25
SHRINK_S = 8.0  # over which what is above the least falls by a factor of e
ONE_EVENT_S = 0.02  # A device reports each packet of a late burst.


class Lead:
    """Times are in samples at `rate_hz`."""

    def __init__(self, rate_hz: float, least_s: float, first_s: float | None = None) -> None:
        self.seconds = self._peak_s = first_s or least_s
        self._rate_hz, self._least_s = rate_hz, least_s
        self._grown: int | None = None

    def at(self, now: int) -> int:
        kept = math.exp(-max(0, now - (self._grown or 0)) / self._rate_hz / SHRINK_S)
        self.seconds = self._least_s + (self._peak_s - self._least_s) * kept
        return round(self.seconds * self._rate_hz)

    def grow(self, now: int) -> bool:
        """False if this is the same lateness as the last."""
        if self._grown is not None and now - self._grown < ONE_EVENT_S * self._rate_hz:
            return False
        self._peak_s = max(min(GROWTH * self.seconds + GROWTH_S, MAX_LEAD_S), self._least_s)
        self._grown = now
        return True
