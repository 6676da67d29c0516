"""Send on the pair of best forecast, unless another's news is worth more than it costs.

    worth = horizon × E[max(its throughput - the leader's, 0)] - airtime × shortfall - hops

The horizon is how long the news would serve: until the next probe, which would be about as far off
as the last, or until the channel has changed. A new leader must repay its hop in the same way.
"""

import math
from functools import partial

import numpy as np

from controller.policies.base import Policy
from controller.policies.graph import rate_groups
from controller.policies.options import Options
from controller.policies.ours.tracker.belief import Belief, Shared
from controller.policies.ours.tracker.model import rounded
from radio_adapters.plan import PACKET_BITS

HOLD_PACKETS = 12  # between decisions, while outcomes are as forecast
HORIZON_PACKETS, HORIZON_PER_AGE = 24, 0.2
UNTRIED_AGE_PACKETS = 300
STAY_HOPS = 10  # A move is judged over a stay as long as so many hops.


class Candidate:
    """One channel in one MIMO mode."""

    def __init__(self, channel: int, rates: tuple[int, ...], shared: Shared) -> None:
        self.channel, self.rates, self.belief = channel, rates, Belief(shared)
        self.table = partial(shared.curves.mbps, rates)
        self.awaited: dict[int, float] = {}  # by rate: when a probe left, if no outcome has come
        self.used_s = dict.fromkeys(rates, -UNTRIED_AGE_PACKETS * shared.packet_s)
        self.read_at = -math.inf
        self.refresh(0, 0, 0)

    def refresh(self, time_s: float, delay_s: float, burst_s: float) -> None:
        self.states = self.belief.forecast(time_s, delay_s, burst_s)
        self.means: list[float] = self.table(0).dot(self.states).tolist()
        self.mbps = max(self.means)
        self.best = self.rates[self.means.index(self.mbps)]
        self.due_s = time_s + (time_s + delay_s - max(self.belief.heard_s, 0)) / 3
        self._rival_mbps = math.inf

    def gains(self, rival_mbps: float, span_s: float) -> list[float]:
        if abs(rival_mbps - self._rival_mbps) > 0.03 * rival_mbps:
            gains = np.maximum(self.table(span_s, True), rival_mbps).dot(self.states) - rival_mbps
            self._rival_mbps, self._gains = rival_mbps, list(gains.tolist())
        return self._gains

    def own_gains(self, span_s: float) -> list[float]:
        """Over its own best rate, whose failures show without a probe, and so are no gain."""
        table, best = self.table(span_s, True), self.rates.index(self.best)
        rival_mbps = np.maximum(table[best], table[best].dot(self.states))
        return list((table - rival_mbps).clip(0).dot(self.states).tolist())


