"""`rx_gain: auto`: the gain that holds the other station's bursts well within the converter."""

from collections import deque

TARGET_DBFS = -22.0  # A burst's peaks are up to 12 dB over its mean.
TOLERANCE_DB = 6.0  # either way, within which the gain is left alone
OVERLOAD_DBFS = -10.0  # from which clipping costs packets
REMEMBERED_TURNS = 3  # more than a visit to a weaker channel lasts, so that it changes nothing


class ReceiveGain:
    def __init__(self, lowest_db: float, highest_db: float) -> None:
        self.wanted_db = self.middle_db = float(round((lowest_db + highest_db) / 2))
        self._lowest_db, self._highest_db = lowest_db, highest_db
        self._turns: deque[tuple[int, float]] = deque(maxlen=REMEMBERED_TURNS)

    def search(self, attempt: int) -> None:
        """Listen for an ordinary station, a very weak one and a very strong one in turn.

        A control frame is heard over some 40 dB of levels, so these three gains leave no gap.
        """
        self._turns.clear()
        self.wanted_db = (self.middle_db, self._highest_db, self._lowest_db)[attempt % 3]

    def hear(self, channel: int, level_dbfs: float, gain_db: float) -> None:
        """Take a turn's level at `gain_db`, and follow the loudest of the channels in use."""
        self._turns.append((channel, level_dbfs - gain_db))
        latest_by_channel = dict(self._turns)
        self.wanted_db = self.gain_for(max(latest_by_channel.values()) + gain_db, gain_db)

    def gain_for(self, level_dbfs: float, gain_db: float) -> float:
        """The gain that suits a signal which has this level at `gain_db`."""
        if abs(excess_db := level_dbfs - TARGET_DBFS) <= TOLERANCE_DB:
            return gain_db
        return min(max(round(gain_db - excess_db), self._lowest_db), self._highest_db)
