"""The rate of a responder's packets, which go on whatever channel the initiator has chosen.

The rate of the packet just heard is the ceiling, but the way back may be weaker. So the responder
counts what its own packets met, and takes the rate with the best expected goodput. Each count
starts from one success and fades back to it, so a rate that failed is tried again later.
"""

from collections import defaultdict
from dataclasses import dataclass

from flowgraphs.mac.interface import Packet
from radio_adapters.plan import PACKET_BYTES
from radio_adapters.spec import RadioSpec

FADE = 1 - 1 / 128  # what each packet on a channel leaves of its counts
# After so many losses in a row the ceiling is halved at each try, as in a Wi-Fi retry chain. That
# gets a packet through while the counts are still catching up.
LOSSES_BEFORE_FALLBACK = 2


@dataclass
class _Counts:
    acks: float = 0.0
    losses: float = 0.0

    @property
    def success(self) -> float:
        return (self.acks + 1) / (self.acks + self.losses + 1)


class ReplyRate:
    """For one channel."""

    def __init__(self, spec: RadioSpec) -> None:
        self._spec = spec
        self._counts: defaultdict[int, _Counts] = defaultdict(_Counts)  # by rate
        self._losses_in_a_row = 0
        self._last_rate = 0

    def choose(self, heard_rate: int, payload_bytes: int) -> int:
        burst_s, ceiling = self._spec.burst_s, heard_rate
        if self._losses_in_a_row >= LOSSES_BEFORE_FALLBACK:
            ceiling = min(ceiling, self._last_rate // 2)
        poll_s = burst_s(heard_rate, PACKET_BYTES) + burst_s(None)

        def goodput(rate: int) -> float:
            return self._counts[rate].success / (poll_s + burst_s(rate, payload_bytes))

        return max(range(ceiling, -1, -1), key=goodput)

    def learn(self, packet: Packet, acked: bool) -> None:
        for counts in self._counts.values():
            counts.acks *= FADE
            counts.losses *= FADE
        if acked:  # A short packet survives where a full one would not, so it proves less.
            self._counts[packet.rate].acks += min(1, len(packet.payload) / PACKET_BYTES)
        else:
            self._counts[packet.rate].losses += 1
        # The chain ends at the lowest rate, for which an older initiator may not wait.
        self._losses_in_a_row = 0 if acked or packet.rate == 0 else self._losses_in_a_row + 1
        self._last_rate = packet.rate
