"""The first packets of a link, which sample every channel in a random order.

Links that start together and follow one rule collide in step, and each then takes a good channel
for a bad one. A random order leaves some packets clear. An ACK proves what a channel can carry,
while a NACK may be a collision, so it is kept from the policy. Each link thus learns its best
channels before its neighbours have settled on them.
"""

from collections.abc import Callable, Collection
from random import Random

from controller.policies.graph import Pair
from controller.policies.options import Options

CLEAR_CHANCE = 0.25  # that a packet meets no other, among as many links as channels
MAX_CHANNELS = 8  # With more, links seldom meet, and the sample would take long.


class Opening:
    """It uses the faster half of the rates, which tell channels apart.

    `on_nack` is for a policy that can weigh a NACK which had only CLEAR_CHANCE of being its own.
    Where hops take time, the opening is empty.
    """

    def __init__(
        self,
        options: Options,
        packets_per_channel: int,
        on_nack: Callable[[int], None] = lambda pair: None,
    ) -> None:
        channels, rates = options.channels, len(options.rates_mbps)
        is_useful = not options.retune_s and rates > 1 and 1 < channels <= MAX_CHANNELS
        packets = packets_per_channel * channels if is_useful else 0
        fast = sorted(range(rates), key=options.rates_mbps.__getitem__)[rates // 2 :]
        random = Random(options.seed)
        self.unsent = [(random.randrange(channels), random.choice(fast)) for _ in range(packets)]
        self.awaited = 0
        self._on_nack = on_nack

    def restrict(self, channels: Collection[int]) -> None:
        self.unsent = [pair for pair in self.unsent if pair[0] in channels]

    def next_pair(self) -> Pair:
        self.awaited += 1
        return self.unsent.pop()

    def withholds(self, pair: int, acked: bool) -> bool:
        """Take an awaited outcome, and say whether it is kept from the policy."""
        self.awaited -= 1
        if not acked:
            self._on_nack(pair)
        return not acked
