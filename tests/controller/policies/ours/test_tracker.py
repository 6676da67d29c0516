"""The tracker, on small tables, in link time."""

import math
from itertools import groupby
from random import Random
from statistics import mean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controller import make_policy
from radio_adapters.plan import PACKET_BITS

RATES_MBPS = [6, 13, 19.5, 26, 39, 52]
DEAD = [0] * 6
POOR = [1, 1, 0.3, 0, 0, 0]
FAIR = [1, 1, 1, 1, 0.3, 0]
GOOD = [1, 1, 1, 1, 0.95, 0.1]
TABLE = [FAIR, POOR, GOOD, DEAD]


class Air:
    """Packets take their airtime, and outcomes come `late` packets late, in any order."""

    def __init__(self, channels=4, rates_mbps=RATES_MBPS, seed=1, late=0, lost=0, **options):
        self.policy = make_policy(
            "tracker", channels=channels, rates_mbps=rates_mbps, seed=seed, **options
        )
        self.rates_mbps, self.late, self.lost = rates_mbps, late, lost
        self.retune_s = options.get("retune_s", 0)
        self.random = Random(seed)
        self.now, self.played, self.waiting = 0.0, [], []

    def send(self, table, packets, allowed=None):
        """The share of the oracle's throughput that so many packets can expect."""
        start_s, megabits = self.now, 0.0
        for _ in range(packets):
            channel, rate = self.policy.select(self.now, allowed)
            if self.played and channel != self.played[-1][0]:
                self.now += self.retune_s
            self.played.append((channel, rate))
            self.now += PACKET_BITS / 1e6 / self.rates_mbps[rate]
            megabits += PACKET_BITS / 1e6 * table[channel][rate]
            if self.random.random() >= self.lost:
                self.waiting.append((channel, rate, self.random.random() < table[channel][rate]))
            if len(self.waiting) > self.late:
                outcome = self.waiting.pop(self.random.randrange(len(self.waiting)))
                self.policy.update(*outcome, self.now)
        oracle = max(p * r for row in table for p, r in zip(row, self.rates_mbps, strict=True))
        return megabits / (self.now - start_s) / oracle if oracle else 0.0

    def fade(self, period_packets, packets):
        """Four channels rise and fall in turn."""
        shares = []
        for sent in range(0, packets, 20):
            edges = [3 + 2 * math.sin(math.tau * (sent / period_packets + c / 4)) for c in range(4)]
            table = [[1 / (1 + math.exp(5 * (k - edge))) for k in range(6)] for edge in edges]
            shares.append(self.send(table, 20))
        return mean(shares)


@pytest.mark.parametrize(
    "table",
    [
        pytest.param(TABLE, id="steep"),
        pytest.param([[0.8 * p for p in row] for row in TABLE], id="loss at every rate"),
        pytest.param([[0.9, 0.8, 0.7, 0.6, 0.3, 0.2], [1, 0.9, 0.8, 0.7, 0.6, 0.3]], id="shallow"),
        pytest.param([[1, 1, 0, 0, 1, 0], POOR], id="broken middle rates"),
        pytest.param([[0, 0, 0, 0.9, 0, 0], POOR], id="one working rate"),
        pytest.param([[0.1], [0.6], [0], [0.9]], id="a single rate"),
    ],
)
def test_it_nears_the_oracle_whatever_the_curves(table):
    air = Air(len(table), RATES_MBPS[: len(table[0])])
    air.send(table, 4000)
    assert air.send(table, 2000) > 0.95


def test_it_keeps_the_modes_apart():
    air = Air(2, [13, 26, 26, 39, 52, 78], modes=[1, 1, 2, 1, 2, 2])
    assert air.send([[1, 1, 0.2, 0.1, 0, 0], [1, 1, 1, 0, 0.9, 0]], 2000) > 0.93
    assert air.policy.leader == (1, 4)


def test_it_follows_fading_and_learns_its_speed():
    slow, fast = Air(), Air()
    assert slow.fade(100_000, 8000) > 0.95
    assert fast.fade(2000, 8000) > 0.88
    assert slow.policy.window_packets > 10 * fast.policy.window_packets


@pytest.mark.parametrize("steady_packets", [500, 5000])
@pytest.mark.parametrize(
    ("before", "outage_packets", "idle_s", "after"),
    [
        pytest.param(TABLE, 0, 0, [FAIR, POOR, DEAD, DEAD], id="the best dies"),
        pytest.param(TABLE, 20, 0, TABLE, id="short outage"),
        pytest.param(TABLE, 2000, 0, TABLE, id="long outage"),
        pytest.param(TABLE, 0, 60, [FAIR, GOOD, POOR, DEAD], id="idle, and the best fades"),
        pytest.param([FAIR, POOR, DEAD, DEAD], 0, 60, TABLE, id="idle, and another rises"),
    ],
)
def test_it_recovers_within_500_packets(before, outage_packets, idle_s, after, steady_packets):
    shares = []
    for seed in range(3):
        air = Air(seed=seed)
        air.send(before, steady_packets)
        air.send([DEAD] * 4, outage_packets)
        air.now += idle_s
        air.send(after, 400)
        shares.append(air.send(after, 100))
    assert mean(shares) > 0.9


def test_pauses_that_are_usual_do_not_make_it_forget():
    air, shares = Air(), []
    for _ in range(60):
        shares.append(air.send(TABLE, 50))
        air.now += 1
    assert mean(shares[20:]) > 0.95


def test_late_reordered_and_lost_outcomes_cost_little():
    assert Air(late=16, lost=0.1).fade(20_000, 10_000) > Air().fade(20_000, 10_000) - 0.03


def test_it_hops_less_when_a_hop_costs_time():
    free, dear = Air(), Air(retune_s=0.002)
    free.fade(100_000, 10_000)
    assert dear.fade(100_000, 10_000) > 0.92

    def hops(air):
        return sum(a[0] != b[0] for a, b in zip(air.played, air.played[1:], strict=False))

    assert hops(dear) < hops(free) / 2


def test_with_late_outcomes_a_hop_pays_for_probes_of_several_rates():
    air = Air(late=16, retune_s=0.004)
    air.fade(10_000, 5000)
    stays = [len(list(pairs)) for _, pairs in groupby(air.played, key=lambda pair: pair[0])]
    assert stays.count(1) < len(stays) / 4


def test_its_choices_do_not_depend_on_the_scale_of_rates_and_time():
    fast, slow = Air(), Air(rates_mbps=[rate / 1024 for rate in RATES_MBPS])
    fast.fade(2000, 2000)
    slow.fade(2000, 2000)
    assert fast.played == slow.played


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


def test_a_long_run_of_outcomes_with_no_select_is_learnt():
    policy = Air().policy
    for outcome in range(5000):
        policy.update(1, 2, outcome % 2 == 0, 0.0)
    assert policy.estimates()[1][2] == pytest.approx(0.5, abs=0.05)


@settings(max_examples=40, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.floats(0, 1e9),
            st.frozensets(st.integers(0, 3), min_size=1),
            st.lists(st.tuples(st.integers(0, 3), st.integers(0, 5), st.booleans())),
        )
    )
)
def test_any_times_and_outcomes_leave_it_sound(steps):
    policy = Air().policy
    for now, allowed, outcomes in steps:
        assert policy.select(now, allowed)[0] in allowed
        assert policy.leader[0] in allowed
        for outcome in outcomes:
            policy.update(*outcome, now)
    assert all(p is None or 0 <= p <= 1 for row in policy.estimates() for p in row)
    assert 0 < policy.window_packets < math.inf
