"""What a user of `tracker` would notice, on seeded airs in link time."""

import math
from itertools import pairwise
from random import Random
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controller import make_policy
from radio_adapters.plan import PACKET_BITS
from tests.bed.link import Bed
from tests.benchmarks.bed_table import share
from tests.rig.scenes import SCENES

WIDE_MBPS = [6, 13, 19.5, 26, 39, 52]
NARROW_MBPS = [0.55, 0.82, 1.08, 1.58, 2.07, 2.56]
NEEDS_DB = [2.3, 4.9, 7.8, 11.1, 15.2, 18.5]  # at which half of the packets arrive
DEAD = [0] * 6
POOR = [1, 1, 0.3, 0, 0, 0]
FAIR = [1, 1, 1, 1, 0.3, 0]
GOOD = [1, 1, 1, 1, 0.95, 0.1]
TABLE = [FAIR, POOR, GOOD, DEAD]


def curve(snr_db):
    return [1 / (1 + math.exp(2 * (need_db - snr_db))) for need_db in NEEDS_DB]


def swell_db(channel, time_s, period_s):
    """Three channels rise and fall in turn."""
    return 12 + 8 * math.sin(math.tau * (time_s / period_s + channel / 3))


class Air:
    """Outcomes come in batches, a batch late, after `reading(channel, time_s)` if there is one."""

    def __init__(self, channels=4, rates_mbps=WIDE_MBPS, seed=1, batch=0, lost=0, **options):
        self.policy = make_policy(
            "tracker", channels=channels, rates_mbps=rates_mbps, seed=seed, **options
        )
        self.rates_mbps, self.batch, self.lost, self.reading = rates_mbps, batch, lost, None
        self.retune_s, self.random = options.get("retune_s", 0), Random(seed).random
        self.now, self.played, self.waiting = 0.0, [], []

    @property
    def hops(self):
        return sum(a[0] != b[0] for a, b in pairwise(self.played))

    def send(self, table, packets, allowed=None):
        """The share of the oracle's throughput. `table` may be a function of time."""
        megabits = oracle_megabits = 0.0
        for _ in range(packets):
            channel, rate = self.policy.select(self.now, allowed)
            span_s = self.retune_s if self.played and channel != self.played[-1][0] else 0
            rows = table(self.now + span_s) if callable(table) else table
            span_s += PACKET_BITS / 1e6 / self.rates_mbps[rate]
            megabits += PACKET_BITS / 1e6 * rows[channel][rate]
            best = max(p * r for row in rows for p, r in zip(row, self.rates_mbps, strict=True))
            oracle_megabits += span_s * best
            self.now += span_s
            self.played.append((channel, rate))
            if self.random() >= self.lost:
                self.waiting.append((channel, rate, self.random() < rows[channel][rate], self.now))
            if len(self.waiting) >= max(2 * self.batch, 1):
                self._report(self.batch or 1)
        return megabits / oracle_megabits if oracle_megabits else 0.0

    def fade(self, period_s, packets):
        channels = range(self.policy.channels)
        return self.send(lambda t: [curve(swell_db(c, t, period_s)) for c in channels], packets)

    def _report(self, count):
        batch, self.waiting = self.waiting[:count], self.waiting[count:]
        if self.reading:
            channel, *_, time_s = batch[-1]
            self.policy.observe_snr(channel, self.reading(channel, time_s), self.now)
        for *outcome, _ in batch:
            self.policy.update(*outcome, self.now)


def streaming(channels=3, seed=1, **options):
    return Air(channels, NARROW_MBPS, seed, batch=8, retune_s=0.03, **options)


@pytest.mark.parametrize(
    "table",
    [
        pytest.param(TABLE, id="steep"),
        pytest.param([[0.8 * p for p in row] for row in TABLE], id="loss at every rate"),
        pytest.param([[0.9, 0.8, 0.7, 0.6, 0.3, 0.2], [1, 0.9, 0.8, 0.7, 0.6, 0.3]], id="shallow"),
        pytest.param([[1, 0, 1, 1, 1, 0], POOR], id="a broken slow rate"),
        pytest.param([[0, 0, 0, 0.9, 0, 0], POOR], id="one working rate"),
        pytest.param([[0.1], [0.6], [0], [0.9]], id="a single rate"),
    ],
)
def test_it_nears_the_oracle_whatever_the_curves(table):
    air = Air(len(table), WIDE_MBPS[: len(table[0])])
    air.send(table, 2000)
    assert air.send(table, 1000) > 0.95


