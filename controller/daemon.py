"""The packet loop: traffic to the link, the link's choice to the radio, and outcomes back."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from controller.config import Setup
from controller.histogram import Histogram
from controller.link import Link
from controller.link.summary import Summary, summarise
from controller.packet_log import PacketLog
from controller.policies import Policy
from controller.spectrum import Spectrum
from controller.spectrum.grants import Permit
from controller.traffic import Traffic
from radio_adapters.radio import Outcome, Radio

log = logging.getLogger(__name__)

TICK_S = 0.02  # how often deadlines are checked, and so the longest that a probe or a stop waits
REMEMBERED_REASONS = 16  # A fault's reason is logged once, however it alternates with others.


@dataclass(frozen=True)
class Limits:
    """A run ends at the first of these that it reaches."""

    packets: float = math.inf
    wall_s: float = math.inf
    link_s: float = math.inf


class Daemon:
    def __init__(self, setup: Setup, radio: Radio, traffic: Traffic) -> None:
        self.setup = setup
        self.radio = radio
        self.traffic = traffic
        self.spectrum: Spectrum | None = None
        self.permit: Permit | None = None
        self.packet_log: PacketLog | None = None
        self.chores: list[Callable[[], None]] = []  # done on each tick
        self.link = Link(setup.plan, setup.make_policy())
        self.decision_seconds = Histogram(1e-6, 1e-2)
        self.round_trip_seconds = Histogram(1e-5, 10)
        self.stopped = False
        self._idle_s = 0.0  # since the last packet
        self._recent_reasons: deque[str] = deque(maxlen=REMEMBERED_REASONS)

    def stop(self) -> None:
        """Safe to call from a signal handler."""
        self.stopped = True

    def close(self) -> None:
        self.radio.close()
        if self.spectrum:
            self.spectrum.close()

    def obey(self, spectrum: Spectrum | None) -> None:
        """Take grants from here on, starting with none; or with None, use every channel."""
        if self.spectrum:
            self.spectrum.close()
        self.radio.grant(() if spectrum else None, math.inf)
        self.spectrum, self.permit = spectrum, None
        self.link.allowed = frozenset(() if spectrum else range(len(self.link.plan.channels)))

    def reconfigure(self, setup: Setup, policy: Policy, radio: Radio | None) -> None:
        """Between packets. A new plan comes with a new radio, and packets in flight are faults."""
        link = self.link
        if radio:
            for fault in link.overdue(math.inf, "the config was reloaded"):
                self._settle(fault, time.monotonic())
            self.radio.close()
            self.radio, self.permit = radio, None
            link.clock.forget_radio()
            link.replan(setup.plan)
        self.setup, link.policy = setup, policy

    def summary(self) -> Summary:
        config = self.setup.config
        summary = summarise(self.link, config.policy.name, config.radio.adapter, self.setup.seed)
        return replace(summary, datagrams=self.traffic.counts())

    def run(self, limits: Limits) -> None:
        link, traffic = self.link, self.traffic
        now = tick_at = time.monotonic()
        end_at = now + limits.wall_s
        while not self.stopped:
            if self.spectrum:
                self._follow(self.spectrum.permit(time.time()))
            more = link.sent < limits.packets and link.clock.now_s < limits.link_s
            if more and len(link.flights) < self.setup.in_flight and self._send(now):
                continue
            if not more and not link.flights:
                return
            now = self._wait()
            traffic.service(now)
            if now >= tick_at:
                if now >= end_at:
                    return
                tick_at = now + TICK_S
                for fault in link.overdue(now - self.setup.config.radio.timeout):
                    self._settle(fault, now)
                for chore in self.chores:
                    chore()

    def _send(self, now: float) -> bool:
        link = self.link
        if not (self.radio.up and link.allowed):
            return False
        if (parcel := self.traffic.next_parcel(link.sent, now)) is None:
            return False
        started = time.monotonic()
        flight = link.launch(parcel.useful_bytes, started)
        self.decision_seconds.observe(time.monotonic() - started)
        self.radio.send(flight.seq, flight.channel, flight.rate, parcel.packet, self._idle_s)
        self._idle_s = 0.0
        return True

    def _wait(self) -> float:
        """Take in the radio's next events, and return the time."""
        events = self.radio.poll(TICK_S, self.traffic.fileno)
        now = time.monotonic()
        if not self.link.flights:
            self._idle_s += self.link.clock.idle(now)
        for event in events:
            if isinstance(event, Outcome):
                self._settle(event, now)
            else:
                self.traffic.receive(event.payload, now)
        if not self.radio.up:  # Left to their deadlines, they would hold up a radio that is back.
            for fault in self.link.overdue(math.inf):
                self._settle(fault, now)
        return now

    def _settle(self, outcome: Outcome, now: float) -> None:
        if flight := self.link.settle(outcome, now):
            self.traffic.settle(outcome, now)
            self.round_trip_seconds.observe(now - flight.sent_wall_s)
            if self.packet_log:
                self.packet_log.add(self.link.plan, flight, outcome, self.link.clock.now_s)
        if outcome.reason and outcome.reason not in self._recent_reasons:
            self._recent_reasons.append(outcome.reason)
            log.warning("fault: %r", outcome.reason)

    def _follow(self, permit: Permit) -> None:
        if permit is self.permit:
            return
        if self.permit is None or permit.channels != self.permit.channels:
            labels = [self.link.plan.channels[channel].label for channel in sorted(permit.channels)]
            log.info("granted: %s", ", ".join(labels) or "no channel, so nothing is sent")
            self.link.allowed = permit.channels
        self.permit = permit
        self.radio.grant(permit.channels, permit.until_s)
