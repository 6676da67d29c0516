"""KL-UCB-U on a radio that takes time to retune."""

from itertools import pairwise

import pytest

from tests.controller.policies.links import BEST, SLOT_S, TABLE, Link, share

RETUNE_S = 10 * SLOT_S
DEAD = [0, 0, 0, 0]
pytestmark = pytest.mark.parametrize("window", ["auto", 1200])


def hops(played):
    return sum(before[0] != after[0] for before, after in pairwise(played))


def test_hops_take_a_small_share_of_the_time_even_between_equal_channels(window):
    table = [[1, 1, 0.8, 0.1]] * 4
    free, costly = (Link(table, window, retune_s=s).send(8000)[2000:] for s in (0, RETUNE_S))
    assert hops(costly) * RETUNE_S < 0.05 * len(costly) * SLOT_S
    assert hops(costly) < hops(free) / 2


def test_it_still_finds_a_channel_that_has_become_better(window):
    link = Link(window=window, retune_s=RETUNE_S)
    assert share(link.send(3000)[1000:], BEST) > 0.7
    link.table = [TABLE[0], TABLE[1], [1, 1, 1, 1]]
    assert share(link.send(6000)[4000:], (2, 3)) > 0.9


@pytest.mark.parametrize("channel", range(3))
def test_on_a_dead_link_it_keeps_scanning_every_channel(window, channel):
    link = Link([DEAD] * 3, window, retune_s=RETUNE_S)
    link.send(2000)
    link.table = [TABLE[1] if c == channel else DEAD for c in range(3)]
    assert share(link.send(5000)[4000:], (channel, 2)) > 0.7


def test_it_leaves_a_channel_at_once_when_that_is_not_allowed(window):
    link = Link(window=window, retune_s=RETUNE_S)
    link.send(1000)
    assert {channel for channel, _ in link.send(500, {0, 2})} <= {0, 2}


def test_a_gain_smaller_than_the_hop_does_not_move_the_leader(window):
    policy = Link([[1], [1]], window, rates_mbps=[50], retune_s=RETUNE_S).policy
    for packet in range(100):
        policy.update(0, 0, packet % 10 != 9, 0.0)
        policy.update(1, 0, True, 0.0)
    assert policy.leader == (0, 0)
    for _ in range(60):
        policy.update(0, 0, False, 0.0)
    assert policy.leader == (1, 0)


def test_when_the_leader_dies_it_soon_finds_the_top_rate_of_a_channel_that_was_dead(window):
    link = Link([[1, 1, 1, 1], [1, 1, 0, 0], DEAD], window, retune_s=RETUNE_S)
    link.send(3000)
    link.table = [DEAD, [1, 1, 0, 0], [1, 1, 1, 1]]
    assert share(link.send(2500)[2000:], (2, 3)) > 0.9


def test_a_channel_is_scanned_for_its_top_rate_though_the_next_rate_would_not_repay_it(window):
    poor, good = [1, 0, 0], [1, 1, 1]
    link = Link([poor, [0, 0, 0]], window, rates_mbps=[25, 26, 52], retune_s=RETUNE_S)
    link.send(20)
    link.table = [poor, good]
    assert share(link.send(2500)[2000:], (1, 2)) > 0.9
