"""One link: ask the policy for each packet's pair (channel and rate), and tell it the outcome."""

import math
from typing import NamedTuple

from controller.link.clock import LinkClock
from controller.link.quarantine import Quarantine
from controller.link.short_packets import ShortPackets
from controller.link.tally import Tally
from controller.policies import Policy
from radio_adapters.plan import PACKET_BYTES, Plan
from radio_adapters.radio import Outcome


class SentPacket(NamedTuple):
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
        self.in_flight: dict[int, SentPacket] = {}  # by sequence number, oldest first
        self.latest: SentPacket | None = None
        self.sent = 0  # packets so far, which is the next one's sequence number
        self.allowed = frozenset(range(len(plan.channels)))
        self.avoids_faults = True  # False sends every packet where the policy says.
        self.faulty_channels, self.faulty_rates = Quarantine(), Quarantine()
        self._short_packets = ShortPackets()
        self._oracle_mbps: float | None = None  # the latest that the radio gave
        self._oracle_until_s = 0.0
        self._snr_reading: tuple[int, float | None, float | None] | None = None  # the latest
        self._unheard: set[int] = set()  # the channels whose latest control frame was lost

    @property
    def leader(self) -> tuple[int, int]:
        """The pair that the policy believes best."""
        return self.policy.leader

    def replan(self, plan: Plan) -> None:
        """With no packet in flight. The policy must be replaced to match."""
        self.plan, self.tally, self.latest = plan, self.tally.replanned(plan), None
        self.faulty_channels, self.faulty_rates = Quarantine(), Quarantine()
        self._short_packets = ShortPackets()

    def schedule(
        self, size_bytes: int, wall_s: float, explores: bool = True, steps_down: int = 0
    ) -> SentPacket:
        """Choose the next packet's pair. One that must not explore takes the leader, or below."""
        tally = self.tally
        if self.faulty_channels.excluded or self.faulty_rates.excluded:
            pair = self._choose_around_faults(explores, steps_down)
        else:
            pair = self._choose(self.allowed, explores, steps_down)
        channel, rate = pair
        tally.leader = self.policy.leader
        tally.explorations += explores and pair != tally.leader
        if self.latest is None:
            self.clock.start(wall_s)
        elif channel != self.latest.channel:
            tally.channel_switches += 1
        packet = SentPacket(self.sent, channel, rate, size_bytes, wall_s)
        self.latest = self.in_flight[self.sent] = packet
        self.sent += 1
        return packet

    def idle(self, wall_s: float) -> float:
        """Let link time follow the wall, with nothing in flight. Returns how much has passed."""
        idle_s = self.clock.idle(wall_s)
        self._credit_oracle()
        return idle_s

    def is_on_leading_channel(self, packet: SentPacket) -> bool:
        """For the packet just scheduled."""
        leader = self.tally.leader
        return leader is not None and leader[0] == packet.channel and self.policy.has_leader

    def cost_s(self, packet: SentPacket) -> float:
        """A packet's airtime, and the hops there and back if it is off the leader's channel."""
        plan, leader = self.plan, self.tally.leader
        hops = 2 if leader and leader[0] != packet.channel else 0
        return plan.airtime_s(packet.rate, packet.size_bytes) + hops * plan.hop_s

    def settle(
        self, outcome: Outcome, wall_s: float, delivered_bytes: int = PACKET_BYTES
    ) -> SentPacket | None:
        """Learn from an outcome, and return its packet, unless that was settled already.

        `delivered_bytes` is what the packet adds to the goodput if it was acknowledged.
        """
        tally = self.tally
        if (packet := self._take_from_flight(outcome, wall_s)) is None:
            return None
        _, channel, rate, size_bytes, _ = packet
        tally.packets[outcome.result][channel][rate] += 1
        if outcome.result == "fault":
            if self.avoids_faults:
                self._suspect(packet, bool(outcome.expired))
            return packet
        tally.spared_bytes[channel][rate] += PACKET_BYTES - size_bytes
        if self.faulty_channels.suspects or self.faulty_rates.suspects:
            self.faulty_channels.verdict(channel)
            self.faulty_rates.verdict(rate)
        self._pass_on_reading(channel, outcome)
        if acked := outcome.result == "ack":
            tally.delivered_bytes += delivered_bytes
        if self._short_packets.is_news((channel, rate), size_bytes, acked):
            self.policy.update(channel, rate, acked, self.clock.now_s)
        return packet

    def overdue(
        self,
        sent_before_wall_s: float,
        below_seq: float = math.inf,
        reason: str = "the radio gave no outcome in time",
    ) -> list[Outcome]:
        """A fault for each packet that has waited too long: silence is not a NACK."""
        return [
            Outcome(packet.seq, "fault", reason=reason)
            for packet in self.in_flight.values()
            if packet.sent_wall_s < sent_before_wall_s and packet.seq < below_seq
        ]

    def _take_from_flight(self, outcome: Outcome, wall_s: float) -> SentPacket | None:
        """Take the outcome's packet out of flight, and move link time to its end."""
        packet = self.in_flight.pop(outcome.seq, None)
        if packet is None:
            self.tally.stray_outcomes += 1
            return None
        airtime_s = outcome.airtime_s or self.plan.airtime_s(packet.rate, packet.size_bytes)
        self.clock.advance(outcome.seq, outcome.time_s, airtime_s, wall_s)
        if outcome.oracle_mbps is not None:
            self._oracle_mbps = outcome.oracle_mbps
        self._credit_oracle()
        return packet

    def _pass_on_reading(self, channel: int, outcome: Outcome) -> None:
        """The outcomes of one block ACK repeat one reading, which the policy gets once."""
        snr_db = -math.inf if outcome.unheard else outcome.snr_db
        if self._unheard and not outcome.unheard:
            self._unheard.discard(channel)
        if snr_db is None or (reading := (channel, snr_db, outcome.time_s)) == self._snr_reading:
            return
        self._snr_reading = reading
        if outcome.unheard:
            self._unheard.add(channel)
            self.policy.observe_unheard(channel, self.clock.now_s)
        elif math.isfinite(snr_db):
            self.policy.observe_snr(channel, snr_db, self.clock.now_s)

    def _choose(
        self, channels: frozenset[int], explores: bool, steps_down: int = 0
    ) -> tuple[int, int]:
        if not explores and self.policy.has_leader:
            pair = self.policy.below_leader(steps_down) if steps_down else self.leader
            if pair[0] in channels and pair[0] not in self._unheard:
                return pair
        return self.policy.select(self.clock.now_s, channels)

    def _choose_around_faults(self, explores: bool, steps_down: int) -> tuple[int, int]:
        """A policy can be told to avoid a channel but not a rate, so the nearest rate is used."""
        now_s, all_rates = self.clock.now_s, self._all_rates()
        channels = self.allowed - self.faulty_channels.excluded or self.allowed
        rates = all_rates - self.faulty_rates.excluded
        if explores:
            if (trial := self.faulty_channels.trial(self.sent, now_s, self.allowed)) is not None:
                return trial, min(rates)
            if (trial := self.faulty_rates.trial(self.sent, now_s, all_rates)) is not None:
                return self._choose(channels, explores=False)[0], trial
        channel, wanted = self._choose(channels, explores, steps_down)
        return channel, min(rates, key=lambda rate: (abs(rate - wanted), rate))

    def _suspect(self, packet: SentPacket, expired: bool) -> None:
        """A packet that waited too long says nothing of its pair, but it does end a trial."""
        for quarantine, number, choices in (
            (self.faulty_channels, packet.channel, self.allowed),
            (self.faulty_rates, packet.rate, self._all_rates()),
        ):
            if not expired or quarantine.is_trial(number, packet.seq):
                quarantine.fault(number, packet.seq, self.sent, self.clock.now_s, choices)

    def _all_rates(self) -> frozenset[int]:
        return frozenset(range(len(self.plan.rates)))

    def _credit_oracle(self) -> None:
        """The oracle keeps its last throughput through timeouts and idle time: we lose those."""
        if self._oracle_mbps is not None:
            tally, now_s = self.tally, self.clock.now_s
            megabits = self._oracle_mbps * (now_s - self._oracle_until_s)
            tally.oracle_megabits = (tally.oracle_megabits or 0) + megabits
            self._oracle_until_s = now_s
