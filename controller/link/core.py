"""One link: ask the policy for a pair, and credit each outcome to the pair that earned it."""

import math
from typing import NamedTuple

from controller.link.clock import LinkClock
from controller.link.short_packets import NEARLY_FULL_BYTES, ShortPackets
from controller.link.tally import Tally
from controller.policies import Policy
from radio_adapters.plan import PACKET_BYTES, Plan
from radio_adapters.radio import Outcome


class Flight(NamedTuple):
    """A packet that has been sent and awaits its outcome."""

    seq: int
    channel: int
    rate: int
    size_bytes: int
    sent_wall_s: float


class Link:
    def __init__(self, plan: Plan, policy: Policy) -> None:
        self.plan = plan
        self.policy = policy
        self.clock = LinkClock()
        self.tally = Tally(plan)
        self.flights: dict[int, Flight] = {}  # by sequence number, oldest first
        self.latest: Flight | None = None
        self.sent = 0
        self.allowed = frozenset(range(len(plan.channels)))
        self._short_packets = ShortPackets()
        self._settled_s = 0.0

    def replan(self, plan: Plan) -> None:
        """With no packet in flight. The policy must be replaced to match."""
        self.plan, self.tally, self.latest = plan, self.tally.replanned(plan), None
        self._short_packets = ShortPackets()

    def launch(self, size_bytes: int, wall_s: float, explores: bool = True) -> Flight:
        """Choose the next packet's pair: the policy's leader, for one that must not explore."""
        tally, policy = self.tally, self.policy
        if explores or (pair := policy.leader)[0] not in self.allowed:
            pair = policy.select(self.clock.now_s, self.allowed)
        channel, rate = pair
        tally.leader = policy.leader
        tally.explorations += pair != tally.leader
        if self.latest is None:
            self.clock.start(wall_s)
        elif channel != self.latest.channel:
            tally.channel_switches += 1
        flight = Flight(self.sent, channel, rate, size_bytes, wall_s)
        self.latest = self.flights[self.sent] = flight
        self.sent += 1
        return flight

    def cost_s(self, flight: Flight, previous: Flight | None) -> float:
        """The air that the latest packet takes. Leaving the leader's channel is a hop too."""
        plan, leader = self.plan, self.tally.leader
        hops = (previous and previous.channel != flight.channel) or (
            leader and leader[0] != flight.channel
        )
        hop_s = plan.retune_s + plan.announce_s if hops else 0.0
        return plan.airtime_s(flight.rate, flight.size_bytes) + hop_s

    def settle(
        self, outcome: Outcome, wall_s: float, delivered_bytes: int = PACKET_BYTES
    ) -> Flight | None:
        """Learn from an outcome, and return its packet, unless that was settled already.

        `delivered_bytes` is what the packet adds to the goodput if it was acknowledged.
        """
        tally = self.tally
        flight = self.flights.pop(outcome.seq, None)
        if flight is None:
            tally.stray_outcomes += 1
            return None
        _, channel, rate, size_bytes, _ = flight
        airtime_s = outcome.airtime_s or self.plan.airtime_s(rate, size_bytes)
        self.clock.advance(outcome.time_s, airtime_s, wall_s)
        elapsed_s, self._settled_s = self.clock.now_s - self._settled_s, self.clock.now_s
        if outcome.oracle_mbps is not None:
            tally.oracle_megabits = (tally.oracle_megabits or 0) + outcome.oracle_mbps * elapsed_s
        tally.packets[outcome.result][channel][rate] += 1
        if outcome.result == "fault":
            return flight
        if acked := outcome.result == "ack":
            tally.delivered_bytes += delivered_bytes
        if size_bytes >= NEARLY_FULL_BYTES or self._short_packets.completes_full_packet(
            (channel, rate), size_bytes, acked
        ):
            self.policy.update(channel, rate, acked, self.clock.now_s)
        return flight

    def overdue(
        self,
        sent_before_wall_s: float,
        below_seq: float = math.inf,
        reason: str = "the radio gave no outcome in time",
    ) -> list[Outcome]:
        """A fault for each packet that has waited too long: silence is not a NACK."""
        return [
            Outcome(flight.seq, "fault", reason=reason)
            for flight in self.flights.values()
            if flight.sent_wall_s < sent_before_wall_s and flight.seq < below_seq
        ]