def test_it_keeps_the_modes_apart():
    air = Air(2, [13, 26, 26, 39, 52, 78], modes=[1, 1, 2, 1, 2, 2])
    assert air.send([[1, 1, 0.2, 0.1, 0, 0], [1, 1, 1, 0, 0.9, 0]], 2000) > 0.93
    assert air.policy.leader == (1, 4)


def test_it_follows_fading_through_late_batches_and_slow_hops_and_learns_its_pace():
    slow, fast = streaming(), streaming(lost=0.1)
    assert slow.fade(100, 4000) > 0.9
    assert fast.fade(5, 4000) > 0.7
    assert slow.policy.window_packets > 3 * fast.policy.window_packets


@pytest.mark.parametrize(
    ("before", "outage_packets", "idle_s", "after"),
    [
        pytest.param(TABLE, 0, 0, [FAIR, POOR, DEAD, DEAD], id="the best dies"),
        pytest.param(TABLE, 20, 0, TABLE, id="short outage"),
        pytest.param(TABLE, 1000, 0, TABLE, id="long outage"),
        pytest.param(TABLE, 0, 60, [FAIR, GOOD, POOR, DEAD], id="idle, and the best fades"),
        pytest.param([FAIR, POOR, DEAD, DEAD], 0, 60, TABLE, id="idle, and another rises"),
    ],
)
def test_it_recovers_within_500_packets(before, outage_packets, idle_s, after):
    shares = []
    for seed in range(3):
        air = Air(seed=seed)
        air.send(before, 1000)
        air.send([DEAD] * 4, outage_packets)
        air.now += idle_s
        air.send(after, 400)
        shares.append(air.send(after, 100))
    assert fmean(shares) > 0.9


def test_pauses_that_are_usual_do_not_make_it_forget():
    air, shares = Air(), []
    for _ in range(60):
        shares.append(air.send(TABLE, 50))
        air.now += 1
    assert fmean(shares[20:]) > 0.95


def test_it_neither_slows_down_nor_hops_for_an_oven_on_every_channel():
    air = Air(3, batch=8, retune_s=0.002)

    def oven(time_s):
        return [DEAD] * 3 if time_s * 60 % 1 > 0.55 else [FAIR, POOR, GOOD]

    air.send(oven, 2000)
    assert air.send(oven, 3000) > 0.92


def test_it_hops_less_once_it_is_told_that_hops_are_slow():
    gains = []
    for seed in range(1, 5):
        told, untold = Air(3, NARROW_MBPS, seed), Air(3, NARROW_MBPS, seed)
        told.retune_s = untold.retune_s = 0.08
        told.policy.set_retune(0.08)
        gains.append(told.fade(20, 3000) - untold.fade(20, 3000))
        assert told.hops < untold.hops / 2
    assert fmean(gains) > 0.03


def test_among_forty_good_channels_it_stays_on_the_first():
    air = streaming(40)
    assert air.send([curve(28)] * 40, 240) > 0.85
    assert air.hops <= 2


def test_among_64_middling_channels_it_carries_traffic_before_it_has_tried_them_all():
    table = [curve(10 + channel % 7) for channel in range(64)]
    assert fmean(streaming(64, seed).send(table, 300) for seed in range(3)) > 0.45


def share_with(reading, seed):
    air = streaming(1, seed)
    air.reading = reading
    air.fade(2, 500)
    return air.fade(2, 1500)


@pytest.mark.parametrize("offset_db", [-8, 0, 15])
def test_snr_readings_help_whatever_their_offset(offset_db):
    def reading(channel, time_s):
        return swell_db(channel, time_s, 2) + offset_db

    assert share_with(reading, 1) > share_with(None, 1) + 0.08


