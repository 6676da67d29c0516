"""Both filtered policies beside interference, which hits a packet by its airtime."""

from collections import Counter
from itertools import pairwise

import pytest

from controller import make_policy
from controller.policies.ours.burst_history import BurstHistory
from controller.policies.ours.loss_check import Finding, LossCheck
from tests.controller.policies.links import Link

RATES_MBPS = [6, 13, 26, 39, 52]
filtered = pytest.mark.parametrize("name", ["tracker"])


class Oven:
    """`tops` is each channel's fastest working rate. The oven is on for 8 ms in each 16."""

    def __init__(self, name, tops, hit, **options):
        self.policy = make_policy(
            name, channels=len(tops), rates_mbps=RATES_MBPS, seed=1, **options
        )
        self.tops, self.hit, self.now = tops, hit, 0.0

    def run(self, seconds, allowed=None):
        """The ACKs of each pair, in Mbit/s."""
        mbps, end_s = Counter(), self.now + seconds
        while self.now < end_s:
            channel, rate = self.policy.select(self.now, allowed)
            assert allowed is None or {channel, self.policy.leader[0]} <= allowed
            airtime_s = 0.012 / RATES_MBPS[rate]
            is_hit = channel in self.hit and self.now % 0.016 + airtime_s > 0.008
            acked = rate <= self.tops[channel] and not is_hit
            self.now += airtime_s
            self.policy.update(channel, rate, acked, self.now)
            mbps[channel, rate] += acked * 0.012 / seconds
        return mbps


@filtered
def test_it_keeps_its_rate_through_bursts_and_still_follows_a_weak_signal(name):
    oven = Oven(name, [4], {0})
    oven.run(4)
    assert oven.run(0.5)[0, 4] > 0.9 * 52 / 2
    oven.tops = [1]
    oven.run(1)
    assert oven.run(0.5)[0, 1] > 0.7 * 13 / 2


@filtered
def test_it_uses_a_weaker_channel_during_each_burst_unless_that_is_not_allowed(name):
    oven = Oven(name, [4, 2], {0})
    oven.run(2)
    assert oven.run(0.5).total() > 0.85 * (52 + 26) / 2
    for turn in range(40):
        oven.run(0.005, {turn % 2})


@filtered
def test_where_hops_cost_time_it_settles_on_the_quiet_channel(name):
    oven = Oven(name, [4, 3], {0}, retune_s=0.005)
    oven.run(2)
    assert oven.run(0.5)[1, 3] > 0.85 * 39


@filtered
def test_outcomes_that_no_select_asked_for_are_not_held_back(name):
    oven = Oven(name, [4], set())
    oven.run(0.5)
    oven.policy.select(oven.now)
    for _ in range(30):
        oven.policy.update(0, 4, False, oven.now)
    oven.policy.select(oven.now)
    assert oven.policy.leader != (0, 4)


@pytest.mark.parametrize(
    ("outcomes", "rates", "finding"),
    [
        ("-+", [4, 4], Finding.CHANCE),
        ("--+", [4, 4, 3], Finding.WEAK_SIGNAL),
        ("----+", [4, 4, 3, 4, 4], Finding.BURST),
        ("------++", [4, 4, 3, 4, 4, 4, 0, 4], Finding.BURST),
        ("------+-", [4, 4, 3, 4, 4, 4, 0, 4], Finding.WEAK_SIGNAL),
    ],
)
def test_a_check_finds_the_cause_of_a_run_of_nacks(outcomes, rates, finding):
    check, tried, findings = LossCheck(0, range(5), 0.9, 2, 0.0, presume_burst=False), [], []
    for outcome in outcomes:
        tried.append(check.next_rate)
        findings.append(check.take(check.next_rate, outcome == "+", tries_lowest=True))
    assert tried == rates
    assert findings == [Finding.OPEN] * (len(rates) - 1) + [finding]


def test_where_bursts_are_presumed_a_run_of_nacks_blocks_the_channel_at_once():
    check = LossCheck(0, range(5), 0.9, 2, 0.0, presume_burst=True)
    for _ in range(2):
        check.take(4, False, tries_lowest=True)
    assert (check.blocked, check.next_rate) == (True, 4)


@pytest.mark.parametrize(("success", "nacks"), [(0.99, 2), (0.8, 5), (0.6, 8)])
def test_the_lossier_a_pair_the_longer_a_run_of_nacks_that_chance_explains(success, nacks):
    check = LossCheck(0, range(5), success, 2, 0.0, presume_burst=False)
    for _ in range(nacks):
        assert not check.beyond_chance
        check.take(check.next_rate, False, tries_lowest=True)
    assert check.beyond_chance


def test_runs_of_nacks_that_chance_explains_neither_start_diverting_nor_keep_it_up():
    history = BurstHistory()
    assert not history.is_burst(50, beyond_chance=False)
    for beyond_chance in (True, False):
        for _ in range(20):
            history.ended(50, beyond_chance, {1: False})
        assert history.diverting_pays == beyond_chance


def test_steady_loss_is_not_taken_for_bursts():
    link = Link([[0.7, 0.6, 0.6, 0], [0.7, 0.6, 0.3, 0]], "auto")
    played = link.send(20_000)[10_000:]
    assert sum(before[0] != after[0] for before, after in pairwise(played)) < 150
    assert link.policy.estimates()[0][2] == pytest.approx(0.6, abs=0.03)


@pytest.mark.parametrize(("bursts", "backs_off"), [(0, True), (3, False)])
def test_false_alarms_make_checks_rare_only_on_quiet_air(bursts, backs_off):
    history = BurstHistory()
    for _ in range(bursts):
        history.ended(50, True, {})
    for _ in range(5):
        history.false_alarm()
    assert bool(history.unchecked_nacks) == backs_off


def test_a_channel_that_shares_the_bursts_is_seldom_tried_in_them():
    history, skipped = BurstHistory(), []
    for _ in range(48):
        history.ended(50, True, {1: True, 2: False})
        skipped.append(history.also_blocked())
    assert sorted(skipped[16:]) == [[]] * 2 + [[1]] * 30
