"""Keeps bursts of interference from a policy, which would take them for a weak signal.

Slowing down in a burst only makes each packet a larger target. So when the leader draws a run of
NACKs, they are held back while a `LossCheck` finds the cause. A weak signal's NACKs are then passed
on. A burst's are dropped, and while it lasts the policy chooses among the other channels.

A check needs each outcome before the next packet, and diverting needs free hops. Where either is
missing, every outcome goes straight to the policy, so that it can still find a quieter channel.
"""

import math

from controller.policies.base import Policy
from controller.policies.graph import Pair, rate_groups
from controller.policies.options import Options
from controller.policies.ours.burst_history import BurstHistory
from controller.policies.ours.loss_check import Finding, LossCheck
from controller.policies.ours.opening import Opening
from radio_adapters.plan import PACKET_BITS

# In airtimes of the top rate:
WARM_UP_AIRTIMES = 1000  # Links that start together collide, and must learn from it to part.
MAX_UNIT_AIRTIMES = 4  # caps the unit of a burst's length, or at a slow rate all would seem short

TRUSTED_SUCCESS = 0.6  # NACKs are checked on a leader with at least this success.
CLEAN_SUCCESS = 0.86  # Over this, two in a row are a run, with a chance of 2%. Below it, three.
# While diverted, the blocked pair is tried after so many airtimes, or this share of the burst.
RETRY_AIRTIMES = 12
RETRY_PER_AGE = 0.2


