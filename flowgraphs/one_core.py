"""Keeping an emulated radio's threads together on one core.

They take turns with one packet and one interpreter lock, so a second core adds only cold caches and
slow wake-ups. The core is the kernel's choice: now and then the main thread is let go, and the
rest follow it to where it next runs. So a radio leaves a core that something else keeps busy, and
never leaves the set that its user allowed.
"""

import ctypes
import math
import os
import time
from contextlib import suppress
from pathlib import Path

STAY_S = 0.5  # A move costs about a millisecond.


class OneCore:
    """For the main thread. Only Linux lets it do anything."""

    def __init__(self, wanted: bool) -> None:
        self._wanted = wanted and hasattr(os, "sched_setaffinity")
        self._allowed: set[int] = set()
        self._core: int | None = None  # None while the main thread is free
        self._leave_at = -math.inf

    def tick(self) -> None:
        """Call this between waits."""
        if self._core is not None:
            if time.monotonic() > self._leave_at:
                self.release()
        elif self._wanted:
            self._gather()

    def release(self) -> None:
        """Free the main thread, unless its user has placed it since."""
        with suppress(OSError):
            if self._core is not None and os.sched_getaffinity(0) == {self._core}:
                os.sched_setaffinity(0, self._allowed)
        self._core = None

    def _gather(self) -> None:
        self._allowed, self._core = os.sched_getaffinity(0), ctypes.CDLL(None).sched_getcpu()
        self._leave_at = time.monotonic() + STAY_S
        with suppress(OSError):  # A thread may end meanwhile, and a sandbox may refuse.
            for thread in (int(task.name) for task in Path("/proc/self/task").iterdir()):
                os.sched_setaffinity(thread, {self._core})
                # Woken, a batch thread lets its waker finish and free the interpreter. The main
                # thread stays as it is, since a reloaded radio would inherit the change.
                if thread != os.getpid() and os.sched_getscheduler(thread) == os.SCHED_OTHER:
                    os.sched_setscheduler(thread, os.SCHED_BATCH, os.sched_param(0))
