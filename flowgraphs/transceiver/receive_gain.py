"""`rx_gain: auto`: the gain that holds the other station's bursts well within the converter."""

TARGET_DBFS = -22.0  # A burst's peaks are up to 12 dB over its mean.
TOLERANCE_DB = 6.0  # either way, within which the gain is left alone
OVERLOAD_DBFS = -10.0  # from which clipping costs packets
MEMORY_S = 0.5  # of a channel's level, so that a visit to a weaker channel changes nothing


class ReceiveGain:
    def __init__(self, lowest_db: float, highest_db: float) -> None:
        self._lowest_db, self._highest_db = lowest_db, highest_db
        self._inputs: dict[int, tuple[float, float]] = {}  # by channel: a time, and dBFS at 0 dB
        self.wanted_db = self.middle_db = float(round((lowest_db + highest_db) / 2))
        # A control frame is heard over some 40 dB of levels, so these three leave no gap.
        self._tries_db = self.middle_db, highest_db, lowest_db

    def search(self, attempt: int) -> None:
        """Listen for an ordinary station, a very weak one and a very strong one in turn."""
        self._inputs.clear()
        self.wanted_db = self._tries_db[attempt % len(self._tries_db)]

    def hear(self, channel: int, level_dbfs: float, gain_db: float, now_s: float) -> None:
        """Follow the loudest of the channels in use. `gain_db` is that of this reading."""
        self._inputs[channel] = now_s, level_dbfs - gain_db
        loudest = max(level for time_s, level in self._inputs.values() if now_s - time_s < MEMORY_S)
        ideal_db = TARGET_DBFS - loudest
        if abs(ideal_db - gain_db) <= TOLERANCE_DB:
            self.wanted_db = gain_db
        else:
            self.wanted_db = min(max(round(ideal_db), self._lowest_db), self._highest_db)
