"""The tracker's choice: send on the best pair, unless a probe is worth more.

Most packets repeat the last choice. A new decision comes every few packets, and sooner after a
probe or an unexpected loss. It refreshes the estimates that are due, finds the leader, and values
a probe of each candidate.

Four rules cover what the model leaves out:

- Channels recover together. When the leader's throughput doubles, the others are partly forgotten.
- Anything can happen while the link is idle. After a long pause, every channel is.
- Two links that choose alike lose every packet. After a run of NACKs, a random channel is.
- The curves may be the wrong shape. Now and then a pair that the model rules out is tried anyway.
"""

import math
from operator import attrgetter

from controller.policies.base import Policy
from controller.policies.graph import rate_groups
from controller.policies.options import Options
from controller.policies.ours.opening import CLEAR_CHANCE
from controller.policies.ours.tracker.candidate import Candidate
from controller.policies.ours.tracker.forced_probes import ForcedProbes
from controller.policies.ours.tracker.packet_clock import PacketClock
from radio_adapters.plan import PACKET_BITS

HOLD_PACKETS = 16  # between decisions, while all goes as expected
LOSS_PACKETS = 8  # an unexpected loss brings the decision this much nearer: two call it at once
PAYBACK_PACKETS = 300  # a new leader must repay its hop within so many
RECOVERY_FACTOR = 2  # more than fading moves the best of several channels
FORGOTTEN_SHARE = 0.7  # enough to earn a second probe, should the first be unlucky
DEADLOCK_NACKS = 12  # in a row: more than it takes to leave a channel that has failed
DEADLOCK_NACKS_PER_CHANNEL = 2.5  # if that is more: trying many poor channels gives such runs too
IDLE_PACKETS = 1000  # a pause of this length leaves a third of each belief

_best_mbps = attrgetter("best_mbps")


