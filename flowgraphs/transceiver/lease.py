"""The channels on which this radio may transmit."""

import math
import time
from collections.abc import Iterable, Sequence

from radio_adapters.messages import Lease
from radio_adapters.spec import RadioSpec


class HeldLease:
    """A lease ends by the wall clock, so the radio falls silent by itself if its daemon does."""

    def __init__(self, spec: RadioSpec) -> None:
        self._spec = spec
        self.renew(None)

    def renew(self, lease: Lease | None) -> None:
        channels = self._spec.plan.channels
        if lease is None:
            self._channels: Sequence[int] = () if self._spec.needs_grant else range(len(channels))
            self._until_s = math.inf
        else:
            granted_hz = set(lease.granted_hz)
            self._channels = [n for n, each in enumerate(channels) if each.freq_hz in granted_hz]
            self._until_s = lease.until_s

    def channels(self) -> Sequence[int]:
        return self._channels if time.time() < self._until_s else ()

    def covers(self, channels: Iterable[int], duration_s: float) -> bool:
        """Whether all of these stay granted for so long."""
        lasts = time.time() + duration_s < self._until_s
        return lasts and all(channel in self._channels for channel in channels)