class BurstFilter(Policy):
    def __init__(self, options: Options, policy: Policy, opening: Opening) -> None:
        super().__init__(options)
        self._policy = policy
        self._hops_are_free = not options.retune_s
        self._rates_up_to = {  # within its mode
            rate: group[: place + 1]
            for group in rate_groups(len(self.rates_mbps), options.modes)
            for place, rate in enumerate(group)
        }
        self._top_airtime_s = PACKET_BITS / 1e6 / max(self.rates_mbps)
        self._channels = frozenset(range(self.channels))
        self._opening = opening
        self._history = BurstHistory()
        self._checks: dict[int, LossCheck] = {}  # by channel; the first is where the burst was met
        self._clear: set[int] = set()  # the other channels with an ACK in this burst
        self._retry_s = 0.0
        self._timeout = 0.0
        self._in_outage = False
        self._ready_s = math.inf
        self._is_prompt = True  # whether each outcome comes before the next packet
        self._chosen: int | None = None
        self._heard: int | None = None
        self._heard_s = 0.0

    @property
    def leader(self) -> Pair:
        return self._policy.leader

    @property
    def window_packets(self) -> float | None:
        return self._policy.window_packets

    def _success(self, pair: int) -> float | None:
        return self._policy._success(pair)

    def _restrict(self, pairs: list[int]) -> None:
        self._channels = frozenset(self._pairs[pair][0] for pair in pairs)
        self._opening.restrict(self._channels)
        self._release_all()
        self._policy._allow(self._channels)

    def _choose(self, now: float) -> int:
        if self._opening.unsent:
            chosen = self._numbers[self._opening.next_pair()]
        elif self._checks:
            chosen = self._numbers[self._during_check(now)]
        else:
            if self._policy._allowed is not self._channels:
                self._policy._allow(self._channels)
            chosen = self._policy._choose(now)
        self._chosen = chosen
        return chosen

    def _during_check(self, now: float) -> Pair:
        for check in self._checks.values():
            if not check.blocked:
                return check.channel, check.next_rate
        first = next(iter(self._checks.values()))
        if now < self._retry_s and self._history.diverting_pays:
            others = self._channels.difference(self._checks, self._history.also_blocked())
            if others:
                return self._divert(others, now)
        return first.channel, first.next_rate

    def _divert(self, channels: frozenset[int], now: float) -> Pair:
        """No probe goes before an ACK on the fallback: its NACK could mean a burst or a rate."""
        self._policy._allow(channels)
        leader = self.leader
        if leader[0] not in self._clear and self._leader_success() > TRUSTED_SUCCESS:
            return leader
        return self._policy.select(now, channels)

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        # A late outcome may match the last choice too, but not just as the choice changes.
        self._is_prompt = pair == self._chosen and (self._is_prompt or pair != self._heard)
        self._chosen, self._heard, self._heard_s = None, pair, now
        if self._opening.awaited and self._opening.withholds(pair, acked):
            return
        if acked:
            self._in_outage = False
            if not self._checks:
                self._policy._learn(pair, True, now)
                return
        if not self._is_prompt:
            self._release_all()
        channel, rate = self._pairs[pair]
        check = self._checks.get(channel) or (None if acked else self._open_check(pair, now))
        if check:
            self._advance(check, rate, acked, now)
            return
        if acked:
            self._clear.add(channel)
        self._policy._learn(pair, acked, now)

    def _open_check(self, pair: int, now: float) -> LossCheck | None:
        channel, rate = self._pairs[pair]
        if not self._may_check(now) or (channel, rate) != self.leader:
            return None
        success = self._leader_success()
        if self._checks and channel not in self._clear:
            nacks = 1  # The same burst may cover this channel.
        elif success < TRUSTED_SUCCESS:
            return None
        else:
            nacks = 2 if success > CLEAN_SUCCESS else 3
        presume = not self._checks and self._history.diverting_pays and len(self._channels) > 1
        if not self._checks:
            self._clear.clear()
            self._timeout = self._history.timeout * self._jitter()
        rates = self._rates_up_to[rate]
        self._checks[channel] = LossCheck(channel, rates, success, nacks, now, presume)
        return self._checks[channel]

    def _may_check(self, now: float) -> bool:
        self._ready_s = min(self._ready_s, now + WARM_UP_AIRTIMES * self._top_airtime_s)
        if self._history.unchecked_nacks and not self._checks:
            self._history.unchecked_nacks -= 1
            return False
        if not self._is_prompt or self._in_outage or len(self.rates_mbps) == 1:
            return False
        return len(self._channels) == 1 or (self._hops_are_free and now >= self._ready_s)

    def _advance(self, check: LossCheck, rate: int, acked: bool, now: float) -> None:
        finding = check.take(rate, acked, tries_lowest=not self._clear)
        airtime_s = PACKET_BITS / 1e6 / self.rates_mbps[check.rate]
        unit_s = min(airtime_s, MAX_UNIT_AIRTIMES * self._top_airtime_s)
        length = (now - check.started_s) / unit_s
        if finding is Finding.BURST and not self._history.is_burst(length, check.beyond_chance):
            self._history.false_alarm()
            self._release(check)
        elif finding is Finding.BURST:
            del self._checks[check.channel]
            blocked = dict.fromkeys(self._checks, True) | dict.fromkeys(self._clear, False)
            self._history.ended(length, check.beyond_chance, blocked)
            self._checks.clear()
            self._policy.update(check.channel, rate, True, now)
        elif finding is not Finding.OPEN:
            if finding is Finding.WEAK_SIGNAL and not check.blocked and len(self._checks) == 1:
                self._history.false_alarm()
            self._release(check)
        elif check.slower_works:
            self._retry_s = now
        elif check.blocked and length > self._timeout:
            self._history.timed_out()
            self._in_outage = True
            self._release(check)
        elif check.blocked and check is next(iter(self._checks.values())):
            wait = max(RETRY_AIRTIMES, RETRY_PER_AGE * length) * self._jitter()
            self._retry_s = now + wait * unit_s

    def _release(self, check: LossCheck) -> None:
        """Pass on the outcomes that it has held back."""
        del self._checks[check.channel]
        for rate, acked in check.held:
            self._policy.update(check.channel, rate, acked, self._heard_s)

    def _release_all(self) -> None:
        for check in list(self._checks.values()):
            self._release(check)

    def _leader_success(self) -> float:
        return self._success(self._numbers[self.leader]) or 0.0

    def _jitter(self) -> float:
        """Keeps two links that block each other from acting in step."""
        return self._random.uniform(0.5, 1.5)
