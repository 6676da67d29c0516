"""What short packets say about full ones, which are all that a policy reasons about.

A short packet survives where a full one would not, so its ACK is too good. Its NACK is true of a
full one as well, but a policy that heard only those would think every pair dead. So the short
packets on a pair are taken as the parts of one full packet. That is acknowledged once all of its
bytes are, and lost as soon as any part is. Where errors strike bytes independently, it succeeds
exactly as often as a real one.
"""

from collections import Counter

from radio_adapters.plan import PACKET_BYTES

NEARLY_FULL_BYTES = 1400  # From here up, a packet's chance is close enough to a full one's.


class ShortPackets:
    def __init__(self) -> None:
        self._acked_bytes: Counter[tuple[int, int]] = Counter()

    def completes_full_packet(self, pair: tuple[int, int], size_bytes: int, acked: bool) -> bool:
        """Whether the policy should hear this outcome, as that of a full packet."""
        if not acked:
            self._acked_bytes[pair] = 0
            return True
        whole, self._acked_bytes[pair] = divmod(self._acked_bytes[pair] + size_bytes, PACKET_BYTES)
        return whole > 0
