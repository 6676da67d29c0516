"""Tables of success probabilities, and a stop-and-wait loop that runs a policy over one."""

from random import Random

from controller import make_policy

RATES_MBPS = [6, 13, 26, 52]
TABLE = [[1, 1, 0.3, 0], [1, 1, 0.95, 0.1], [0, 0, 0, 0]]
BEST = (1, 2)
SLOT_S = 0.001


class Link:
    def __init__(self, table=TABLE, window=1200, seed=1, **options):
        self.table = table
        options.setdefault("rates_mbps", RATES_MBPS[: len(table[0])])
        self.policy = make_policy(channels=len(table), window=window, seed=seed, **options)
        self.now = 0.0
        self._air = Random(f"air {seed}")

    def draw(self, channel, rate):
        return self._air.random() < self.table[channel][rate]

    def send(self, packets, allowed=None):
        """Send so many packets, and return the pairs that they used."""
        played = []
        for _ in range(packets):
            pair = self.policy.select(self.now, allowed)
            self.now += SLOT_S
            self.policy.update(*pair, self.draw(*pair), self.now)
            played.append(pair)
        return played

    def send_with_poor_feedback(self, packets):
        """The same, with outcomes about 16 packets late, in any order, and a tenth of them lost."""
        random, in_flight, played = Random(3), [], []
        for slot in range(packets):
            played.append(self.policy.select(slot * SLOT_S))
            in_flight.append((played[-1], slot * SLOT_S))
            if len(in_flight) > 16:
                pair, sent_s = in_flight.pop(random.randrange(16))
                if random.random() > 0.1:
                    self.policy.update(*pair, self.draw(*pair), sent_s)
        return played


def share(played, pair):
    return played.count(pair) / len(played)
