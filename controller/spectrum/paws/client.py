"""Polls a PAWS database, follows it when it moves, and turns its offers into grants."""

import logging
import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from controller.config.schema import SpectrumSection
from controller.spectrum.grants import GUARD_S, Grant
from controller.spectrum.paws.json_rpc import JsonRpcClient
from controller.spectrum.paws.offer import Offer
from controller.spectrum.paws.replies import Spec, SpectrumReply
from controller.spectrum.paws.session import Session
from controller.spectrum.watcher import OnWithdrawal, UnreachableError
from radio_adapters.plan import Plan
from radio_adapters.support.errors import InputError

log = logging.getLogger(__name__)

SHORTEST_INTERVAL_S = 0.2  # however short the grants, the database is not flooded
MAX_DATABASES = 4  # that are kept from a notice of a move, and that are tried in one fetch
NOTABLE_SKEW_S = 10.0


class Skew(NamedTuple):
    """How far the database's clock is ahead of ours: at least, and at most."""

    least_s: float = 0.0
    most_s: float = 0.0

    @classmethod
    def of(cls, stamp_s: float | None, asked_s: float, answered_s: float) -> "Skew":
        """No skew, unless the reply's timestamp, which may be cut to the second, shows one."""
        if stamp_s is None or asked_s - 1 < stamp_s <= answered_s:
            return cls()
        return cls(stamp_s - answered_s, stamp_s + stamp_s.is_integer() - asked_s)

    def localise(self, grant: Grant, lapse_s: float) -> Grant:
        """The grant in our time: it starts by the database's clock, and stops by the earlier."""
        stop_s = min(grant.stop_s - max(0.0, self.most_s), lapse_s)
        return grant._replace(start_s=grant.start_s - self.least_s, stop_s=stop_s)


class PawsClient:
    def __init__(self, settings: SpectrumSection, plan: Plan, rpc: JsonRpcClient) -> None:
        self.interval_s = settings.poll
        self._settings, self._plan, self._rpc = settings, plan, rpc
        self._urls = [str(settings.url)]  # The first is asked, and one that fails goes last.
        self._notice: set[str] = set()  # the URIs in the last notice of a move
        self._sessions: dict[str, Session] = {}  # of the database in use, by its URL
        self._reported: set[tuple[float, float]] = set()
        self._warnings: list[str] = []

    def fetch(self, on_withdrawal: OnWithdrawal = lambda _: None) -> list[Grant]:
        failures: dict[str, InputError | UnreachableError] = {}
        while (url := self._urls[0]) not in failures and len(failures) < MAX_DATABASES:
            try:
                return self._fetch(url, on_withdrawal)
            except UnreachableError as error:
                failures[url] = UnreachableError(self._rpc.redact(str(error)))
            except InputError as error:
                failures[url] = InputError(self._rpc.redact(str(error)))
                self._sessions, self._reported = {}, set()  # The database may have forgotten us.
                on_withdrawal(())
            self._urls.sort(key=lambda each: each in failures)
            if self._urls[0] not in failures:
                log.warning("spectrum: %s; trying another database", failures[url])
        # A refusal ends every grant, so it counts for more than another database's silence.
        raise max(reversed(failures.values()), key=lambda error: isinstance(error, InputError))

    def _fetch(self, url: str, on_withdrawal: OnWithdrawal) -> list[Grant]:
        self._rpc.begin(url)
        if url not in self._sessions:
            self._sessions = {url: Session(self._settings, self._rpc, self._note_move)}
        session = self._sessions[url]
        asked_s = time.time()
        reply = session.get_spectrum()
        skew = Skew.of(reply.timestamp, asked_s, time.time())
        spec = self._choose(reply)
        polling_s = min(session.polling_s, spec.ruleset_info.max_polling_secs or math.inf)
        lapse_s = asked_s + polling_s  # All grants end when the next poll is overdue.
        window_s = asked_s + max(0.0, skew.most_s), lapse_s + skew.least_s
        offer = Offer(spec, self._plan, self._settings.power, *window_s)
        grants = [skew.localise(grant, lapse_s) for grant in offer.grants()]
        self._warn_of_unused(offer, skew)
        if spec.needs_spectrum_report:
            on_withdrawal([grant for grant in grants if grant[:2] in self._reported])
            self._report(session, offer)
        self._reported = {grant[:2] for grant in grants}
        self.interval_s = self._interval_s(grants, asked_s, polling_s)
        return grants

    def _choose(self, reply: SpectrumReply) -> Spec:
        wanted = self._settings.rulesets
        for spec in reply.spectrum_specs:
            if not wanted or spec.ruleset_info.ruleset_id in wanted:
                return spec
        if reply.spectrum_specs:
            raise InputError("the database's offer is under none of spectrum.rulesets")
        return Spec.model_validate({"spectrumSchedules": []})

    def _report(self, session: Session, offer: Offer) -> None:
        """Report our use. Even a timeout ends the earlier grants, as this offer replaced them."""
        try:
            session.report_use(offer.report())
        except UnreachableError as error:
            raise InputError(f"the use of spectrum was not reported: {error}") from None

    def _interval_s(self, grants: Sequence[Grant], asked_s: float, polling_s: float) -> float:
        left_s = [grant.stop_s - GUARD_S - asked_s for grant in grants]
        soonest_s = min([polling_s, *(seconds for seconds in left_s if seconds > 0)])
        return min(self._settings.poll, max(SHORTEST_INTERVAL_S, soonest_s / 2))

    def _warn_of_unused(self, offer: Offer, skew: Skew) -> None:
        """Log why channels go unused, once for as long as it stays so."""
        labels: dict[str, list[str]] = {}
        for label, refusal in offer.refusals.items():
            labels.setdefault(refusal, []).append(label)
        warnings = [f"not using {', '.join(each)}: {refusal}" for refusal, each in labels.items()]
        if abs(skew.least_s) > NOTABLE_SKEW_S:
            side = "behind" if skew.least_s > 0 else "ahead of"
            warnings.append(f"this host's clock is {side} the database's: set it")
        for warning in warnings:
            if warning not in self._warnings:
                log.warning("spectrum: %s", warning)
        self._warnings = warnings

    def _note_move(self, uris: list[str]) -> None:
        """The new databases are asked first. The old one serves on while they fail."""
        if not uris or set(uris) == self._notice:
            return
        self._notice, urls = set(uris), []
        for uri in uris[:MAX_DATABASES]:
            try:
                urls.append(self._rpc.resolve(uri))
            except InputError as error:
                log.warning("spectrum: the database's databaseChange is not followed: %s", error)
        if urls:
            self._urls = list(dict.fromkeys([*urls, *self._urls]))[: MAX_DATABASES + 1]
            places = self._rpc.redact(", ".join(url.partition("?")[0] for url in urls))
            log.warning(
                "spectrum: the database is moving (databaseChange) to %s: change spectrum.url",
                places,
            )