class Tracker(Policy):
    """Beliefs run on `_time_s`, which spaces out a batch of outcomes by their airtimes. Delays and
    ages run on `_sent_s`, the airtime so far, since news is of no use to an idle link."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self._airtimes_s: list[float] = [PACKET_BITS / 1e6 / mbps for mbps in self.rates_mbps]
        self._shared = shared = Shared(self.rates_mbps, min(self._airtimes_s))
        modes = list(map(tuple, rate_groups(len(self.rates_mbps), options.modes)))
        self._all = [Candidate(c, rates, shared) for c in range(self.channels) for rates in modes]
        self._owners = {(each.channel, rate): each for each in self._all for rate in each.rates}
        self._random.shuffle(self._all)  # so that links which start together choose differently
        self._candidates = self._all
        self._leader = self._owners[0, 0] if self.retune_s else self._all[0]
        self._tuned, self._delay_s = self._leader.channel, shared.packet_s
        self._time_s = self._chosen_s = self._now = self._spent_s = self._sent_s = self._hold = 0.0

    @property
    def leader(self) -> tuple[int, int]:
        return self._leader.channel, self._leader.best

    @property
    def window_packets(self) -> float:
        return float(self._shared.life_s / self._airtimes_s[self._leader.best])

    def _learn_snr(self, channel: int, snr_db: float, now: float) -> None:
        self._pass_time(now, 0)
        for each in dict.fromkeys(self._owners[channel, k] for k in range(len(self.rates_mbps))):
            each.belief.read(snr_db, self._time_s, self._delay_s)
            each.due_s, each.read_at, self._hold = -math.inf, now, 0

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        each, rate = self._owners[self._pairs[pair]], self._pairs[pair][1]
        self._pass_time(now, self._airtimes_s[rate])
        is_read = now - each.read_at < 3 * self._airtimes_s[rate]
        each.belief.observe(rate, acked, self._time_s, is_read)
        each.due_s = -math.inf
        if rate in each.awaited:
            self._delay_s += (self._sent_s - each.awaited.pop(rate) - self._delay_s) / 4
        surprise = acked - each.mbps / self.rates_mbps[rate]
        if acked and max(self._leader.mbps, each.mbps) < 0.01 * max(self.rates_mbps):
            for other in set(self._all) - {each}:  # An outage that has ended may have covered all.
                other.belief.doubt()
                other.due_s = -math.inf
        self._hold -= HOLD_PACKETS * (2 * surprise**2 if self._pairs[pair] == self.leader else 1)
        if self._hold <= 0 and self._time_s - self._chosen_s > 3 * self._delay_s:
            self._elect()  # Short packets use `leader`, with no `select`.

    def _choose(self, now: float) -> int:
        self._pass_time(now, 0)
        each, rate, self._hold = self._leader, self._leader.best, self._hold - 1
        if self._hold < 0 or self._time_s - each.belief.heard_s > HOLD_PACKETS * self._delay_s:
            self._elect()
            each, rate = self._best_probe()
            self._hold = HOLD_PACKETS if (each.channel, rate) == self.leader else 0
        # Only a packet that is alone in flight on its pair can be matched with its outcome.
        if (each.channel, rate) != self.leader or self._sent_s - each.used_s[
            rate
        ] > 2 * self._delay_s:
            each.awaited.setdefault(rate, self._sent_s)
        each.used_s[rate], self._tuned, self._chosen_s = self._sent_s, each.channel, self._time_s
        self._sent_s += self._airtimes_s[rate]
        return self._numbers[each.channel, rate]

    def _success(self, pair: int) -> float | None:
        belief, rate = self._owners[self._pairs[pair]].belief, self._pairs[pair][1]
        success = self._shared.curves.success[rate].ravel().dot(belief.forecast(self._time_s, 0, 0))
        return float(success) if belief.heard_s > -math.inf else None

    def _restrict(self, pairs: list[int]) -> None:
        allowed = {self._owners[self._pairs[pair]] for pair in pairs}
        self._candidates, self._hold = [each for each in self._all if each in allowed], 0

    def _pass_time(self, now: float, airtime_s: float) -> None:
        self._time_s, self._spent_s = self._time_s + airtime_s, self._spent_s + airtime_s
        if now > self._now:
            self._time_s += max(now - self._now - self._spent_s, 0)
            self._now, self._spent_s = now, 0

    def _elect(self) -> None:
        old, stay_s = self._leader, STAY_HOPS * self.retune_s
        for each in self._candidates:
            if each.due_s == -math.inf:  # It has news.
                each.belief.share()
            if self._time_s > each.due_s:
                each.refresh(self._time_s, self._delay_s, 0.6 * stay_s)
        near = old.channel, self._tuned
        toll = 1 + self.retune_s / min(self._shared.life_s, stay_s or 1)
        self._leader = max(
            self._candidates, key=lambda c: (c.mbps / (1 if c.channel in near else toll), c is old)
        )

    def _best_probe(self) -> tuple[Candidate, int]:
        leader, least_s = self._leader, HORIZON_PACKETS * self._shared.packet_s
        span_s = rounded(self._delay_s + STAY_HOPS * self.retune_s + least_s / 2)
        rival_mbps = leader.table(span_s).max(0).dot(leader.states)  # once its best rate is known
        life_s = self._shared.life_s  # News must come back, and then be acted on.
        life_s *= math.exp(-3 * (self._delay_s + self.retune_s) / life_s)
        is_away = self.retune_s > 0 and self._tuned != leader.channel
        lost_s = self._sent_s - 3 * self._delay_s - least_s
        choice, highest = (leader, leader.best), (False, 0.0)
        # The leader's own news costs no hop, so it comes first.
        for each in self._candidates if leader.belief.heard_s > -math.inf else [leader]:
            each.awaited = {
                rate: left_s for rate, left_s in each.awaited.items() if left_s > lost_s
            }
            # A visit has paid for its hops, so it tries other rates without waiting for outcomes.
            is_visited = is_away and each.channel == self._tuned
            if is_away if each is leader else each.awaited and not is_visited:
                continue
            hops = 0 if each.channel in (leader.channel, self._tuned) else 2 - is_away
            visited_s = -math.inf if each is leader or is_visited else max(each.used_s.values())
            gains = each.own_gains(span_s) if each is leader else each.gains(rival_mbps, span_s)
            for rate, mbps, gain in zip(each.rates, each.means, gains, strict=True):
                age_s = self._sent_s - max(visited_s, each.used_s[rate])
                worth = gain * min(least_s + HORIZON_PER_AGE * age_s, life_s)
                worth -= self._airtimes_s[rate] * (leader.mbps - mbps)
                worth -= hops * self.retune_s * leader.mbps
                if worth > 0 and (is_visited, worth) > highest and rate not in each.awaited:
                    choice, highest = (each, rate), (is_visited, worth)
        return choice
