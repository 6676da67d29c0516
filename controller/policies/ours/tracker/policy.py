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

HOLD_PACKETS = 16  # between decisions, while outcomes are as forecast
HORIZON_PACKETS, HORIZON_PER_AGE = 24, 0.25  # the shortest horizon, and its growth with age
LEAST_WORTH_MBIT = 0.002  # A probe that gains under a sixth of a packet is not worth deciding on.
UNTRIED_AGE_PACKETS = 300  # An untried pair counts as last tried this long before the start.
STAY_HOPS = 10  # A move is judged over a stay as long as so many hops.


class Candidate:
    """One channel in one MIMO mode."""

    def __init__(self, channel: int, rates: tuple[int, ...], shared: Shared) -> None:
        self.channel, self.rates, self.belief = channel, rates, Belief(shared)
        self.table = partial(shared.curves.mbps, rates)
        self.awaited: dict[int, float] = {}  # by rate: when a probe left, if no outcome has come
        self.visited_s = -UNTRIED_AGE_PACKETS * shared.packet_s  # A probe that expired is no visit.
        self.used_s = dict.fromkeys(rates, self.visited_s)
        self.read_at, self.due_s = -math.inf, 0.0
        self.refresh(0, 0, 0)

    def refresh(self, time_s: float, ahead_s: float, burst_s: float) -> None:
        """A forecast is due again at once on news, or else when its news is a third older."""
        if self.due_s == -math.inf:
            self.belief.share()
        self.states = self.belief.forecast(time_s, ahead_s, burst_s)
        self.means: list[float] = self.table(0).dot(self.states).tolist()
        self.mbps = max(self.means)
        self.best, self._rival_mbps = self.rates[self.means.index(self.mbps)], math.inf
        self.due_s = time_s + (time_s + ahead_s - max(self.belief.heard_s, 0)) / 3

    def gains(self, rival_mbps: float, span_s: float, leads: bool) -> list[float]:
        """By rate, E[max(throughput - the rival's, 0)]. It is kept until the rival moves by 3%."""
        if abs(rival_mbps - self._rival_mbps) > 0.03 * rival_mbps:
            table, self._rival_mbps = self.table(span_s, True), rival_mbps
            own = table[self.rates.index(self.best)]  # A leader's failures show without a probe.
            rival = np.maximum(own, own.dot(self.states)) if leads else rival_mbps
            self._gains: list[float] = (np.maximum(table, rival) - rival).dot(self.states).tolist()
        return self._gains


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
        self._candidates, self._delay_s = self._all, shared.packet_s
        self._leader = self._owners[0, 0] if self.retune_s else self._all[0]
        self._tuned = self._leader.channel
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
        is_read = now - each.read_at < 3 * self._airtimes_s[rate]  # It came with the reading.
        each.belief.observe(rate, acked, self._time_s, is_read)
        each.due_s, each.visited_s = -math.inf, max(each.used_s.values())
        if rate in each.awaited:
            self._delay_s += (self._sent_s - each.awaited.pop(rate) - self._delay_s) / 4
        if acked and max(self._leader.mbps, each.mbps) < 0.01 * max(self.rates_mbps):  # all dead
            for other in set(self._all) - {each}:  # An outage that has ended may have covered all.
                other.belief.doubt()
                other.due_s = -math.inf
        surprise = acked - each.mbps / self.rates_mbps[rate]  # A large one ends the hold at once.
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
        is_alone = self._sent_s - each.used_s[rate] > 2 * self._delay_s
        if is_alone or each is not self._leader or rate != each.best:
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
        # A choice is held for a while, so it must suit the air a little over one delay from now.
        old, ahead_s, stay_s = self._leader, 1.25 * self._delay_s, STAY_HOPS * self.retune_s
        for each in self._candidates:
            if self._time_s > each.due_s:
                each.refresh(self._time_s, ahead_s, stay_s / 2)
        toll, tuned = 1 + self.retune_s / min(self._shared.life_s, stay_s or 1), self._tuned
        self._leader = max(
            self._candidates, key=lambda c: (c.mbps / (1 if c.channel == tuned else toll), c is old)
        )

    def _best_probe(self) -> tuple[Candidate, int]:
        leader, least_s = self._leader, HORIZON_PACKETS * self._shared.packet_s
        span_s = rounded(self._delay_s + STAY_HOPS * self.retune_s + least_s / 2)
        rival_mbps = float(leader.table(span_s).max(0).dot(leader.states))  # at its true best rate
        life_s = self._shared.life_s  # News must come back and be acted on long before it is stale.
        life_s *= math.exp(-6 * (self._delay_s + self.retune_s) / life_s)
        lost_s = self._sent_s - 3 * self._delay_s - least_s  # An earlier probe's outcome is lost.
        choice, highest = (leader, leader.best), LEAST_WORTH_MBIT
        # The leader's own news costs no hop, so it comes first.
        for each in self._candidates if leader.belief.heard_s > -math.inf else [leader]:
            each.awaited = {k: left_s for k, left_s in each.awaited.items() if left_s > lost_s}
            if self.retune_s and each.channel != self._tuned if each is leader else each.awaited:
                continue  # The leader's probes wait for its channel, and others for their outcomes.
            gains = each.gains(rival_mbps, span_s, each is leader)
            hops_s = 0 if each.channel in (leader.channel, self._tuned) else 2 * self.retune_s
            for rate, mbps, gain in zip(each.rates, each.means, gains, strict=True):
                cost = self._airtimes_s[rate] * (leader.mbps - mbps) + hops_s * leader.mbps
                age_s = self._sent_s - (each.used_s[rate] if each is leader else each.visited_s)
                worth = gain * min(least_s + HORIZON_PER_AGE * age_s, life_s) - cost
                if worth > highest and rate not in each.awaited:
                    choice, highest = (each, rate), worth
        return choice
