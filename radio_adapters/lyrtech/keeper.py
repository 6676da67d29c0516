"""Keeping a board open: through a reload, and after it has died."""

import time

from radio_adapters.lyrtech.board import Board
from radio_adapters.lyrtech.driver import Report
from radio_adapters.support.errors import RunError

DEAD_AFTER_S = 1.5  # of sends that all fail
REOPEN_INTERVAL_S = 1.0


class Keeper:
    """A board is dead from when it will not open, or its sends keep failing, until one works."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self.is_dead = False
        self._failing_since_s: float | None = None
        self._reopen_at_s: float | None = None
        self._why_closed: str | None = None

    def send(self, freq_hz: float, mcs: str, payload: bytes) -> Report:
        if self._why_closed:
            raise RunError(self._why_closed)
        try:
            report = self.board.send(freq_hz, mcs, payload)
        except RunError:
            now_s = time.monotonic()
            self._failing_since_s = self._failing_since_s or now_s
            if now_s - self._failing_since_s >= DEAD_AFTER_S:
                self._give_up()
            raise
        self.is_dead, self._failing_since_s, self._reopen_at_s = False, None, None
        return report

    def revive(self) -> None:
        """A board that has lost its power or its connection may work again only once opened."""
        if self._reopen_at_s is not None and time.monotonic() >= self._reopen_at_s:
            self._open(self.board)

    def replace(self, board: Board) -> None:
        """If the new one will not open, this goes back to the old one and raises RunError."""
        old, was_dead = self.board, self.is_dead
        self._open(board)
        if cause := self._why_closed:
            self.is_dead = was_dead
            self._open(old)
            raise RunError(cause)

    def _open(self, board: Board) -> None:
        self.board.close()
        self.board, self._why_closed, self._reopen_at_s = board, None, None
        try:
            board.open()
        except RunError as error:
            self._why_closed = str(error)
            self._give_up()

    def _give_up(self) -> None:
        self.is_dead = True
        self._reopen_at_s = self._reopen_at_s or time.monotonic() + REOPEN_INTERVAL_S
