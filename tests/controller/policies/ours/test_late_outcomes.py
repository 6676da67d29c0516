"""What a user of the default policy would notice, where outcomes come late and hops take time."""

import math
from itertools import pairwise
from random import Random
from statistics import fmean

import pytest

from controller import make_policy
from radio_adapters.plan import PACKET_BITS
from tests.bed.link import Bed
from tests.benchmarks.bed_table import share
from tests.rig.scenes import SCENES

WIDE_MBPS = [6, 13, 19.5, 26, 39, 52]
NARROW_MBPS = [0.55, 0.82, 1.08, 1.58, 2.07, 2.56]
NEEDS_DB = [2.3, 4.9, 7.8, 11.1, 15.2, 18.5]  # at which half of the packets arrive
CLEAN_DB, JAMMED_DB = 30, -20
HOP_S = 0.03


class Stream:
    """`snr_db(channel, time_s)` is the air. Outcomes come in batches, a batch late."""

    def __init__(self, snr_db, channels, rates_mbps=NARROW_MBPS, batch=8, seed=1, retune_s=0.0):
        self.policy = make_policy(
            channels=channels, rates_mbps=rates_mbps, seed=seed, retune_s=retune_s
        )
        self.snr_db, self.rates_mbps, self.batch = snr_db, rates_mbps, batch
        self.now, self.played, self.waiting, self.random = 0.0, [], [], Random(seed).random

    def mbps(self, seconds):
        """The goodput of so many more seconds. A packet must be clear at both of its ends."""
        start_s, megabits = self.now, 0.0
        while self.now < start_s + seconds:
            channel, rate = self.policy.select(self.now)
            if self.played and channel != self.played[-1][0]:
                self.now += self.policy.retune_s
            sent_s, self.now = self.now, self.now + PACKET_BITS / 1e6 / self.rates_mbps[rate]
            snr_db = min(self.snr_db(channel, sent_s), self.snr_db(channel, self.now))
            acked = self.random() < 1 / (1 + math.exp(2 * (NEEDS_DB[rate] - snr_db)))
            megabits += acked * PACKET_BITS / 1e6
            self.played.append((channel, rate))
            self.waiting.append((channel, rate, acked))
            if len(self.waiting) >= 2 * self.batch:
                for _ in range(self.batch or 1):
                    self.policy.update(*self.waiting.pop(0), self.now)
        return megabits / (self.now - start_s)

    @property
    def hops(self):
        return sum(before[0] != after[0] for before, after in pairwise(self.played))


def oven(time_s, snr_db=CLEAN_DB):
    return JAMMED_DB if time_s * 60 % 1 > 0.55 else snr_db


def swell(period_s):
    """Three channels rise and fall in turn."""
    return lambda channel, time_s: 12 + 8 * math.sin(math.tau * (time_s / period_s + channel / 3))


@pytest.mark.parametrize(("channels", "batch"), [(1, 0), (1, 8), (1, 32), (3, 8)])
def test_it_neither_slows_down_nor_hops_for_an_oven_on_every_channel(channels, batch):
    link = Stream(lambda _, time_s: oven(time_s), channels, WIDE_MBPS, batch, retune_s=0.002)
    link.mbps(0.5)
    assert link.mbps(1) > 0.9 * 0.55 * 52


def test_with_prompt_outcomes_and_free_hops_it_uses_a_weaker_channel_during_each_burst():
    link = Stream(lambda channel, time_s: 13.5 if channel else oven(time_s), 2, WIDE_MBPS, batch=0)
    link.mbps(0.5)
    assert link.mbps(1) > 0.85 * (0.55 * 52 + 0.45 * 26)


def test_it_follows_a_lasting_change_once_the_oven_is_off():
    link = Stream(lambda _, time_s: oven(time_s) if time_s < 1 else 13.5, 1, WIDE_MBPS)
    link.mbps(1.3)
    assert link.mbps(0.5) > 0.9 * 26


def test_it_follows_slow_fading_and_does_not_chase_fast_fading():
    slow, fast = (Stream(swell(period_s), 3, retune_s=HOP_S) for period_s in (15, 0.25))
    fixed_mbps = 0.5 * 1.58  # the best pair to hold, which works half of the time
    assert slow.mbps(30) > 2 * fixed_mbps
    fast.mbps(20)
    assert fast.mbps(20) > 0.9 * fixed_mbps
    assert fast.hops * HOP_S < 0.05 * fast.now


def test_it_carries_traffic_at_once_on_a_band_of_good_channels():
    link = Stream(lambda *_: CLEAN_DB, 64, retune_s=HOP_S)
    assert link.mbps(1) > 0.85 * 2.56
    assert link.hops == 0


def test_it_finds_the_one_live_channel_of_a_band():
    link = Stream(lambda channel, _: CLEAN_DB if channel == 11 else JAMMED_DB, 16, retune_s=HOP_S)
    link.mbps(10)
    assert link.mbps(2) > 0.95 * 2.56


@pytest.mark.parametrize("channels", [3, 40])
def test_scans_take_little_of_a_steady_link_however_many_its_channels(channels):
    link = Stream(lambda *_: 13.5, channels, retune_s=HOP_S)
    link.mbps(10)
    assert link.mbps(20) > 0.88 * 1.58


def test_on_a_weak_steady_link_scans_seldom_try_rates_far_above_one_that_fails():
    link = Stream(lambda *_: 4.0, 3, retune_s=HOP_S)
    link.mbps(60)
    assert sum(rate > 2 for _, rate in link.played) < 0.015 * len(link.played)


def test_it_hops_less_once_it_is_told_that_hops_are_slow():
    link = Stream(lambda *_: 13.5, 4, WIDE_MBPS)
    link.mbps(1)
    free_hops, link.played = link.hops, []
    link.policy.set_retune(HOP_S)
    link.mbps(1)
    assert link.hops < free_hops / 5


def test_links_with_different_seeds_start_on_different_allowed_channels():
    policies = [make_policy(channels=4, rates_mbps=WIDE_MBPS, seed=seed) for seed in range(20)]
    assert {policy.select(0.0, {0, 1, 3})[0] for policy in policies} == {0, 1, 3}


@pytest.mark.parametrize(("scene", "floor"), [("fading-0.2hz", 62), ("fading-1hz", 44)])
def test_two_whole_stations_keep_their_share_in_fading(scene, floor):
    assert fmean(share(SCENES[scene], "kl-ucb-u", seed, 30)[0] for seed in range(2)) > floor


@pytest.mark.parametrize(("name", "seed"), [("kl-ucb-u", 0), ("kl-ucb-u", 2), ("tracker", 2)])
def test_with_slow_hops_both_stations_leave_a_jammed_channel_within_two_seconds(name, seed):
    """The idle responder counts too: each of its visits to the dead channel stops the link."""
    config = {"policy": {"name": name}, "radio": {"device": {"settling": 0.117}}}
    with Bed(SCENES["tv-band"], config, seed) as bed:
        bed.run(4000)
        bed.load("initiator", mbps=3.6)
        bed.run(12_000)
    before, after = (bed.goodput_mbps("initiator", *span_s) for span_s in ((6, 10), (12, 16)))
    assert after > 0.8 * before