@pytest.mark.parametrize(
    "reading",
    [
        pytest.param(lambda channel, time_s: 30.0, id="stuck"),
        pytest.param(lambda channel, time_s: Random(time_s).uniform(0, 30), id="noise"),
        pytest.param(lambda channel, time_s: 24 - swell_db(channel, time_s, 2), id="upside down"),
    ],
)
def test_false_readings_do_no_lasting_harm(reading):
    assert share_with(reading, 1) > share_with(None, 1) - 0.04


@pytest.mark.parametrize(
    ("channel", "snr_db", "complaint"),
    [(4, 10, "0 to 3, not 4"), (0, math.nan, "finite number"), (0, None, "finite number")],
)
def test_a_malformed_reading_is_refused(channel, snr_db, complaint):
    with pytest.raises(ValueError, match=complaint):
        Air().policy.observe_snr(channel, snr_db, 0.0)


def test_it_leaves_a_channel_that_reads_well_and_delivers_little():
    air = streaming()
    air.reading = lambda channel, time_s: (30.0, 17.0, 5.0)[channel]
    table = [curve(7), curve(17), curve(5)]
    air.send(table, 1000)
    assert air.send(table, 1000) > 0.9


def test_the_leader_leaves_a_dead_channel_with_no_select():
    air = streaming(4)
    air.send([POOR, POOR, GOOD, DEAD], 1000)
    assert air.policy.leader[0] == 2
    for packet in range(40):
        channel, rate = air.policy.leader
        air.policy.update(channel, rate, channel == 0 and rate < 2, air.now + 0.05 * packet)
    assert air.policy.leader[0] == 0


def test_it_leaves_a_disallowed_channel_and_returns():
    air = Air()
    air.send(TABLE, 1000)
    air.send(TABLE, 1000, {0, 3})
    assert {channel for channel, _ in air.played[1000:]} <= {0, 3}
    assert air.policy.leader == (0, 3)
    assert air.send(TABLE, 500) > 0.9


def test_one_outcome_speaks_for_every_rate_of_its_channel_alone():
    policy = Air(2).policy
    for _ in range(20):
        policy.update(0, 3, True, 0.0)
    heard, unheard = policy.estimates()
    assert min(heard[:4]) > 0.9
    assert unheard == [None] * 6


def test_asking_for_estimates_changes_no_choice():
    watched, alone = streaming(), streaming()
    for _ in range(50):
        assert watched.fade(5, 10) == alone.fade(5, 10)
        watched.policy.estimates()


@pytest.mark.parametrize(("scene", "floor"), [("fading-0.2hz", 70), ("far-jammed", 68)])
def test_two_whole_stations_follow_the_air(scene, floor):
    percent, _ = share(SCENES[scene], "tracker", seed=0, seconds=15)
    assert percent > floor


def test_an_idle_link_seldom_hops():
    with Bed(SCENES["far"], {"policy": {"name": "tracker"}}) as bed:
        bed.run(5000)
        hops = bed.hosts["initiator"].hops
        bed.run(10_000)
    assert bed.hosts["initiator"].hops - hops < 10


def test_it_soon_leaves_a_channel_on_which_nothing_is_heard_though_hops_are_slow():
    config = {"policy": {"name": "tracker"}, "radio": {"device": {"settling": 0.016}}}
    with Bed(SCENES["far-jammed"], config) as bed:
        bed.run(4000)
        bed.load("initiator", mbps=3.6)
        bed.run(17_000)
    assert bed.goodput_mbps("initiator", 6, 21) > 0.7 * SCENES["far-jammed"].limit_mbps(1)


@settings(max_examples=20, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.floats(0, 1e9),
            st.frozensets(st.integers(0, 3), min_size=1),
            st.lists(st.tuples(st.integers(0, 3), st.floats(-1e6, 1e6)), max_size=3),
            st.lists(st.tuples(st.integers(0, 3), st.integers(0, 5), st.booleans())),
        )
    )
)
def test_any_times_readings_and_outcomes_leave_it_sound(steps):
    policy = Air().policy
    for now, allowed, readings, outcomes in steps:
        assert policy.select(now, allowed)[0] in allowed
        for reading in readings:
            policy.observe_snr(*reading, now)
        for outcome in outcomes:
            policy.update(*outcome, now)
        assert policy.leader[0] in allowed
    assert all(p is None or 0 <= p <= 1 for row in policy.estimates() for p in row)
    assert 0 < policy.window_packets < math.inf
