"""A wall-clock alarm, for a station that no stream of samples drives."""

import threading
from collections.abc import Callable


class Alarm:
    """Calls `ring`, holding `lock`, once `remaining_s` says that the time has come."""

    def __init__(self, remaining_s: Callable[[], float | None], ring: Callable[[], None]) -> None:
        self.lock = threading.Condition()  # Notify it when the time has moved.
        self._remaining_s = remaining_s
        self._ring = ring
        self._running = False

    def start(self) -> None:
        self._running = True
        threading.Thread(target=self._watch, daemon=True).start()

    def stop(self) -> None:
        with self.lock:
            self._running = False
            self.lock.notify()

    def _watch(self) -> None:
        with self.lock:
            while self._running:
                remaining_s = self._remaining_s()
                if remaining_s is None or remaining_s > 0:
                    self.lock.wait(remaining_s)
                else:
                    self._ring()
