"""`window: auto`: each channel remembers about as far back as its last change.

Counts fade instead of sliding out, at a pace that each channel sets for itself. Its *memory* is
the number of the link's packets over which its counts fall to 1/e, and it grows by one with each
packet. So a steady channel is probed ever more seldom, and one that has just changed is probed
again soon, in case it changes back.

Three things show that the counts describe a link that is gone, and drop them:

- A pair's outcomes stop fitting its counts. Two CUSUM tests, one for a rise and one for a fall,
  weigh each outcome. The rates of a channel share one signal, so all of that channel is dropped.
- An ACK ends an outage, whose NACKs say nothing of the link that follows. All is dropped.
- The link has idled, and no outcome could tell of a change. All is dropped, but each memory keeps
  its length, since a pause is no sign that channels move faster than they did.
"""

import math

from controller.policies.window import Window, check_link_time

# In place of log n + 3 log log n, which guards evidence that is kept for ever. Fading brings
# every pair up for trial again, so a bound may be wrong one time in e³, or 20.
AUTO_BUDGET = 3.0

MIN_MEMORY_PACKETS = 100  # enough to try each of a leader's neighbours a few times
MAX_MEMORY_PACKETS = 8000  # probes cost under 1% by then, and more would only delay good news
FADE_EVERY_PACKETS = 32  # well within the shortest memory, and spreads the cost of a pass
AWAITED_FADES = 4  # between halvings of the awaited probes: a streaming link's round trip
NEGLIGIBLE_PACKETS = 0.02  # faded counts must reach 0, or one old ACK would lead a dead link

CHANGE_ODDS = 6.0  # the tests look for this factor in the odds of an ACK, as from 0.9 to 0.6
ALARM_RATIO = 1000.0  # of likelihoods: four NACKs on a clean pair, and seldom reached by chance
OUTAGE_NACKS = 100  # in a row; the shortest memory outlives any shorter outage but briefly
NACKS_PER_NEIGHBOUR = 10  # Ruling out many pairs gives a long run of NACKs too, which is no outage.

# A pause is idleness if it is long for a channel and also long for the traffic: sparse traffic
# would otherwise start afresh with every packet.
IDLE_S = 1.0
IDLE_GAPS = 200
MEAN_GAP_PACKETS = 1000  # the usual gap is averaged over several times IDLE_GAPS


class AutoWindow(Window):
    _max_memory_packets = MAX_MEMORY_PACKETS
    _least_outage_nacks = OUTAGE_NACKS

    def __init__(self, channels: int, rates: int, neighbours: int) -> None:
        super().__init__(channels * rates)
        self._rates = rates
        self._memory_packets = [MIN_MEMORY_PACKETS] * channels
        self._rise = [1.0] * len(self.sent)  # the likelihood ratio of a change, by pair
        self._fall = [1.0] * len(self.sent)
        self._until_fade = FADE_EVERY_PACKETS
        self._fades = 0
        self._outage_nacks = max(self._least_outage_nacks, NACKS_PER_NEIGHBOUR * neighbours)
        self._nacks_in_a_row = 0
        self._last_s = math.inf  # so that no pause precedes the first packet
        self._mean_gap_s = 0.0

    @property
    def packets(self) -> int:
        return round(sum(self.sent))

    def advance(self, now: float) -> None:
        check_link_time(now)
        gap_s, self._last_s = now - self._last_s, now
        if gap_s > IDLE_S and gap_s > IDLE_GAPS * self._mean_gap_s:
            self._clear(range(len(self.sent)))
        if gap_s >= 0.0:
            self._mean_gap_s += (gap_s - self._mean_gap_s) / MEAN_GAP_PACKETS

    def expect(self, pair: int) -> None:
        self.awaited[pair] += 1
        self.changed.add(pair)

    def add(self, pair: int, acked: bool, now: float) -> None:
        self._last_s = now  # A packet that went on the leader, with no `select`, ends a pause too.
        if self.awaited[pair]:
            self.awaited[pair] -= 1
        if acked and self._nacks_in_a_row >= self._outage_nacks:
            self._drop_all()
        elif self._shows_change(pair, acked):
            self._restart(pair, acked)
        self._nacks_in_a_row = 0 if acked else self._nacks_in_a_row + 1
        self._count(pair, acked, 1)
        self._until_fade -= 1
        if not self._until_fade:
            self._until_fade = FADE_EVERY_PACKETS
            self._fade()

    def _shows_change(self, pair: int, acked: bool) -> bool:
        """Weigh an outcome under odds CHANGE_ODDS times higher, and lower, against the counts."""
        ack = (self.acked[pair] + 0.5) / (self.sent[pair] + 1.0)  # never quite 0 or 1
        nack = 1.0 - ack
        rise = self._rise[pair] / (nack + ack * CHANGE_ODDS)
        fall = self._fall[pair] / (ack + nack * CHANGE_ODDS)
        if acked:
            rise *= CHANGE_ODDS
        else:
            fall *= CHANGE_ODDS
        self._rise[pair] = rise if rise > 1.0 else 1.0
        self._fall[pair] = fall if fall > 1.0 else 1.0
        return rise > ALARM_RATIO or fall > ALARM_RATIO

    def _restart(self, pair: int, acked: bool) -> None:
        """This outcome has shown a change."""
        self._drop(pair // self._rates)

    def _fade(self) -> None:
        memories, rates = self._memory_packets, self._rates
        factors = [math.exp(-FADE_EVERY_PACKETS / memory) for memory in memories]
        for pair, sent in enumerate(self.sent):
            if sent:
                factor = factors[pair // rates]
                acks, nacks = self.acked[pair] * factor, (sent - self.acked[pair]) * factor
                self.acked[pair] = acks = acks if acks > NEGLIGIBLE_PACKETS else 0.0
                self.sent[pair] = acks + nacks if nacks > NEGLIGIBLE_PACKETS else acks
                self.changed.add(pair)
        most = self._max_memory_packets
        memories[:] = [min(memory + FADE_EVERY_PACKETS, most) for memory in memories]
        self._fades += 1
        if self._fades % AWAITED_FADES == 0 and any(self.awaited):  # some outcomes never come
            self.changed.update(pair for pair, count in enumerate(self.awaited) if count)
            self.awaited = [count // 2 for count in self.awaited]

    def _drop(self, channel: int) -> None:
        self._memory_packets[channel] = MIN_MEMORY_PACKETS
        self._clear(range(channel * self._rates, (channel + 1) * self._rates))

    def _clear(self, pairs: range) -> None:
        for pair in pairs:
            self.sent[pair] = self.acked[pair] = 0.0
            self._rise[pair] = self._fall[pair] = 1.0
            self.changed.add(pair)

    def _drop_all(self) -> None:
        for channel in range(len(self._memory_packets)):
            self._drop(channel)
