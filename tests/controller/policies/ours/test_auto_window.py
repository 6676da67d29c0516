"""`window: auto`, on a link that holds still, changes, fails and idles."""

import pickle
from collections import deque

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller import make_policy
from controller.policies import parse_window
from controller.policies.kl import upper_bound
from controller.policies.options import Options
from controller.policies.ours.auto_window import AutoWindow
from controller.policies.ours.recent_window import MAX_MEMORY_PACKETS
from tests.controller.policies.links import BEST, RATES_MBPS, TABLE, Link, share

DEAD = [0, 0, 0, 0]
after_short_and_long_calm = pytest.mark.parametrize("calm", [300, 10_000])


def settled(packets, table=TABLE, **options):
    link = Link(table, window="auto", **options)
    link.send(packets)
    return link


def recovered_share(link, best):
    return share(link.send(900)[400:], best)


def test_auto_is_the_default_and_survives_printing_and_pickling():
    auto = parse_window(" Auto ")
    assert str(auto) == "auto"
    assert parse_window(pickle.loads(pickle.dumps(auto))) == auto
    default = Link()
    default.policy = make_policy(channels=3, rates_mbps=RATES_MBPS, seed=1)
    assert default.send(500) == Link(window=auto).send(500)


def test_memory_grows_on_a_steady_link_and_shrinks_at_a_change():
    link = settled(500)
    early = link.policy.window_packets
    link.send(10_000)
    assert 5 * early < link.policy.window_packets <= MAX_MEMORY_PACKETS
    link.table = [TABLE[0], DEAD, DEAD]
    link.send(50)
    assert link.policy.window_packets < early


@pytest.mark.parametrize("name", ["kl-ucb", "crs-t", "kl-ucb-u"])
def test_every_index_policy_finds_the_best_pair_and_follows_it(name):
    link = settled(2000, name=name)
    assert share(link.send(1000), BEST) > 0.7
    link.table = [TABLE[1], DEAD, DEAD]
    assert share(link.send(2000)[1000:], (0, 2)) > 0.6  # CRS-T probes the most


def test_loss_that_ignores_the_rate_is_not_taken_for_change():
    link = settled(2000, [[0.8 * success for success in row] for row in TABLE])
    assert share(link.send(5000), BEST) > 0.95


@after_short_and_long_calm
def test_it_recovers_when_the_best_channel_dies(calm):
    link = settled(calm)
    link.table = [TABLE[0], DEAD, DEAD]
    assert recovered_share(link, (0, 1)) > 0.8


@after_short_and_long_calm
@pytest.mark.parametrize("outage", [10, 90, 3000])
def test_it_recovers_when_every_channel_dies_and_returns(calm, outage):
    link = settled(calm)
    link.table = [DEAD] * 3
    link.send(outage)
    link.table = TABLE
    assert recovered_share(link, BEST) > 0.8


@after_short_and_long_calm
def test_after_an_idle_minute_it_finds_a_channel_that_has_become_better(calm):
    link = settled(calm)
    link.now += 60
    link.table = [TABLE[0], TABLE[1], [1, 1, 1, 1]]
    assert recovered_share(link, (2, 3)) > 0.9


def test_sparse_traffic_is_not_taken_for_idleness():
    link, played = settled(0), []
    for _ in range(1000):
        link.now += 5
        played += link.send(1)
    assert share(played[500:], BEST) > 0.9


def test_a_probe_is_not_repeated_while_its_outcome_is_awaited():
    link, in_flight = settled(2000, [[1, 0]]), deque()
    for _ in range(20_000):
        in_flight.append(link.policy.select(link.now))
        assert in_flight.count((0, 1)) <= 2
        if len(in_flight) > 16:
            pair = in_flight.popleft()
            link.policy.update(*pair, link.draw(*pair), link.now)


def test_a_probe_whose_outcome_never_comes_is_tried_again():
    link = settled(0, [[1, 1]])
    for _ in range(500):
        if (pair := link.policy.select(link.now)) != (0, 1):
            link.policy.update(*pair, True, link.now)
    assert share(link.send(300)[200:], (0, 1)) == 1


@given(st.lists(st.tuples(st.integers(0, 3), st.booleans(), st.integers(1, 200)), max_size=20))
def test_faded_counts_always_give_a_bound(runs):
    window = AutoWindow(Options(2, (6, 13), 0.0, None, "auto", 1, None, (0, 0)))
    for pair, acked, packets in runs:
        for _ in range(packets):
            window.add(pair, acked, 0.0)
        for acks, sent in zip(window.acked, window.sent, strict=True):
            assert 0 <= acks <= sent
            assert (acks / sent if sent else 0) <= upper_bound(acks, sent, 3.0) <= 1


def test_ruling_out_many_dead_pairs_is_not_taken_for_an_outage():
    table = [[0.95, 0.9, 0.2, 0, 0, 0, 0, 0]] * 4
    rates_mbps = [6, 9, 12, 18, 24, 36, 48, 54]
    played = Link(table, window="auto", name="kl-ucb", rates_mbps=rates_mbps).send(20_000)
    assert sum(rate == 1 for _, rate in played[10_000:]) > 8000


def test_nacks_that_were_in_flight_when_the_leader_failed_do_not_keep_it_out():
    link = settled(3000, [[1, 1, 1, 1]])
    for pair in [link.policy.select(link.now) for _ in range(90)]:
        link.policy.update(*pair, False, link.now)
    assert link.policy.leader == (0, 2)  # one rate down, and not the lowest
    assert share(link.send(600)[500:], (0, 3)) > 0.9
