"""Grants from a white-space database, by PAWS (RFC 7545)."""

import math
import time
from collections.abc import Sequence

from controller.config.schema import SpectrumSection
from controller.spectrum.grants import GUARD_S, Grant, edges_hz
from controller.spectrum.json_rpc import Endpoint
from controller.spectrum.paws_replies import (
    InitReply,
    Reply,
    Ruleset,
    Spec,
    SpectrumReply,
    UseReply,
    per_resolution_dbm,
    read_reply,
)
from controller.spectrum.watcher import UnreachableError
from radio_adapters.errors import InputError
from radio_adapters.plan import Plan

SHORTEST_INTERVAL_S = 0.2  # however short the grants, the database is not flooded
MAX_CAUSE_LETTERS = 300


class PawsClient:
    def __init__(self, settings: SpectrumSection, plan: Plan, endpoint: Endpoint) -> None:
        self.interval_s = settings.poll
        self._settings = settings
        self._edges_hz = edges_hz(plan)
        self._endpoint = endpoint
        self._rulesets: list[Ruleset] | None = None  # from `init`

    def fetch(self) -> list[Grant]:
        try:
            return self._fetch()
        except InputError as error:
            self._rulesets = None  # The database may have forgotten us.
            raise InputError(self._endpoint.without_token(str(error))[:MAX_CAUSE_LETTERS]) from None

    def _fetch(self) -> list[Grant]:
        if self._rulesets is None:
            self._rulesets = self._ask("init", "INIT_REQ", InitReply).ruleset_infos
        asked_s = time.time()
        reply = self._ask("getSpectrum", "AVAIL_SPECTRUM_REQ", SpectrumReply)
        wanted = self._settings.rulesets
        specs = [
            s for s in reply.spectrum_specs if not wanted or s.ruleset_info.ruleset_id in wanted
        ]
        spec = specs[0] if specs else None
        rulesets = [*self._rulesets, *(each.ruleset_info for each in specs[:1])]
        polling_s = min((each.max_polling_secs or math.inf for each in rulesets), default=math.inf)
        # If our clock is behind the database's, a grant ends sooner by it than it says.
        behind_s = max(0.0, (reply.timestamp or 0.0) - time.time())
        grants = self._grants(spec, asked_s + polling_s, behind_s) if spec else []
        if spec and spec.needs_spectrum_report and grants:
            self._report(self._use(spec, grants))

        left_s = [grant.stop_s - GUARD_S - asked_s for grant in grants]
        soonest_s = min([polling_s, *(seconds for seconds in left_s if seconds > 0)])
        self.interval_s = min(self._settings.poll, max(SHORTEST_INTERVAL_S, soonest_s / 2))
        return grants

    def _grants(self, spec: Spec, lapse_s: float, behind_s: float) -> list[Grant]:
        """One for each channel in each schedule. All lapse when the next poll is overdue."""
        return [
            Grant(
                *edges,
                schedule.event_time.start_time,
                min(schedule.event_time.stop_time - behind_s, lapse_s),
            )
            for schedule in spec.spectrum_schedules
            for edges in self._edges_hz
            if schedule.allows(*edges, self._settings.power)
        ]

    def _report(self, spectra: list[object]) -> None:
        """Silence here cannot leave the earlier grants in force: the offer has replaced them."""
        try:
            self._ask("notifySpectrumUse", "SPECTRUM_USE_NOTIFY", UseReply, spectra=spectra)
        except UnreachableError as error:
            raise InputError(f"the use of spectrum was not reported: {error}") from None

    def _use(self, spec: Spec, grants: Sequence[Grant]) -> list[object]:
        """Every granted channel, since the policy may use any."""
        ranges_hz = sorted({grant[:2] for grant in grants})
        width_hz = ranges_hz[0][1] - ranges_hz[0][0]
        resolutions = {
            limits.resolution_bw_hz for s in spec.spectrum_schedules for limits in s.spectra
        }
        return [
            {
                "resolutionBwHz": resolution_hz,
                "profiles": [
                    [
                        {"hz": hz, "dbm": self._reported_dbm(spec, resolution_hz, width_hz)}
                        for hz in edges
                    ]
                    for edges in ranges_hz
                ],
            }
            for resolution_hz in sorted(resolutions)
        ]

    def _reported_dbm(self, spec: Spec, resolution_hz: float, width_hz: float) -> float:
        """With no power configured, the most that was offered is all that we can say."""
        if self._settings.power is not None:
            return per_resolution_dbm(self._settings.power, resolution_hz, width_hz)
        offered = [limits for s in spec.spectrum_schedules for limits in s.spectra]
        profiles = [
            p
            for limits in offered
            if limits.resolution_bw_hz == resolution_hz
            for p in limits.profiles
        ]
        return max((point.dbm for profile in profiles for point in profile), default=0.0)

    def _ask(self, method: str, request: str, reply: type[Reply], **more: object) -> Reply:
        settings = self._settings
        device: dict[str, object] = {"serialNumber": settings.serial}
        if settings.rulesets:
            device["rulesetIds"] = settings.rulesets
        centre = {"latitude": settings.latitude, "longitude": settings.longitude}
        params = {
            "type": request,
            "version": "1.0",
            "deviceDesc": device,
            "location": {"point": {"center": centre}},
        }
        return read_reply(reply, self._endpoint.call(f"spectrum.paws.{method}", params | more))
