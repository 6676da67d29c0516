"""Keeps a source's grants up to date on a thread of its own, off the packet path."""

import logging
import threading
from collections.abc import Sequence
from typing import Protocol

from controller.spectrum.grants import Grant, Permit, permit_at
from radio_adapters.errors import InputError
from radio_adapters.logs import printable
from radio_adapters.plan import Plan

log = logging.getLogger(__name__)

FIRST_RETRY_S = 0.25  # It doubles with each failure, up to the source's own interval.


class UnreachableError(Exception):
    """The source said nothing, so its earlier grants hold until they run out."""


class Source(Protocol):
    interval_s: float  # from one fetch to the next

    def fetch(self) -> Sequence[Grant]:
        """Any error but `UnreachableError` may hide a withdrawal, and so voids every grant."""


class Spectrum:
    def __init__(self, plan: Plan, source: Source) -> None:
        self.failures = 0
        self._plan = plan
        self._source = source
        self._grants: Sequence[Grant] = ()  # replaced whole, so the packet loop needs no lock
        self._permit = permit_at(plan, (), 0.0)
        self._permit_grants: Sequence[Grant] = ()
        self._closed = threading.Event()
        threading.Thread(target=self._watch, name="spectrum", daemon=True).start()

    def permit(self, now_s: float) -> Permit:
        """The same object for as long as nothing has changed."""
        grants, permit = self._grants, self._permit
        if grants is not self._permit_grants or not permit.since_s <= now_s < permit.renew_s:
            self._permit, self._permit_grants = permit_at(self._plan, grants, now_s), grants
        return self._permit

    def close(self) -> None:
        self._closed.set()

    def _watch(self) -> None:
        retry_s, last_cause = FIRST_RETRY_S, None
        while True:
            try:
                self._grants = self._source.fetch()
                wait_s, retry_s, last_cause = self._source.interval_s, FIRST_RETRY_S, None
            except Exception as error:  # Whatever it was, the link must stop and then recover.
                self.failures += 1
                if not isinstance(error, UnreachableError):
                    self._grants = ()
                ours = isinstance(error, UnreachableError | InputError)
                if (cause := str(error) if ours else type(error).__name__) != last_cause:
                    log.warning("spectrum: %s", printable(last_cause := cause))
                wait_s = min(retry_s, self._source.interval_s)
                retry_s = 2 * wait_s
            if self._closed.wait(wait_s):
                return
