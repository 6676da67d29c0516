import math

import pytest

from controller import make_policy
from controller.policies.baselines.minstrel import Statistics
from tests.controller.policies.links import BEST, Link, share

peers = pytest.mark.parametrize("name", ["thompson", "minstrel"])


@peers
def test_it_finds_the_best_pair_and_follows_a_change(name):
    link = Link(name=name)
    assert share(link.send(6000)[3000:], BEST) > 0.8
    link.table = [[1, 1, 0.3, 0], [0, 0, 0, 0], [1, 1, 1, 1]]
    assert share(link.send(9000)[6000:], (2, 3)) > 0.8
    assert link.policy.leader == (2, 3)


@peers
def test_it_keeps_to_the_allowed_channels(name):
    link = Link(name=name)
    link.send(2000)
    assert {channel for channel, _ in link.send(3000, {0, 2})} == {0, 2}
    assert link.policy.leader == (0, 1)


def test_thompsons_counts_fade_by_e_each_second():
    policy = make_policy("thompson", channels=1, rates_mbps=[6])
    policy.update(0, 0, True, 0.0)
    policy.select(1.0)
    assert policy.window_packets == pytest.approx(1 / math.e)


def test_minstrel_probes_once_in_20_ms():
    played = Link([[1, 1, 0, 0], [1, 1, 1, 0], [0, 0, 0, 0]], name="minstrel").send(8000)[4000:]
    assert 1 - share(played, BEST) == pytest.approx(1 / 20, abs=0.01)


def test_minstrel_steps_down_after_30_failures_without_waiting_for_its_refresh():
    link = Link(name="minstrel")
    link.send(4000)
    link.policy.select(10.0)
    for _ in range(30):
        assert link.policy.leader == BEST
        link.policy.update(*BEST, False, 10.0)
    assert link.policy.leader != BEST


@pytest.mark.parametrize(("acks", "mbps"), [(9, 0), (50, 5), (100, 9)])
def test_minstrel_counts_little_success_as_none_and_caps_much(acks, mbps):
    statistics = Statistics(mbps=10, attempts=100, acks=acks)
    statistics.refresh()
    assert statistics.throughput_mbps == pytest.approx(mbps)
