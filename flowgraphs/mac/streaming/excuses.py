"""When a station tells the other that what it missed was its own fault, and not the channel's."""

from flowgraphs.mac.interface import Clock
from radio_adapters.turns import TurnTiming

EXCUSED_KEEPALIVES = 3  # for which a bitmap may still have holes from a fault


class Excuses:
    def __init__(self, timing: TurnTiming) -> None:
        self._timing = timing
        self._excused_until = 0
        self._unwell_at: int | None = None  # when the receiver last failed, or the host stalled

    def watch(self, deaf_until: int | None, clock: Clock) -> None:
        if deaf_until is not None:
            self._excuse(deaf_until)
            self._unwell_at = max(self._unwell_at or 0, deaf_until)
        if clock.backlog > self._timing.keepalive:
            self._unwell_at = clock.heard + clock.backlog

    def meet(self, now: int) -> None:
        """A session begins. The last may have ended only because this station fell silent."""
        if self._unwell_at is not None and now - self._unwell_at < 2 * self._timing.patience:
            self._excuse(now)

    def apply(self, now: int) -> bool:
        return now < self._excused_until

    def _excuse(self, time: int) -> None:
        until = time + EXCUSED_KEEPALIVES * self._timing.keepalive
        self._excused_until = max(self._excused_until, until)
