"""The detector's threshold, which rises while false alarms are frequent (CFAR).

Each false alarm costs as much as searching thousands of samples, and some interference raises one
after another. A burst that is strong enough to be decoded through it passes a higher threshold too.
"""

import math

# An STF at 0 dB scores 0.5 ± 0.06. Noise passes the least about once in a million samples.
MIN_METRIC, MAX_METRIC = 0.28, 0.85
FREE_ALARMS, METRIC_PER_ALARM = 3, 0.05
MEMORY_SAMPLES = 65536


class Threshold:
    def __init__(self) -> None:
        self._alarms = 0.0  # the recent ones, as counted at `_position`
        self._position = 0

    def at(self, position: int) -> float:
        if self._alarms <= FREE_ALARMS:
            return MIN_METRIC
        excess = max(self._recent_alarms(position) - FREE_ALARMS, 0)
        return MIN_METRIC + METRIC_PER_ALARM * excess

    def count_false_alarm(self, position: int) -> None:
        most = FREE_ALARMS + (MAX_METRIC - MIN_METRIC) / METRIC_PER_ALARM
        self._alarms, self._position = min(self._recent_alarms(position) + 1, most), position

    def clear(self) -> None:
        self._alarms = 0.0

    def _recent_alarms(self, position: int) -> float:
        return self._alarms * math.exp((self._position - position) / MEMORY_SAMPLES)
