"""What a supervisor expects of either process: readiness, a watchdog, and reloading on SIGHUP."""

import logging
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Generic, TypeVar

from radio_adapters.support.logs import printable

log = logging.getLogger(__name__)

Loaded = TypeVar("Loaded")

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
# Blocked while a process replaces itself, as that resets every handler.
HELD_SIGNALS = (*STOP_SIGNALS, signal.SIGHUP)
PINGS_PER_WATCHDOG = 4
NICENESS = -10


def raise_priority(batched: bool) -> None:
    """For a process that feeds a device, which does not wait. Later threads inherit it.

    A `batched` thread that wakes does not interrupt a running one. So on a busy host each of ours
    deals with several packets at a time, but may wait a few milliseconds for another program.
    An owner's own choice of niceness or policy is kept.
    """
    with suppress(OSError):  # It takes root, CAP_SYS_NICE or a limit that allows it.
        if os.getpriority(os.PRIO_PROCESS, 0) == 0:
            os.setpriority(os.PRIO_PROCESS, 0, NICENESS)
        if batched and sys.platform == "linux" and os.sched_getscheduler(0) == os.SCHED_OTHER:
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


class Systemd:
    """Says "ready" when built. With no NOTIFY_SOCKET, it does nothing."""

    def __init__(self) -> None:
        self._address = os.environ.get("NOTIFY_SOCKET")
        watchdog_us = os.environ.get("WATCHDOG_USEC", "")
        self._ping_s = (
            1e-6 * int(watchdog_us) / PINGS_PER_WATCHDOG if watchdog_us.isdigit() else None
        )
        self._pinged_at = time.monotonic()
        self._notify(b"READY=1")

    def tick(self) -> None:
        """Call this from the loop whose health is being watched."""
        if self._ping_s is not None and time.monotonic() - self._pinged_at >= self._ping_s:
            self._pinged_at = time.monotonic()
            self._notify(b"WATCHDOG=1")

    def _notify(self, state: bytes) -> None:
        if address := self._address:
            with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
                abstract = address.startswith("@")
                manager.sendto(
                    state, socket.MSG_DONTWAIT, "\0" + address[1:] if abstract else address
                )


class Reloader(Generic[Loaded]):
    """After each SIGHUP it runs `load` on another thread, so that packets keep flowing."""

    def __init__(self, load: Callable[[], Loaded]) -> None:
        self.failures = 0
        self._load = load
        self._requests: SimpleQueue[None] = SimpleQueue()  # the one queue that a handler may use
        self._results: SimpleQueue[Loaded] = SimpleQueue()
        signal.signal(signal.SIGHUP, lambda *_: self._requests.put(None))
        threading.Thread(target=self._serve, name="reload", daemon=True).start()

    def take(self) -> Loaded | None:
        try:
            return self._results.get_nowait()
        except Empty:
            return None

    def refuse(self, error: Exception) -> None:
        self.failures += 1
        log.error("not reloaded, so the old config stays: %s", printable(str(error)))

    def _serve(self) -> None:
        while True:
            self._requests.get()
            try:
                self._results.put(self._load())
            except Exception as error:  # Whatever it was, the next SIGHUP must still be heard.
                self.refuse(error)


def stop_while_starting() -> None:
    """Until a process has its own handlers, a stop is a clean one, and it has nothing to reload."""
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: os._exit(0))
    signal.signal(signal.SIGHUP, lambda *_: None)


def replace_process(command: list[str]) -> None:
    """Keep this process's number, and any signal sent to it meanwhile."""
    signal.pthread_sigmask(signal.SIG_BLOCK, HELD_SIGNALS)
    os.execv(command[0], command)
