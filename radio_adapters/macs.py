"""What each MAC is like in each role. Other files read these traits, not the MAC's name."""

from dataclasses import dataclass, replace
from typing import Literal

from radio_adapters.plan import Plan
from radio_adapters.turns import BATCHED_FROM_HZ

MacName = Literal["stop-and-wait", "streaming"]
Role = Literal["bench", "initiator", "responder"]


@dataclass(frozen=True)
class MacTraits:
    has_peer: bool = True  # There is another station. A bench hears its own frames instead.
    follows_peer: bool = False  # It waits to be called, and takes the caller's time and carrier.
    polls: bool = False  # Its packets are the other end's chances to send, and are all full size.
    is_polled: bool = False  # It sends only in answer, on a pair that its radio chooses.
    keeps_schedule: bool = False  # Its turns follow the sample clock, with or without packets.
    paces_daemon: bool = False  # Its radio says how many packets it wants in flight.
    rates_are_goodput: bool = False  # The plan's rates already pay for its headers and ACKs.

    @property
    def crossings(self) -> int:
        """How often a packet and its ACK cross the air. A bench sends no ACK."""
        return 2 if self.has_peer else 1

    def wants_batching(self, plan: Plan) -> bool:
        """Whether a device's daemon and radio should run under SCHED_BATCH."""
        return self.keeps_schedule and plan.bandwidth_hz >= BATCHED_FROM_HZ


_STREAMING = MacTraits(keeps_schedule=True, paces_daemon=True, rates_are_goodput=True)

MAC_TRAITS: dict[tuple[MacName, Role], MacTraits] = {
    ("stop-and-wait", "bench"): MacTraits(has_peer=False, polls=True),
    ("stop-and-wait", "initiator"): MacTraits(polls=True),
    ("stop-and-wait", "responder"): MacTraits(follows_peer=True, is_polled=True),
    ("streaming", "bench"): replace(_STREAMING, has_peer=False),
    ("streaming", "initiator"): _STREAMING,
    ("streaming", "responder"): replace(_STREAMING, follows_peer=True),
}
