"""Finding the samples that a device without timestamps has lost, by the host's clock.

The *lag* is the host's time less the time that the samples read so far would take. A backlog raises
it until the backlog has been read. A loss raises it for good. So samples are lost if the lag stays
raised while reads have to wait, which shows that the driver holds nothing more.
"""

import math

LEAST_LOSS_S = 2e-3  # above the jitter of a bus and a scheduler
STEADY_S, STEADY_WAITS = 0.02, 4  # for which a raised lag must hold, unless the driver marks a loss
WAIT_SHARE = 0.5  # A read has waited if it took this share of the time that its samples span.
DRIFT = 1e-3  # by which the usual lag may creep: far more than two crystals differ


class LossWatch:
    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._count = 0  # of samples, lost ones included
        self._usual_s = math.inf  # the lag when nothing is held up
        self._lowest_s = self._steady_from_s = math.inf  # of a raised lag
        self._waits, self._is_marked = 0, False

    def mark(self) -> None:
        """The driver says that it has overflowed, but not by how much."""
        self._is_marked = True

    def take(self, count: int, began_s: float, ended_s: float) -> int:
        """Count in a read, and return how many samples are now known to have been lost."""
        self._count += count
        span_s, lag_s = count / self._rate_hz, ended_s - self._count / self._rate_hz
        self._usual_s = min(self._usual_s + DRIFT * span_s, lag_s)
        if lag_s < self._usual_s + LEAST_LOSS_S:
            self._forget()
            return 0
        if lag_s < self._lowest_s - LEAST_LOSS_S / 2:  # A backlog is still being read.
            self._steady_from_s, self._waits = ended_s, 0
        self._lowest_s = min(self._lowest_s, lag_s)
        self._waits += ended_s - began_s > WAIT_SHARE * span_s
        is_steady = self._waits >= STEADY_WAITS and ended_s - self._steady_from_s > STEADY_S
        if not (is_steady or (self._is_marked and self._waits)):
            return 0
        lost = round((self._lowest_s - self._usual_s) * self._rate_hz)
        self._count += lost
        self._forget()
        return lost

    def _forget(self) -> None:
        self._lowest_s = self._steady_from_s = math.inf
        self._waits, self._is_marked = 0, False
