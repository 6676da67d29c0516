"""`power_control`: the least transmit gain at which the fastest MCS still has a margin.

It goes by the quiet SNR (see meter.py) that the other station reports. One that reports nothing
leaves the gain at its ceiling.
"""

import math
from collections import deque

from radio_adapters.channels.loss_curves import snr_for
from radio_adapters.mcs import MCS_BY_NAME
from radio_adapters.plan import Plan

SUCCESS = 0.99
MARGIN_DB = 9.0  # for the devices' distortion, and for fading between two reports
TOLERANCE_DB = 3.0  # either way, within which the gain is left alone
MEMORY_S = 1.0  # The gain serves the worst report of this time, so it does not follow each fade.
# While the stations are apart. One leap to the ceiling could overload a near station's receiver.
CLIMB_DB, CLIMB_S = 12.0, 0.08


class PowerControl:
    def __init__(self, plan: Plan, lowest_db: float, ceiling_db: float) -> None:
        self.wanted_db = ceiling_db
        self._lowest_db, self._ceiling_db = lowest_db, ceiling_db
        schemes = (MCS_BY_NAME[rate.mcs] for rate in plan.rates)
        self._target_db = MARGIN_DB + max(snr_for(each, SUCCESS, plan.waveform) for each in schemes)
        self._needs: deque[tuple[float, float]] = deque()  # the time and gain of each report
        self._climbs_at_s = 0.0

    def hear(self, quiet_snr_db: float, gain_db: float, now_s: float) -> None:
        """Take a report on a frame that was sent at `gain_db`."""
        self._needs.append((now_s, gain_db + self._target_db - quiet_snr_db))
        while now_s - self._needs[0][0] > MEMORY_S:
            self._needs.popleft()
        needed_db = max(need_db for _, need_db in self._needs)
        if abs(needed_db - gain_db) > TOLERANCE_DB:
            self._want(needed_db)
        if needed_db < gain_db - TOLERANCE_DB:
            self._needs.clear()  # The far converter's noise may have hidden more that is to spare.

    def climb(self, now_s: float) -> None:
        """Call this for as long as the stations have lost each other."""
        if now_s >= self._climbs_at_s:
            self._climbs_at_s = now_s + CLIMB_S
            self._want(self.wanted_db + CLIMB_DB)

    def _want(self, gain_db: float) -> None:
        self.wanted_db = min(max(math.ceil(gain_db), self._lowest_db), self._ceiling_db)
