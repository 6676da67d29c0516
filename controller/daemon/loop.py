"""The packet loop: traffic to the link, the link's choice to the radio, and outcomes back."""

import logging
import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from controller.config import Setup
from controller.link import Link
from controller.link.histogram import Histogram
from controller.link.polled import PolledLink
from controller.link.recent_outcomes import RecentOutcomes
from controller.link.summary import Summary, summarise
from controller.policies import Policy
from controller.spectrum import GrantWatcher
from controller.spectrum.grants import GrantedChannels
from controller.telemetry.packet_log import PacketLog
from controller.traffic.base import Traffic, TxPacket
from radio_adapters.radio import Event, Outcome, Radio, Received, SendTiming, WindowUpdate

log = logging.getLogger(__name__)

TICK_S = 0.02  # how often deadlines are checked, and so the longest that a probe or a stop waits
MAX_WINDOW = (
    512  # packets in flight, whatever a radio asks for: well inside ZeroMQ's queues of 1,000
)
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
        self.spectrum: GrantWatcher | None = None
        self.granted: GrantedChannels | None = None
        self.packet_log: PacketLog | None = None
        self.on_tick: list[Callable[[], None]] = []  # called every TICK_S, between packets
        link_class = PolledLink if setup.traits.is_polled else Link
        self.link = link_class(setup.plan, setup.make_policy())
        self.decision_seconds = Histogram(1e-6, 1e-2)
        self.round_trip_seconds = Histogram(1e-5, 10)
        self.started_s = time.monotonic()
        self.stopped = False
        self._window: int | None = None  # how many packets the radio wants in flight, if it says
        self._announces_backlog = setup.traits.paces_daemon and traffic.endless
        self._backlog = False  # The last send told the radio that another would follow.
        self._recent_outcomes = RecentOutcomes()
        self._idle_s = 0.0  # since the last packet
        self._ticked_s = -math.inf  # when the last tick was
        self._recent_reasons: deque[str] = deque(maxlen=REMEMBERED_REASONS)
        traffic.set_radio_timeout(setup.timeout_s)

    def stop(self) -> None:
        """Safe to call from a signal handler."""
        self.stopped = True

    def close(self) -> None:
        self.radio.close()
        if self.spectrum:
            self.spectrum.close()

    def follow_grants(self, spectrum: GrantWatcher | None) -> None:
        """Take grants from here on, starting with none; or with None, use every channel."""
        if self.spectrum:
            self.spectrum.close()
        self.radio.grant(() if spectrum else None, math.inf)
        self.spectrum, self.granted = spectrum, None
        self.link.allowed = frozenset(() if spectrum else range(len(self.link.plan.channels)))

    def reconfigure(self, setup: Setup, policy: Policy, radio: Radio | None) -> None:
        """Between packets. A new plan comes with a new radio, and packets in flight are faults."""
        link = self.link
        if radio:
            self._forget_radio("the config was reloaded", time.monotonic())
            self.radio.close()
            self.radio, self.granted = radio, None
            link.clock.forget_radio()
            link.replan(setup.plan)
        self.setup, link.policy = setup, policy
        self._announces_backlog = setup.traits.paces_daemon and self.traffic.endless
        self.traffic.set_radio_timeout(setup.timeout_s)

    def summary(self) -> Summary:
        config = self.setup.config
        summary = summarise(self.link, config.policy.name, config.radio.adapter, self.setup.seed)
        return replace(summary, datagrams=self.traffic.counts())

    def run(self, limits: Limits) -> None:
        end_s = time.monotonic() + limits.wall_s
        self._ticked_s = -math.inf
        while not self.stopped and self._ticked_s < end_s:
            if not self.link.in_flight and not self._has_more(limits):
                return
            self.step(limits)

    def step(self, limits: Limits) -> None:
        """Fill the window, poll the radio once, handle its events, and tick if a tick is due.

        Each event is followed by all the sends that it makes room for, before the next. So the
        policy's calls depend on the order of the radio's events, and not on how many of them
        happened to be waiting.
        """
        self._fill_window(limits, time.monotonic())
        events = self.radio.poll(TICK_S, self.traffic.fileno)
        now = time.monotonic()
        self._count_idle_time(now)
        self.traffic.service(now)
        for event in events:
            self._handle(event, now)
            self._fill_window(limits, now)
        if checkpoint := self.traffic.checkpoint():
            self.radio.confirm(checkpoint)
        if not self.radio.up:  # Packets left to time out would block its window on return.
            self._forget_radio("the radio gave no outcome in time", now)
        if now >= self._ticked_s + TICK_S:
            self._ticked_s = now
            self._tick(now)

    def _can_send(self) -> bool:
        return self.radio.up and bool(self.link.allowed)

    def _is_within(self, limits: Limits) -> bool:
        return self.link.sent < limits.packets and self.link.clock.now_s < limits.link_s

    def _has_more(self, limits: Limits) -> bool:
        """A send that was announced is made even past a limit: an emulated radio waits for it."""
        return self._is_within(limits) or (self._backlog and self._can_send())

    def _fill_window(self, limits: Limits, now: float) -> None:
        """Send until the radio has as many packets as it wants, or there are no more."""
        link = self.link
        if self.spectrum:
            self._apply_grant(self.spectrum.granted(time.time()))
        window = self.setup.in_flight if self._window is None else min(self._window, MAX_WINDOW)
        while len(link.in_flight) < window and self._can_send() and self._has_more(limits):
            if (packet := self.traffic.next_packet(link.sent, now)) is None:
                return
            self._send(packet, limits)

    def _send(self, packet: TxPacket, limits: Limits) -> None:
        link = self.link
        payload, explores, is_probe, expires_s, steps_down = packet
        now = time.monotonic()
        sent = link.schedule(len(payload), now, explores, steps_down)
        self.decision_seconds.observe(time.monotonic() - now)
        self._backlog = self._announces_backlog and self._is_within(limits)
        life_s = None if expires_s is None else expires_s - now
        leads = self.radio.readings.hop_s is not None and link.is_on_leading_channel(sent)
        timing = SendTiming(life_s, self._idle_s, self._backlog, leads)
        self.radio.send(sent.seq, sent.channel, sent.rate, payload, timing)
        self._idle_s = 0.0
        if is_probe:
            self.traffic.charge_probe(link.cost_s(sent), now)

    def _count_idle_time(self, now: float) -> None:
        """The link is idle when it has nothing to send, not when the radio's window is shut."""
        if not self.link.in_flight and not (self.traffic.endless and self._can_send()):
            self._idle_s += self.link.idle(now)

    def _handle(self, event: Event, now: float) -> None:
        if isinstance(event, Outcome):
            if event.seq in self.link.in_flight:
                self._recent_outcomes.note(event.seq, now)
            if event.ahead is not None:
                self._window = event.ahead
            self._settle(event, now)
        elif isinstance(event, Received):
            self.traffic.receive(event, now)
        elif isinstance(event, WindowUpdate):
            self._window = event.ahead
        else:
            self.traffic.resume(event.bookmark)

    def _tick(self, now: float) -> None:
        since = now - self.setup.timeout_s
        for fault in self.link.overdue(since, self._recent_outcomes.lowest_seq_since(since)):
            self._settle(fault, now)
        for callback in self.on_tick:
            callback()

    def _forget_radio(self, reason: str, now: float) -> None:
        self._window, self._backlog = None, False
        for fault in self.link.overdue(math.inf, reason=reason):
            self._settle(fault, now)

    def _settle(self, outcome: Outcome, now: float) -> None:
        link = self.link
        delivered_bytes = self.traffic.settle(outcome, now) if outcome.seq in link.in_flight else 0
        if sent := link.settle(outcome, now, delivered_bytes):
            self.round_trip_seconds.observe(now - sent.sent_wall_s)
            if self.packet_log:
                self.packet_log.add(link.plan, sent, outcome, link.clock.now_s)
        if outcome.reason and outcome.reason not in self._recent_reasons:
            self._recent_reasons.append(outcome.reason)
            log.warning("fault: %r", outcome.reason)

    def _apply_grant(self, granted: GrantedChannels) -> None:
        if granted is self.granted:
            return
        if self.granted is None or granted.channels != self.granted.channels:
            planned = self.link.plan.channels
            labels = [planned[channel].label for channel in sorted(granted.channels)]
            log.info("granted: %s", ", ".join(labels) or "no channel, so nothing is sent")
            self.link.allowed = granted.channels
        self.granted = granted
        self.radio.grant(granted.channels, granted.until_s)
