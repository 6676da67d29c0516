"""Keeps bursts of interference from a policy, which would take them for a weak signal.

Slowing down in a burst only makes each packet a larger target. So when a good pair draws a run of
NACKs, they are held back while a `LossCheck` finds the cause. A weak signal's NACKs are then passed
on. A burst's are dropped, and while it lasts the policy chooses among the other channels.

A check needs each outcome before the next packet, and a dodge needs free hops. Where either is
missing, every outcome goes straight to the policy, so that it can still find a quieter channel.
"""

import math

from controller.policies.base import Policy
from controller.policies.burst_history import BurstHistory
from controller.policies.graph import ladders
from controller.policies.loss_check import Finding, LossCheck
from controller.policies.options import Options
from radio_adapters.plan import PACKET_BITS

# Links that start together collide, and must learn from it to part. In airtimes of the top rate:
WARM_UP_AIRTIMES = 2000
# Checked are a leader with this success, and, as bursts may hide that, a pair with so many ACKs in
# a row.
TRUSTED_SUCCESS = 0.75
TRUSTED_ACKS = 2
RUN_CHANCE = 0.02  # A run is checked once it is this unlikely, and at least two NACKs long.
# During a dodge, the blocked pair is tried after so many airtimes, or this share of the burst.
RETRY_AIRTIMES = 12
RETRY_PER_AGE = 0.2


class BurstFilter(Policy):
    def __init__(self, options: Options, policy: Policy) -> None:
        super().__init__(options)
        self._policy = policy
        self._hops_are_free = not options.retune_s
        self._ladders = {  # for each rate, those of its mode up to it
            rate: ladder[: rung + 1]
            for ladder in ladders(len(self.rates_mbps), options.modes)
            for rung, rate in enumerate(ladder)
        }
        self._channels = frozenset(range(self.channels))
        self._history = BurstHistory()
        self._checks: dict[int, LossCheck] = {}  # by channel; the first is where the burst was met
        self._clear: set[int] = set()  # the other channels with an ACK in this burst
        self._refuge: int | None = None  # the latest of those
        self._dodged = False
        self._retry_s = 0.0
        self._patience = 0.0
        self._in_outage = False
        self._warm_up_s = WARM_UP_AIRTIMES * PACKET_BITS / 1e6 / max(self.rates_mbps)
        self._ready_s = math.inf
        self._acks_in_a_row = 0
        self._is_prompt = True
        self._chosen: int | None = None
        self._heard: int | None = None
        self._heard_s = 0.0

    @property
    def leader(self) -> tuple[int, int]:
        return self._policy.leader

    @property
    def window_packets(self) -> float | None:
        return self._policy.window_packets

    def _success(self, pair: int) -> float | None:
        return self._policy._success(pair)

    def _restrict(self, pairs: list[int]) -> None:
        self._channels = frozenset(self._pairs[pair][0] for pair in pairs)
        self._release_all()

    def _choose(self, now: float) -> int:
        pair = self._during_check(now) if self._checks else self._policy.select(now, self._channels)
        self._chosen = number = self._numbers[pair]
        return number

    def _during_check(self, now: float) -> tuple[int, int]:
        for check in self._checks.values():
            if not check.blocked:
                return check.channel, check.next_rate
        first, others = next(iter(self._checks.values())), self._channels.difference(self._checks)
        if not others or now >= self._retry_s or not self._history.dodging_pays:
            return first.channel, first.next_rate
        self._dodged = True
        if self._refuge in others and self._history.refuge_lasts:
            others = others.intersection([self._refuge])
        return self._policy.select(now, others)

    def _learn(self, pair: int, acked: bool, now: float) -> None:
        # A late outcome may match the last choice too, but not just as the choice changes.
        self._is_prompt = pair == self._chosen and (self._is_prompt or pair != self._heard)
        self._acks_in_a_row *= pair == self._heard
        self._chosen, self._heard, self._heard_s = None, pair, now
        if acked:
            self._acks_in_a_row += 1
            self._in_outage = False
            if not self._checks:
                self._policy._learn(pair, True, now)
                return
        if not self._is_prompt:
            self._release_all()
        channel, rate = self._pairs[pair]
        check = self._checks.get(channel) or (None if acked else self._open_check(pair, now))
        self._acks_in_a_row *= acked
        if check:
            self._advance(check, rate, acked, now)
            return
        if acked:
            self._clear.add(channel)
            self._refuge = channel
        self._policy._learn(pair, acked, now)

    def _open_check(self, pair: int, now: float) -> LossCheck | None:
        channel, rate = self._pairs[pair]
        if not self._may_check(now) or not (nacks := self._run_nacks(pair)):
            return None
        if not self._checks:
            self._clear, self._dodged = set(), False
            self._patience = self._history.patience * self._jitter()
        check = self._checks[channel] = LossCheck(channel, self._ladders[rate], nacks, now)
        return check

    def _may_check(self, now: float) -> bool:
        self._ready_s = min(self._ready_s, now + self._warm_up_s)
        if self._history.unchecked_nacks and not self._checks:
            self._history.unchecked_nacks -= 1
            return False
        if not self._is_prompt or now < self._ready_s or self._in_outage:
            return False
        return len(self.rates_mbps) > 1 and (self._hops_are_free or len(self._channels) == 1)

    def _run_nacks(self, pair: int) -> int | None:
        """How many NACKs in a row on this pair would call for a check, if any."""
        if self._checks and self._pairs[pair][0] not in self._clear:
            return 1  # The same burst may cover this channel.
        success = (self._success(pair) or 0.0) if self._pairs[pair] == self.leader else 0.0
        if success < TRUSTED_SUCCESS and self._acks_in_a_row < TRUSTED_ACKS:
            return None
        loss = min(max(1 - success, RUN_CHANCE), 1 - TRUSTED_SUCCESS)
        return max(2, math.ceil(math.log(RUN_CHANCE, loss)))

    def _advance(self, check: LossCheck, rate: int, acked: bool, now: float) -> None:
        finding = check.take(rate, acked, tries_lowest=not self._clear)
        airtime_s = PACKET_BITS / 1e6 / self.rates_mbps[check.rate]
        length = (now - check.started_s) / airtime_s
        if finding is Finding.BURST and self._history.is_collision(length):
            self._history.collided()
            self._release(check)
        elif finding is Finding.BURST:
            found = self._refuge in self._clear and self._refuge not in self._checks
            self._history.ended(length, found if self._dodged else None)
            self._checks.clear()
            self._policy.update(check.channel, rate, True, now)
        elif finding is not Finding.OPEN:
            if finding is Finding.WEAK_SIGNAL and not check.blocked and len(self._checks) == 1:
                self._history.false_alarm()
            self._release(check)
        elif check.slower_works:
            self._retry_s = now
        elif check.blocked and length > self._patience:
            self._history.outlasted()
            self._in_outage = True
            self._release(check)
        elif check.blocked and check is next(iter(self._checks.values())):
            wait = max(RETRY_AIRTIMES, RETRY_PER_AGE * length) * self._jitter()
            self._retry_s = now + wait * airtime_s

    def _release(self, check: LossCheck) -> None:
        del self._checks[check.channel]
        for rate, acked in check.held:
            self._policy.update(check.channel, rate, acked, self._heard_s)

    def _release_all(self) -> None:
        for check in list(self._checks.values()):
            self._release(check)

    def _jitter(self) -> float:
        """Keeps two links that block each other from acting in step."""
        return self._random.uniform(0.5, 1.5)
