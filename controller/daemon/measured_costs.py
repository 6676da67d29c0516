"""Tells the policy what the radio has measured of its device, where a config could only guess."""

import logging
import math
from dataclasses import replace

from controller.config.costs import with_measurements
from controller.daemon.loop import Daemon
from controller.policies import Policy
from radio_adapters.plan import Plan

log = logging.getLogger(__name__)

TOLERANCE = 0.25  # A smaller change would alter few choices.


class MeasuredCosts:
    """A new overhead changes every rate, so the policy starts afresh. A new hop cost does not."""

    def __init__(self, daemon: Daemon) -> None:
        self._daemon = daemon
        self._policy: Policy | None = None
        self._told = daemon.setup.plan

    def tick(self) -> None:
        setup, link, radio = self._daemon.setup, self._daemon.link, self._daemon.radio
        if link.policy is not self._policy:  # It is the config's, as after a reload.
            self._policy, self._told = link.policy, setup.plan
        plan = with_measurements(setup.plan, setup.config, radio.readings)
        if not radio.up or plan is setup.plan:
            return
        if not math.isclose(plan.overhead_s, self._told.overhead_s, rel_tol=TOLERANCE):
            link.policy = self._policy = replace(setup, plan=plan).make_policy()
        elif not math.isclose(plan.hop_s, self._told.hop_s, rel_tol=TOLERANCE):
            link.policy.set_retune(plan.hop_s)
        else:
            return
        self._announce(plan)
        link.plan = self._told = plan

    def _announce(self, plan: Plan) -> None:
        """Only the first is news. A hop's cost then follows the host's load."""
        level = logging.INFO if self._told is self._daemon.setup.plan else logging.DEBUG
        costs_ms = 1e3 * plan.hop_s, 1e3 * plan.overhead_s
        log.log(level, "measured: a hop costs %.1f ms, and a packet %.1f ms", *costs_ms)
