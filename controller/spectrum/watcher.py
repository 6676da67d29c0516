"""Keeps a source's grants up to date on a thread of its own, off the packet path."""

import logging
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from controller.spectrum.grants import Grant, GrantedChannels, granted_at
from controller.spectrum.wall_clock import WallClock
from radio_adapters.plan import Plan
from radio_adapters.support.errors import InputError
from radio_adapters.support.logs import printable

log = logging.getLogger(__name__)

FIRST_RETRY_S = 0.25  # It doubles with each failure, up to the source's own interval.

OnWithdrawal = Callable[[Sequence[Grant]], None]


class UnreachableError(Exception):
    """The source said nothing, so its earlier grants hold until they run out."""


class GrantSource(Protocol):
    interval_s: float  # from one fetch to the next

    def fetch(self, on_withdrawal: OnWithdrawal) -> Sequence[Grant]:
        """Read the grants.

        Any error but `UnreachableError` may hide a withdrawal, and so ends every grant.
        A source that learns of a withdrawal midway calls `on_withdrawal` with the grants left.
        """


class _Fetched(NamedTuple):
    grants: Sequence[Grant]
    clock: WallClock  # reports any step of the date since they were fetched


class GrantWatcher:
    """Watches a source of grants, and tells the packet loop which channels it may use."""

    def __init__(self, plan: Plan, source: GrantSource) -> None:
        self.failures = 0
        self._plan = plan
        self._source = source
        self._fetched = _Fetched((), WallClock())  # replaced whole, so no lock is needed
        # Used only by the packet loop: the last fetch that it saw, corrected for clock steps.
        self._seen = self._fetched
        self._grants: Sequence[Grant] = ()
        self._granted = granted_at(plan, (), 0.0)
        self._closed = threading.Event()
        threading.Thread(target=self._watch, name="spectrum", daemon=True).start()

    def granted(self, now_s: float) -> GrantedChannels:
        """The channels granted now. It is the same object for as long as nothing has changed."""
        fetched, granted = self._fetched, self._granted
        if is_new := fetched is not self._seen:
            self._seen, self._grants = fetched, fetched.grants
        if step_s := fetched.clock.take_step_s():
            self._grants = [grant.after_step(step_s) for grant in self._grants]
        if is_new or step_s or not granted.since_s <= now_s < granted.renew_s:
            self._granted = granted_at(self._plan, self._grants, now_s)
        return self._granted

    def close(self) -> None:
        self._closed.set()

    def _fetch(self) -> None:
        started = WallClock()

        def publish(grants: Sequence[Grant]) -> None:
            clock = WallClock()
            if started.take_step_s():  # Nobody knows which side of the jump their times are on.
                raise InputError("the system's clock jumped while grants were being read")
            if grants is not self._fetched.grants:
                self._fetched = _Fetched(grants, clock)

        publish(self._source.fetch(publish))

    def _watch(self) -> None:
        retry_s, last_cause = FIRST_RETRY_S, None
        while True:
            try:
                self._fetch()
                wait_s, retry_s, last_cause = self._source.interval_s, FIRST_RETRY_S, None
            except Exception as error:  # Whatever it was, the link must stop and then recover.
                self.failures += 1
                if not isinstance(error, UnreachableError):
                    self._fetched = _Fetched((), WallClock())
                ours = isinstance(error, UnreachableError | InputError)
                if (cause := str(error) if ours else type(error).__name__) != last_cause:
                    log.warning("spectrum: %s", printable(last_cause := cause))
                wait_s = min(retry_s, self._source.interval_s)
                retry_s = 2 * wait_s
            if self._closed.wait(wait_s):
                return
