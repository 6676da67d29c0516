"""Notices when the system's date is stepped, by comparing it with the monotonic clock."""

import time

SMALLEST_STEP_S = 0.02  # NTP's slewing moves both clocks alike, so anything more is a step.


class WallClock:
    def __init__(self) -> None:
        self._offset_s = _offset_s()

    def take_step_s(self) -> float:
        """How far the date has jumped since this was last asked. Backwards is negative."""
        step_s = _offset_s() - self._offset_s
        if abs(step_s) < SMALLEST_STEP_S:
            return 0.0
        self._offset_s += step_s
        return step_s


def _offset_s() -> float:
    """A thread that is held up between the two clocks must not take that for a step."""
    while True:
        before_s, unix_s, after_s = time.monotonic(), time.time(), time.monotonic()
        if after_s - before_s < SMALLEST_STEP_S / 4:
            return unix_s - before_s