class Tracker(Policy):
    """Learns each channel's success curve and how fast it moves. It has no settings."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        rates = len(self.rates_mbps)
        self._all_candidates = self._candidates = [
            Candidate(c, [c * rates + k for k in group], [self.rates_mbps[k] for k in group])
            for c in range(self.channels)
            for group in rate_groups(rates, options.modes)
        ]
        self._places = {p: (each, k) for each in self._candidates for k, p in enumerate(each.pairs)}
        self._retune_s = options.retune_s
        self._clock = PacketClock()
        self._leader = self._candidates[0]
        self._held = self._leader.best_pair
        self._tuned = 0
        self._forced = ForcedProbes(len(self._pairs))
        self._deadlock_nacks = max(DEADLOCK_NACKS, int(DEADLOCK_NACKS_PER_CHANNEL * self.channels))
        self._lowest_mbps = math.inf  # the leader's throughput, since the last recovery
        self._decision_tick = 0.0
        self._nacks_in_a_row = 0

    @property
    def leader(self) -> tuple[int, int]:
        return self._pairs[self._held]

    @property
    def window_packets(self) -> float:
        return self._leader.belief.memory_packets()

    def learn_possible_collision(self, pair: int) -> None:
        """Take in a NACK of the opening."""
        candidate, rate = self._places[pair]
        candidate.belief.observe_possible_collision(rate, CLEAR_CHANCE)
        self._decision_tick = candidate.refresh_tick = 0

    def _choose(self, now: float) -> int:
        if pause := self._clock.step(now):
            for candidate in self._all_candidates:
                candidate.forget(1 - math.exp(-((pause / IDLE_PACKETS) ** 2)))
        tick = self._clock.tick
        return self._held if tick < self._decision_tick else self._decide(tick)

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        candidate, rate = self._places[pair]
        candidate.observe(rate, acked, self._clock.tick)
        self._nacks_in_a_row = 0 if acked else self._nacks_in_a_row + 1
        if self._nacks_in_a_row == self._deadlock_nacks:
            self._nacks_in_a_row = 0
            self._random.choice(self._candidates).forget(FORGOTTEN_SHARE)
        if pair == self._forced.pair:
            self._forced.observe(acked, self._leader.best_mbps / candidate.rates_mbps[rate])
        if pair != self._held:
            self._decision_tick = candidate.refresh_tick = 0
        elif not acked:
            self._decision_tick -= LOSS_PACKETS * candidate.best_mbps / candidate.rates_mbps[rate]

    def _success(self, pair: int) -> float | None:
        candidate, rate = self._places[pair]
        return candidate.belief.success(rate) if candidate.has_outcomes else None

    def _restrict(self, pairs: list[int]) -> None:
        allowed = set(pairs)
        self._candidates = [each for each in self._all_candidates if each.pairs[0] in allowed]
        if self._held not in allowed:
            self._leader = max(self._candidates, key=_best_mbps)
            self._held = self._leader.best_pair
        self._forced.pair = None
        self._lowest_mbps = math.inf  # A better channel that is allowed again is no recovery.
        self._decision_tick = 0

    def _decide(self, tick: int) -> int:
        self._leader.refresh_tick = 0
        for candidate in self._candidates:
            if tick >= candidate.refresh_tick:
                candidate.refresh(tick)
        self._find_leader(tick)
        self._notice_recovery()
        pair = self._forced_probe(tick)
        if pair is None:
            pair = self._best_probe(tick)
        candidate, rate = self._places[pair]
        self._tuned = candidate.channel
        if pair == self._held:
            self._decision_tick = tick + HOLD_PACKETS
        else:
            candidate.probed(rate, tick)
        return pair

    def _find_leader(self, tick: int) -> None:
        """A candidate must also repay a hop, unless the radio is on its channel already."""
        leader = best = self._leader
        to_beat, hop_factor = leader.best_mbps, 1 + self._hop_packets() / PAYBACK_PACKETS
        for each in self._candidates:
            is_near = each.channel in (self._tuned, leader.channel)
            if (mbps := each.best_mbps if is_near else each.best_mbps / hop_factor) > to_beat:
                best, to_beat = each, mbps
        if best is not leader:
            leader.used_tick, leader.refresh_tick = tick, 0
        self._leader, self._held = best, best.best_pair

    def _notice_recovery(self) -> None:
        mbps = self._leader.best_mbps
        if mbps < self._lowest_mbps:
            self._lowest_mbps = mbps
        elif mbps > RECOVERY_FACTOR * self._lowest_mbps:
            self._lowest_mbps = mbps
            for candidate in self._all_candidates:
                if candidate is not self._leader:
                    candidate.forget(FORGOTTEN_SHARE)

    def _best_probe(self, tick: int) -> int:
        """The probe of the highest value net of its hops, or the leader if none has any."""
        leader, tuned = self._leader, self._tuned
        is_away = self._retune_s > 0 and tuned != leader.channel
        # A scan costs a hop out and a hop back, but from another scan the hop back is owed anyway.
        scan_cost = (1 if is_away else 2) * self._hop_packets() * leader.best_mbps
        pair, highest = self._held, 0.0
        for each in self._candidates:
            if is_away and each.channel == leader.channel:
                continue
            scanning = is_away and each.channel == tuned
            value = each.probe_value(leader, tick, scanning)
            if scanning and value > 0:
                return each.pairs[each.probe_rate]
            if each.channel != tuned:
                value -= scan_cost
            if value > highest:
                pair, highest = each.pairs[each.probe_rate], value
        return pair

    def _forced_probe(self, tick: int) -> int | None:
        forced, leader = self._forced, self._leader
        if forced.pair == self._held:
            forced.pair = None
        if forced.keeps_up:
            forced.keeps_up = False
            return forced.pair
        if tick < forced.due_tick:
            return None
        fast_enough = [
            pair
            for each in self._candidates
            for pair, rate_mbps in zip(each.pairs, each.rates_mbps, strict=True)
            if rate_mbps > leader.best_mbps and pair != self._held
        ]
        pair = forced.begin(fast_enough, tick)
        candidate, rate = self._places[self._held if pair is None else pair]
        airtimes = leader.rates_mbps[leader.best_rate] / candidate.rates_mbps[rate]
        hops = 0 if candidate.channel == leader.channel else 2
        forced.schedule_next(tick, airtimes + hops * self._hop_packets())
        return pair

    def _hop_packets(self) -> float:
        """How many of the leader's packets a hop costs."""
        return self._retune_s * self._leader.rates_mbps[self._leader.best_rate] * 1e6 / PACKET_BITS
