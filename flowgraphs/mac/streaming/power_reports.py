"""When to tell a station that controls its power how well it is heard: bytes here cost airtime."""

from radio_adapters.turns import TurnTiming

CHANGE_DB = 3.0
NEWS_KEEPALIVES = 2  # for which every control frame repeats a change, since one may be lost
REMINDER_KEEPALIVES = 6


class PowerReports:
    def __init__(self, timing: TurnTiming) -> None:
        self._keepalive = timing.keepalive
        self._told_db = 0.0
        self._news_until = self._remind_at = 0

    def due(self, quiet_snr_db: float | None, now: int) -> float | None:
        """What a control frame should say now."""
        if quiet_snr_db is not None and abs(quiet_snr_db - self._told_db) >= CHANGE_DB:
            self._told_db, self._news_until = quiet_snr_db, now + NEWS_KEEPALIVES * self._keepalive
        return quiet_snr_db if now < self._news_until or now >= self._remind_at else None

    def told(self, quiet_snr_db: float, now: int) -> None:
        self._told_db, self._remind_at = quiet_snr_db, now + REMINDER_KEEPALIVES * self._keepalive
