"""What short packets say about full ones, which are all that a policy reasons about.

A short packet survives where a full one would not, so its success is only an upper bound on a full
one's. How far below that lies cannot be told: noise strikes each byte, and a collision each packet.
So full packets judge a pair, and the policy hears short ones only while their bound is news, which
is while they fail often, and more often than full ones have. It then hears ACKs and NACKs alike.
That is decided before each outcome is looked at, so what it hears is a fair sample.
"""

from collections import defaultdict, deque

NEARLY_FULL_BYTES = 1400  # From here up, a packet's chance is close enough to a full one's.
RECENT_PACKETS = 8  # of each size on a pair, from which their success is estimated
HEALTHY_SUCCESS = 0.75  # Short packets that do this well may hide any loss of full ones.


class ShortPackets:
    def __init__(self) -> None:
        self._recent: defaultdict[tuple[int, int], tuple[deque[bool], deque[bool]]] = defaultdict(
            lambda: (deque(maxlen=RECENT_PACKETS), deque(maxlen=RECENT_PACKETS))
        )

    def is_news(self, pair: tuple[int, int], size_bytes: int, acked: bool) -> bool:
        """Note an outcome of any size, and say whether the policy should hear it."""
        full, short = self._recent[pair]
        if size_bytes >= NEARLY_FULL_BYTES:
            full.append(acked)
            return True
        # Short packets not yet sent count as lost, so the policy hears the first few on a pair,
        # and can find one that works with no full packet at all.
        short_success = sum(short) / RECENT_PACKETS
        full_success = (sum(full) + 1) / (len(full) + 2)  # Laplace's rule of succession
        short.append(acked)
        return short_success < min(full_success, HEALTHY_SUCCESS)
