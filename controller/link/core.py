"""One link: ask the policy for a pair, and credit each outcome to the pair that earned it."""

from typing import NamedTuple

from controller.link.clock import LinkClock
from controller.link.tally import Tally
from controller.policies import Policy
from radio_adapters.plan import PACKET_BYTES, Plan
from radio_adapters.radio import Outcome


class Flight(NamedTuple):
    """A packet that has been sent and awaits its outcome."""

    seq: int
    channel: int
    rate: int
    useful_bytes: int  # Every packet that a policy chooses for is full, if only of padding.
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
        self._settled_s = 0.0

    def replan(self, plan: Plan) -> None:
        """With no packet in flight. The policy must be replaced to match."""
        self.plan, self.tally, self.latest = plan, self.tally.replanned(plan), None

    def launch(self, useful_bytes: int, wall_s: float) -> Flight:
        """Choose the next packet's pair."""
        tally = self.tally
        channel, rate = pair = self.policy.select(self.clock.now_s, self.allowed)
        tally.leader = self.policy.leader
        tally.explorations += pair != tally.leader
        if self.latest is None:
            self.clock.start(wall_s)
        elif channel != self.latest.channel:
            tally.channel_switches += 1
        flight = Flight(self.sent, channel, rate, useful_bytes, wall_s)
        self.latest = self.flights[self.sent] = flight
        self.sent += 1
        return flight

    def settle(self, outcome: Outcome, wall_s: float) -> Flight | None:
        """Learn from an outcome, and return its packet, unless that was settled already."""
        tally = self.tally
        flight = self.flights.pop(outcome.seq, None)
        if flight is None:
            tally.stray_outcomes += 1
            return None
        _, channel, rate, useful_bytes, _ = flight
        airtime_s = outcome.airtime_s or self.plan.airtime_s(rate, PACKET_BYTES)
        self.clock.advance(outcome.time_s, airtime_s, wall_s)
        elapsed_s, self._settled_s = self.clock.now_s - self._settled_s, self.clock.now_s
        if outcome.oracle_mbps is not None:
            tally.oracle_megabits = (tally.oracle_megabits or 0) + outcome.oracle_mbps * elapsed_s
        tally.packets[outcome.result][channel][rate] += 1
        if outcome.result == "ack":
            tally.delivered_bytes += useful_bytes
        if outcome.result != "fault":
            self.policy.update(channel, rate, outcome.result == "ack", self.clock.now_s)
        return flight

    def overdue(
        self, sent_before_wall_s: float, reason: str = "the radio gave no outcome in time"
    ) -> list[Outcome]:
        """A fault for each packet that has waited too long: silence is not a NACK."""
        return [
            Outcome(flight.seq, "fault", reason=reason)
            for flight in self.flights.values()
            if flight.sent_wall_s < sent_before_wall_s
        ]
