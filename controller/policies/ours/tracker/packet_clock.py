"""Time in packets, so that nothing depends on how fast the link is."""

SPACING_PACKETS = 1000  # long enough that the pauses of bursty traffic count as usual
PAUSE_PACKETS = 50  # a shorter gap may be one slow packet, a retune or a batch of late outcomes
LONGEST_PAUSE_PACKETS = 1e9  # keeps the count finite


class PacketClock:
    """`tick` counts the packets sent, and those that would have fitted in the pauses."""

    def __init__(self) -> None:
        self.tick = 0
        self._gaps = 0
        self._spacing_s = 0.0
        self._last_s: float | None = None

    def step(self, now: float) -> int:
        """Count one packet, and return the length in packets of the pause before it, if any."""
        gap_s = 0.0 if self._last_s is None else now - self._last_s
        self._last_s = now
        pause = 0
        if gap_s >= 0:
            if gap_s > PAUSE_PACKETS * self._spacing_s > 0:
                pause = int(min(gap_s / self._spacing_s, LONGEST_PAUSE_PACKETS))
            self._gaps += self._gaps < SPACING_PACKETS
            self._spacing_s += (gap_s - self._spacing_s) / self._gaps
        self.tick += 1 + pause
        return pause
