"""The packet loop: it carries packets to the radio and outcomes back to the link."""

import logging
import math
import random
import time
from collections.abc import Callable
from dataclasses import dataclass

from controller.config import Setup
from controller.histogram import Histogram
from controller.link import Link
from controller.link.summary import Summary, summarise
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Outcome, Radio

log = logging.getLogger(__name__)

TICK_S = 0.05  # how often deadlines are checked, and so the longest that a stop request waits
FILLER = random.Random(0).randbytes(PACKET_BYTES)


@dataclass(frozen=True)
class Limits:
    """A run ends at the first of these that it reaches."""

    packets: float = math.inf
    wall_s: float = math.inf
    link_s: float = math.inf


class Daemon:
    def __init__(self, setup: Setup, radio: Radio) -> None:
        self.setup = setup
        self.radio = radio
        self.link = Link(setup.plan, setup.make_policy())
        self.decision_seconds = Histogram(1e-6, 1e-2)
        self.stopped = False
        self._last_fault_reason: str | None = None

    def stop(self) -> None:
        """Safe to call from a signal handler."""
        self.stopped = True

    def summary(self) -> Summary:
        config = self.setup.config
        return summarise(self.link, config.policy.name, config.radio.adapter, self.setup.seed)

    def run(self, limits: Limits, on_tick: Callable[[], None] = lambda: None) -> None:
        link, radio, settings = self.link, self.radio, self.setup.config.radio
        sends = settings.role != "responder"
        tick_at = time.monotonic()
        end_at = tick_at + limits.wall_s
        while not self.stopped:
            more = link.sent < limits.packets and link.clock.now_s < limits.link_s
            if more and sends and radio.up and len(link.flights) < settings.in_flight:
                self._send()
                continue
            if not more and not link.flights:
                return
            for event in radio.poll(TICK_S):
                if isinstance(event, Outcome):
                    self._settle(event)
            if (now := time.monotonic()) >= tick_at:
                if now >= end_at:
                    return
                tick_at = now + TICK_S
                for fault in link.overdue(now - settings.timeout):
                    self._settle(fault)
                on_tick()

    def _send(self) -> None:
        started = time.monotonic()
        flight = self.link.launch(len(FILLER), started)
        self.decision_seconds.observe(time.monotonic() - started)
        self.radio.send(flight.seq, flight.channel, flight.rate, FILLER)

    def _settle(self, outcome: Outcome) -> None:
        self.link.settle(outcome, time.monotonic())
        if outcome.reason and outcome.reason != self._last_fault_reason:
            self._last_fault_reason = outcome.reason
            log.warning("fault: %r", outcome.reason)
