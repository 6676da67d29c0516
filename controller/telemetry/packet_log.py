"""A JSON line for every packet, written and rotated off the packet path."""

import json
import logging
import threading
import time
from collections import deque
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from controller.link.core import SentPacket
from radio_adapters.plan import Plan
from radio_adapters.radio import Outcome
from radio_adapters.support.errors import RunError
from radio_adapters.support.files import append_whole

log = logging.getLogger(__name__)

MAX_WAITING = 1 << 16  # about a second of the fastest link; past it, lines are counted and lost
BATCH_LINES = 200  # The packet loop gets the interpreter back after each batch.
WRITE_INTERVAL_S = 0.1
CLOSE_TIMEOUT_S = 1.0


class PacketLog:
    """A failed write loses lines, which are counted, and never stops the link."""

    def __init__(self, path: Path, max_bytes: int, keep: int) -> None:
        self._overflowed = self._unwritten = 0  # apart, so that each has one writing thread
        self._path, self._max_bytes = path, max_bytes
        # It only renames the files. Its own writing would leave half a line on a full disk.
        self._rotation = RotatingFileHandler(path, backupCount=keep, delay=True)
        self._failing = False
        try:
            path.open("ab").close()
        except OSError as error:
            raise RunError(f"{path}: cannot write the packet log: {error.strerror}") from None
        self._waiting: deque[tuple[Plan, SentPacket, Outcome, float, float]] = deque()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="packet log", daemon=True)
        self._thread.start()

    @property
    def lost_lines(self) -> int:
        return self._overflowed + self._unwritten

    def add(self, plan: Plan, packet: SentPacket, outcome: Outcome, link_s: float) -> None:
        if len(self._waiting) < MAX_WAITING:
            self._waiting.append((plan, packet, outcome, link_s, time.time()))
        else:
            self._overflowed += 1

    def close(self) -> None:
        self._closed.set()
        self._thread.join(CLOSE_TIMEOUT_S)

    def _serve(self) -> None:
        while True:
            last = self._closed.wait(WRITE_INTERVAL_S)
            while count := min(len(self._waiting), BATCH_LINES):
                self._write([_line(*self._waiting.popleft()) for _ in range(count)])
            if last:
                return

    def _write(self, lines: list[str]) -> None:
        data = "".join(lines).encode()
        try:
            with suppress(FileNotFoundError):
                if self._path.stat().st_size + len(data) > self._max_bytes and self._path.is_file():
                    self._rotation.doRollover()
            append_whole(self._path, data)
            self._failing = False
        except OSError as error:
            self._unwritten += len(lines)
            if not self._failing:
                log.error("%s: cannot write the packet log: %s", self._path, error.strerror)
            self._failing = True


def _line(plan: Plan, packet: SentPacket, outcome: Outcome, link_s: float, unix_s: float) -> str:
    record = {
        "unix_s": unix_s,
        "time_s": link_s,
        "seq": packet.seq,
        "channel": plan.channels[packet.channel].label,
        "mcs": plan.rates[packet.rate].label,
        "rate_mbps": plan.rates[packet.rate].mbps,
        "mode": plan.rates[packet.rate].mode,
        "result": outcome.result,
        "snr_db": outcome.snr_db,
        "reason": outcome.reason,
    }
    return json.dumps({key: value for key, value in record.items() if value is not None}) + "\n"
