"""The random order in which a link first samples its channels."""

import pytest

from controller.policies.options import Options
from controller.policies.ours.opening import Opening
from tests.controller.policies.links import TABLE, Link

filtered = pytest.mark.parametrize("name", ["tracker"])


@filtered
def test_links_with_different_seeds_open_differently_and_on_every_allowed_channel(name):
    one, other = (Link(name=name, window="auto", seed=seed).send(30, {0, 2}) for seed in (1, 2))
    assert one != other
    assert {channel for channel, _ in one} == {channel for channel, _ in other} == {0, 2}


@filtered
def test_its_nacks_are_not_held_against_a_channel(name):
    link = Link(name=name, window="auto")
    link.send(60)
    _, best, dead = link.policy.estimates()
    assert best[2] > 0.8
    assert dead == [None] * len(TABLE[0])


@filtered
def test_there_is_none_where_hops_take_time(name):
    played = Link(name=name, window="auto", retune_s=0.01).send(4)
    assert len({channel for channel, _ in played}) == 1


def options(channels):
    rates_mbps = (6, 13, 26, 52)
    return Options(
        channels, rates_mbps, retune_s=0, modes=None, window="auto", seed=1, edges=None, pair=(0, 0)
    )


@pytest.mark.parametrize(("channels", "packets"), [(1, 0), (2, 20), (8, 80), (9, 0)])
def test_its_length_is_as_given_and_its_rates_are_the_faster_half(channels, packets):
    pairs = Opening(options(channels), packets_per_channel=10).unsent
    assert len(pairs) == packets
    assert {rate for _, rate in pairs} <= {2, 3}


def test_it_withholds_and_reports_the_nacks_of_its_own_packets():
    nacked = []
    opening = Opening(options(2), 10, on_nack=nacked.append)
    for _ in range(2):
        opening.next_pair()
    assert opening.withholds(6, acked=False)
    assert not opening.withholds(7, acked=True)
    assert (nacked, opening.awaited) == ([6], 0)


def test_the_tracker_weighs_those_nacks_as_weak_evidence():
    def success_after(nacks):
        policy = Link(name="tracker", window="auto").policy
        for acked in [True] + [False] * nacks:
            policy.select(0.0)
            policy.update(0, 3, acked, 0.0)
        return policy.estimates()[0][3]

    assert 0.5 < success_after(4) < success_after(0)
