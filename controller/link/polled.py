"""The link at a stop-and-wait responder, where the policy has no say.

The initiator chooses each packet's channel and the radio its rate. So a packet is counted under the
pair that its outcome names, and under none if it was never sent or an older radio does not say.
"""

from controller.link.core import Link, SentPacket
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.radio import Outcome
from radio_adapters.support.errors import InputError


class PolledLink(Link):
    @property
    def leader(self) -> tuple[int, int]:
        """The pair that last carried a packet."""
        return self.tally.leader or self.policy.leader

    def schedule(
        self, size_bytes: int, wall_s: float, explores: bool = True, steps_down: int = 0
    ) -> SentPacket:
        """The radio protocol wants a pair in every send, and any that is allowed will do."""
        self.clock.start(wall_s)
        packet = self.in_flight[self.sent] = SentPacket(
            self.sent, min(self.allowed), 0, size_bytes, wall_s
        )
        self.sent += 1
        return packet

    def settle(
        self, outcome: Outcome, wall_s: float, delivered_bytes: int = PACKET_BYTES
    ) -> SentPacket | None:
        """Returns the packet with the pair that it used, if that is known."""
        tally = self.tally
        if (packet := self._take_from_flight(outcome, wall_s)) is None:
            return None
        if outcome.result == "ack":
            tally.delivered_bytes += delivered_bytes
        if (pair := self._pair_of(outcome)) is None:
            tally.unpaired[outcome.result] += 1
            return None
        channel, rate = pair
        tally.packets[outcome.result][channel][rate] += 1
        if outcome.result != "fault":
            tally.spared_bytes[channel][rate] += PACKET_BYTES - packet.size_bytes
        if outcome.result == "ack":
            tally.leader = pair
        if self.latest and self.latest.channel != channel:
            tally.channel_switches += 1
        self.latest = packet._replace(channel=channel, rate=rate)
        return self.latest

    def _pair_of(self, outcome: Outcome) -> tuple[int, int] | None:
        if outcome.freq_hz is None or outcome.mcs is None:
            return None
        try:
            return self.plan.channel_at(outcome.freq_hz), self.plan.rate_of(outcome.mcs)
        except InputError:  # One of the two processes has yet to reload its plan.
            return None
