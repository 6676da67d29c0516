"""Link time, from the radio's timestamps where it gives them and from wall time where not."""

# If the newest packet's timestamp is further back than this, the radio has restarted.
RESTART_S = 1.0


class LinkClock:
    """Starts at 0 with the first packet, and never runs backwards."""

    def __init__(self) -> None:
        self.now_s = 0.0
        self._wall_s: float | None = None  # when `now_s` was last brought up to date
        self._offset_s: float | None = None  # from the radio's timestamps to link time
        self._newest_seq = -1  # of the packets that have had a timestamp

    def start(self, wall_s: float) -> None:
        if self._wall_s is None:
            self._wall_s = wall_s

    def forget_radio(self) -> None:
        """The next timestamp may come from another radio's clock."""
        self._offset_s = None

    def idle(self, wall_s: float) -> float:
        """With nothing on the air, link time follows the wall. Returns how much has passed."""
        if self._wall_s is None:
            return 0.0
        idle_s, self._wall_s = wall_s - self._wall_s, wall_s
        self.now_s += idle_s
        return idle_s

    def advance(self, seq: int, radio_s: float | None, airtime_s: float, wall_s: float) -> None:
        """Move to the end of a packet. Outcomes may come in any order."""
        before_s, offset_s = self.now_s, self._offset_s
        is_newest = radio_s is not None and seq > self._newest_seq
        self._newest_seq = seq if is_newest else self._newest_seq
        if (
            radio_s is None
            or offset_s is None
            or (is_newest and radio_s + offset_s < before_s - RESTART_S)
        ):
            if radio_s is not None and before_s == 0:
                self.now_s = airtime_s
            elif self._wall_s is not None:
                self.now_s += wall_s - self._wall_s
            self._offset_s = None if radio_s is None else self.now_s - radio_s
        elif radio_s + offset_s > before_s:
            self.now_s = radio_s + offset_s
        self._wall_s = wall_s
